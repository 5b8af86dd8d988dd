#include "codegen/llvm/scalars/expressions.h"

#include "codegen/llvm/scalars/machine_arithmetic.h"
#include "codegen/llvm/scalars/paths.h"

namespace trivium::codegen {
namespace {

using ir::Expr;

bool testsKind(Function function) {
  using enum Function;
  return function >= IsIri && function <= IsString;
}

/// Whether the value is of a kind that the function asks for.
Val<bool> hasKindFor(Function function, const Boxed& value) {
  switch (function) {
    case Function::IsIri: return value.isBetween(Kind::Iri, Kind::Iri);
    case Function::IsBlank: return value.isBetween(Kind::Blank, Kind::Blank);
    case Function::IsLiteral: return value.isBetween(Kind::Boolean, Kind::Other);
    case Function::IsTriple: return value.kind() == Kind::Triple;
    case Function::IsNode: return value.isBetween(Kind::Iri, Kind::Blank);
    case Function::IsNumeric: return value.isBetween(Kind::Integer, Kind::WideDecimal);
    case Function::IsString: return value.isBetween(Kind::String, Kind::LangString);
    default: return value.kind() == Kind::Integer || value.kind() == Kind::WideInteger;
  }
}

/// Whether the function is emitted as jumps.
bool isCondition(Function function) {
  using enum Function;
  return function == And || function == Or || function == Not || function == Bound ||
         function == SameTerm || function == Compatible || function == PathCanGrow ||
         isComparison(function) || testsKind(function);
}

}  // namespace

void Expressions::bind(const plan::Register& name, const Cell& cell) {
  const Cell converted = convert(c_, cell, typeOf(name));
  if (const auto* term = std::get_if<Val<TermId>>(&converted)) term->named(name);
  registers_.insert_or_assign(name, converted);
}

Cell Expressions::evaluate(const Expr& expr, Type type, Life life) {
  const Cell exact = type == Type::Value && expr.getIf<Term>() ? boxedValueOf(expr) : valueOf(expr);
  Cell cell = convert(c_, exact, type);
  const bool mayEndSooner = life == Life::Query || usedScratch_;
  if (type == Type::Value && codegen::typeOf(exact) == type && mayEndSooner) {
    cell = unlessComputedText(c_, std::get<Boxed>(cell), [&](Val<rt::Value*> value) {
      if (life == Life::Query) return b_.call(rt::triviumSettle, c_.frame, value);
      b_.call(rt::triviumHold, c_.frame, placesForTexts_++, value);
    });
  }
  releaseScratch();
  usedScratch_.reset();
  return cell;
}

Row Expressions::evaluate(const std::vector<Expr>& row, const Layout& layout, Life life) {
  Row cells;
  for (size_t i = 0; i < row.size(); ++i) cells.push_back(evaluate(row[i], layout[i], life));
  return cells;
}

Cell Expressions::recall(const Expr& expr, ResourceId memo) {
  const Layout& layout = c_.resource(memo).layout;
  const Word id = raw(termIn(registers_.at(*ir::columnsOf(expr).begin())));
  const Val<rt::MemoView*> view = c_.own<rt::MemoView>(memo);
  const Val<uint32_t*> row = view.get(&rt::MemoView::rows)
                                 .at(id & view.get(&rt::MemoView::mask), trivium::wordsOf(layout));
  b_.when(
      row.load() != id + 1, [&] { storeRow(row, {asTerm(id + 1), evaluate(expr, layout.back())}); },
      Odds::Unlikely);
  return StoredRow(row).cell(layout, 1);
}

void Expressions::when(const Expr& condition, const Body& body) {
  const Label holds = b_.label("holds");
  const Label fails = b_.label("fails");
  const Label after = b_.label("after");
  decide(condition, {holds, fails, fails});
  b_.place(fails);
  releaseScratch();
  b_.jump(after);
  b_.place(holds);
  releaseScratch();
  usedScratch_.reset();
  body();
  b_.place(after);
}

void Expressions::releaseScratch() {
  if (!usedScratch_) return;
  b_.when(**usedScratch_, [&] {
    b_.call(rt::triviumReleaseScratch, c_.frame);
    usedScratch_->set(false);
  });
}

Cell Expressions::valueOf(const Expr& expr) {
  if (const auto* name = expr.getIf<ir::Var>()) return registers_.at(*name);
  if (const auto* number = expr.getIf<int64_t>()) return b_.constant(*number);
  if (const auto* call = expr.getIf<ir::Call>()) return valueOfCall(expr, *call);
  const uint32_t number = c_.constants.numberOf(*expr.getIf<Term>());
  return b_.hoisted([&] {
    return c_.frame.get(&rt::Frame::constants).at(number).get(&rt::Value::term).named("constant");
  });
}

Row Expressions::valuesOf(const std::vector<Expr>& expressions) {
  Row cells;
  for (const Expr& expr : expressions) cells.push_back(valueOf(expr));
  return cells;
}

Boxed Expressions::boxedValueOf(const Expr& expr) {
  const auto* term = expr.getIf<Term>();
  if (!term) return boxed(c_, valueOf(expr));
  const uint32_t number = c_.constants.numberOf(*term);
  Boxed value =
      b_.hoisted([&] { return Boxed::load(c_.frame.get(&rt::Frame::constants).at(number)); });
  if (const std::optional<rt::Tag> tag = rt::certainTagOf(*term))
    value.knownTag = b_.constant<uint64_t>(std::bit_cast<uint16_t>(*tag));
  return value;
}

Cell Expressions::valueOfCall(const Expr& expr, const ir::Call& call) {
  if (isCondition(call.function)) return truthValueOf(expr);
  if (isMachineArithmetic(call.function))
    return calculateByMachine(c_, call.function, valuesOf(call.arguments));
  const auto path = [&] { return std::get<Path>(valueOf(call.arguments.front())); };
  const auto lastAsInteger = [&] {
    return std::get<Val<int64_t>>(convert(c_, valueOf(call.arguments.back()), Type::Integer));
  };
  switch (call.function) {
    case Function::If: return choose(call.arguments, ir::typeOf(expr, c_.program.registers).type);
    case Function::Coalesce:
      return firstBound(call.arguments, ir::typeOf(expr, c_.program.registers).type);
    case Function::Successor: return lastAsInteger() + 1;
    case Function::Intern: return termOf(c_, valueOf(call.arguments.front()));
    case Function::Ensure: return ensure(call.arguments);
    case Function::MakePath: return makePath(c_, valuesOf(call.arguments));
    case Function::PathLength: return lengthOf(b_, path());
    case Function::PathAt: {
      const Path whole = path();
      return termAt(b_, whole, lastAsInteger());
    }
    case Function::PathText: {
      const Path whole = path();
      return throughMemory(
          {}, [&](auto result) { b_.call(rt::triviumPathText, c_.frame, whole, result); });
    }
    default: return worksOnTexts(call) ? calculateOnTexts(expr, call) : calculate(call);
  }
}

Cell Expressions::choose(const std::vector<Expr>& arguments, Type type) {
  const CellVariable result(c_, type);
  const Label after = b_.label("after");
  Outcomes to{b_.label("yes"), b_.label("no"), after};
  if (type == Type::Term || type == Type::Value) {
    result.set(Boxed::computed(b_, Kind::Unbound, b_.constant<int64_t>(0)));
  } else {
    to.error = to.no;
  }
  decide(arguments[0], to);
  b_.place(to.yes);
  result.set(valueOf(arguments[1]));
  b_.jump(after);
  b_.place(to.no);
  result.set(valueOf(arguments[2]));
  b_.place(after);
  return *result;
}

Cell Expressions::firstBound(const std::vector<Expr>& arguments, Type type) {
  if (arguments.empty()) return b_.constant(TermId::Unbound);
  const CellVariable result(c_, type);
  const Label after = b_.label("after");
  for (const Expr& argument : arguments) {
    result.set(valueOf(argument));
    b_.jumpIf(isBound(b_, *result), after);
  }
  b_.place(after);
  return *result;
}

Cell Expressions::ensure(const std::vector<Expr>& arguments) {
  const Cell value = valueOf(arguments[0]);
  const std::vector<Boxed> blame = {boxedValueOf(arguments[1]), boxedValueOf(arguments[2])};
  b_.when(!isBound(b_, value), [&] { callRuntime(Function::Ensure, blame); }, Odds::Unlikely);
  return value;
}

Boxed Expressions::calculate(const ir::Call& call) {
  std::vector<Boxed> arguments;
  arguments.reserve(call.arguments.size());
  for (const Expr& argument : call.arguments) arguments.push_back(boxedValueOf(argument));
  const CellVariable result(c_, Type::Value);
  const Label after = b_.label("after");
  const DeliverValue deliver = [&](const Boxed& value) {
    result.set(value);
    b_.jump(after);
  };
  if (isArithmetic(call.function)) {
    tryCalculating(c_, call.function, {arguments[0], familiesOf(call.arguments[0], c_.program)},
                   {arguments[1], familiesOf(call.arguments[1], c_.program)}, true, deliver);
  }
  tryInline(call.function, arguments, deliver);
  result.set(callRuntime(call.function, arguments));
  b_.place(after);
  return std::get<Boxed>(*result);
}

void Expressions::tryInline(Function function, const std::vector<Boxed>& arguments,
                            const DeliverValue& deliver) {
  if (function == Function::Lang) {
    const Boxed& text = arguments.front();
    const Boxed tag = Boxed::load(c_.fromFrame(&rt::Frame::languages).at(text.detail()));
    b_.when(
        text.kind() == Kind::LangString && isBound(b_, tag), [&] { deliver(tag); }, Odds::Likely);
  }
  if (function == Function::StrStarts) {
    // The payloads are the first bytes, and the second string has at least those down to its
    // lowest bit.
    const Boxed& text = arguments.front();
    const Boxed& start = arguments.back();
    const Val<int64_t> known = start.payload | (b_.constant<int64_t>(0) - start.payload);
    b_.when(
        text.isBetween(Kind::String, Kind::LangString) && start.kind() == Kind::String &&
            text.term() != TermId::Unbound && start.term() != TermId::Unbound &&
            ((text.payload ^ start.payload) & known) != 0,
        [&] { deliver(Boxed::computed(b_, Kind::Boolean, b_.constant<int64_t>(0))); },
        Odds::Likely);
  }
}

Boxed Expressions::truthValueOf(const Expr& condition) {
  const Outcomes to{b_.label("yes"), b_.label("no"), b_.label("error")};
  const Label after = b_.label("after");
  const CellVariable result(c_, Type::Value);
  decide(condition, to);
  for (const Label outcome : {to.yes, to.no, to.error}) {
    b_.place(outcome);
    result.set(Boxed::computed(b_, outcome == to.error ? Kind::Unbound : Kind::Boolean,
                               b_.constant<int64_t>(outcome == to.yes ? 1 : 0)));
    b_.jump(after);
  }
  b_.place(after);
  return std::get<Boxed>(*result);
}

void Expressions::decide(const Expr& condition, Outcomes to) {
  const auto* call = condition.getIf<ir::Call>();
  if (!call || !isCondition(call->function)) return decideByValue(boxedValueOf(condition), to);
  const std::vector<Expr>& arguments = call->arguments;
  switch (call->function) {
    case Function::And: return decideAll(arguments, to, false);
    case Function::Or: return decideAll(arguments, {to.no, to.yes, to.error}, true);
    case Function::Not: return decide(arguments[0], {to.no, to.yes, to.error});
    case Function::Bound: return b_.branch(isBound(b_, valueOf(arguments[0])), to.yes, to.no);
    case Function::SameTerm:
    case Function::Compatible: return decideIdentity(*call, to);
    case Function::PathCanGrow: {
      const Row cells = valuesOf(arguments);
      std::vector<Val<TermId>> terms;
      for (size_t i = 1; i < cells.size(); ++i) terms.push_back(termOf(c_, cells[i]));
      checkGrowth(b_, std::get<Path>(cells.front()), terms, to.no);
      return b_.jump(to.yes);
    }
    default: break;
  }
  if (worksOnTexts(*call)) return decideByTruth(calculateOnTexts(condition, *call), to);
  const Expected left = operandOf(arguments[0]);
  if (testsKind(call->function)) return decideKind(call->function, left.value, to);
  const Expected right = operandOf(arguments[1]);
  tryComparing(c_, call->function, left, right, to.yes, to.no);
  decideByTruth(callRuntime(call->function, {left.value, right.value}), to);
}

void Expressions::decideAll(const std::vector<Expr>& conditions, Outcomes to, bool negated) {
  // An error is the outcome only if no later condition is false.
  const Local<bool> failed = b_.local("failed", b_.constant(false));
  for (const Expr& condition : conditions) {
    const Label next = b_.label("next");
    const Label error = to.error == to.no ? to.no : b_.label("error");
    decide(condition, negated ? Outcomes{to.no, next, error} : Outcomes{next, to.no, error});
    if (error != to.no) {
      b_.place(error);
      failed.set(true);
    }
    b_.place(next);
  }
  if (to.error == to.no) return b_.jump(to.yes);
  b_.branch(*failed, to.error, to.yes);
}

void Expressions::decideKind(Function function, const Boxed& value, Outcomes to) {
  if (function == Function::IsNumeric) {
    // Only its datatype tells whether an integer is out of range, as "300"^^xsd:byte is.
    b_.when(hasKindFor(Function::IsInteger, value),
            [&] { b_.branch(callRuntime(function, {value}).payload != 0, to.yes, to.no); });
  }
  b_.jumpIf(hasKindFor(function, value), to.yes);
  b_.branch(isBound(b_, value), to.no, to.error);
}

void Expressions::decideIdentity(const ir::Call& call, Outcomes to) {
  Row cells = valuesOf(call.arguments);
  for (size_t i = 0; i < cells.size(); ++i) {
    if (!ir::typeOf(call.arguments[i], c_.program.registers).nullable) continue;
    b_.jumpIf(!isBound(b_, cells[i]), call.function == Function::Compatible ? to.yes : to.error);
  }
  const Type type = codegen::typeOf(cells[0]);
  if (type == Type::Value || type != codegen::typeOf(cells[1])) {
    // A computed number needs no id to be compared.
    const std::array pair = {boxed(c_, cells[0]), boxed(c_, cells[1])};
    b_.when(pair[0].term() != TermId::Unbound && pair[1].term() != TermId::Unbound,
            [&] { b_.branch(pair[0].term() == pair[1].term(), to.yes, to.no); });
    const Val<rt::Value*> values = b_.stackMemory<rt::Value>(2);
    for (size_t i = 0; i < pair.size(); ++i) pair[i].store(values.at(i));
    return b_.branch(b_.call(rt::triviumAreSameTerm, c_.frame, values) != 0, to.yes, to.no);
  }
  cells = lasting(c_, std::move(cells));
  const std::vector<Word> words = wordsOf(cells);
  Val<bool> same = words.front() == words[words.size() / 2];
  if (type != Type::Term) same = same && words[1] == words[3];
  b_.branch(same, to.yes, to.no);
}

void Expressions::decideByValue(const Boxed& value, Outcomes to) {
  b_.when(
      value.kind() == Kind::Boolean, [&] { b_.branch(value.payload != 0, to.yes, to.no); },
      Odds::Likely);
  decideByTruth(
      throughMemory({value}, [&](auto values) { b_.call(rt::triviumTruth, c_.frame, values); }),
      to);
}

void Expressions::decideByTruth(const Boxed& truth, Outcomes to) {
  b_.jumpIf(!isBound(b_, truth), to.error);
  b_.branch(truth.payload != 0, to.yes, to.no);
}

Boxed Expressions::callRuntime(Function function, const std::vector<Boxed>& arguments) {
  return throughMemory(arguments, [&](auto values) {
    b_.call(rt::triviumCall, c_.frame, static_cast<uint32_t>(function), values,
            static_cast<uint32_t>(arguments.size()));
  });
}

Boxed Expressions::throughMemory(const std::vector<Boxed>& arguments,
                                 const std::function<void(Val<rt::Value*>)>& call) {
  if (!usedScratch_)
    usedScratch_ = b_.hoisted([&] { return b_.local("usedScratch", b_.constant(false)); });
  usedScratch_->set(true);
  const Val<rt::Value*> values = b_.stackMemory<rt::Value>(std::max<size_t>(1, arguments.size()));
  for (size_t i = 0; i < arguments.size(); ++i) arguments[i].store(values.at(i));
  call(values);
  return Boxed::load(values.bitsAs<const rt::Value*>());
}

}  // namespace trivium::codegen
