// Nested functions on strings hand each other an rt::Text, so only the outermost makes a value.

#include <algorithm>

#include "codegen/llvm/scalars/expressions.h"

namespace trivium::codegen {
namespace {

bool isPlainString(const ir::Expr& expr) {
  const auto* term = expr.getIf<Term>();
  return term && term->text().ends_with('"');
}

}  // namespace

bool Expressions::worksOnTexts(const ir::Call& call) {
  if (call.function == Function::Iri) {
    return makesText(call.arguments.front()) &&
           (call.arguments.size() == 1 || isPlainString(call.arguments.back()));
  }
  if (call.function == Function::Equal) {
    const auto isText = [](const ir::Expr& side) { return makesText(side) || isPlainString(side); };
    return std::ranges::all_of(call.arguments, isText);
  }
  // The first bytes of a term's text are in its value, and most often decide.
  if (call.function == Function::StrStarts)
    return std::ranges::any_of(call.arguments, ir::makesText);
  return takesTexts(call.function);
}

Boxed Expressions::calculateOnTexts(const ir::Expr& expr, const ir::Call& call) {
  if (givesText(call.function)) {
    const Val<rt::Text*> text = b_.stackMemory<rt::Text>();
    readText(expr, false, text);
    return throughMemory(
        {}, [&](auto result) { b_.call(rt::triviumSpellText, c_.frame, text, result); });
  }
  const Val<rt::Text*> texts = textsOf(call.arguments);
  return throughMemory({}, [&](auto result) {
    b_.call(rt::triviumExamineTexts, c_.frame, static_cast<uint32_t>(call.function), texts,
            static_cast<uint32_t>(call.arguments.size()), result);
  });
}

Val<rt::Text*> Expressions::textsOf(std::span<const ir::Expr> arguments) {
  const Val<rt::Text*> texts = b_.stackMemory<rt::Text>(std::max<size_t>(1, arguments.size()));
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i].getIf<Term>()) {
      const Val<TermId> term = termIn(valueOf(arguments[i]));
      b_.atEntry([&] { b_.call(rt::triviumReadConstant, c_.frame, term, texts.at(i)); });
    } else {
      readText(arguments[i], false, texts.at(i));
    }
  }
  return texts;
}

void Expressions::readText(const ir::Expr& expr, bool isStr, Val<rt::Text*> result) {
  if (const auto* operand = expr.argumentsOf(Function::Str))
    return readText(operand->front(), true, result);
  if (makesText(expr)) {
    computeText(*expr.getIf<ir::Call>(), result);
    if (isStr) result.field(&rt::Text::languageSize).store(0);
    return;
  }
  const Cell cell = valueOf(expr);
  if (const auto* term = std::get_if<Val<TermId>>(&cell))
    return b_.call(rt::triviumReadTerm, c_.frame, *term, isStr ? 1 : 0, result);
  const Val<rt::Value*> value = b_.stackMemory<rt::Value>();
  boxed(c_, cell).store(value);
  b_.call(rt::triviumReadValue, c_.frame, value, isStr ? 1 : 0, result);
}

void Expressions::computeText(const ir::Call& call, Val<rt::Text*> result) {
  const std::span<const ir::Expr> arguments = call.arguments;
  const auto count = static_cast<uint32_t>(textsAmong(call.function, arguments.size()));
  const auto numberCount = static_cast<uint32_t>(arguments.size() - count);
  const Val<rt::Text*> texts = textsOf(arguments.first(count));
  const Val<rt::Value*> numbers =
      numberCount > 0 ? b_.stackMemory<rt::Value>(numberCount) : b_.constant<rt::Value*>(nullptr);
  for (size_t i = 0; i < numberCount; ++i) boxedValueOf(arguments[count + i]).store(numbers.at(i));
  b_.call(rt::triviumComputeText, c_.frame, static_cast<uint32_t>(call.function), texts, count,
          numbers, numberCount, result);
}

}  // namespace trivium::codegen
