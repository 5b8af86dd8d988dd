#include <fmt/core.h>

#include <array>

#include "frontend/common/characters.h"
#include "frontend/sparql/syntax/builder.h"
#include "support/text.h"

namespace trivium::frontend::sparql {
namespace {

/// Whether its value is true, false or an error.
bool isTest(const Expression& value) {
  using enum Function;
  constexpr std::array kTests = {And,       Or,          Not,        Bound, Equal,
                                 Less,      LessOrEqual, SameTerm,   Regex, Contains,
                                 StrStarts, StrEnds,     LangMatches};
  const auto* call = std::get_if<Call>(&value.form);
  if (!call)
    return std::holds_alternative<Exists>(value.form) ||
           std::holds_alternative<Membership>(value.form);
  return std::ranges::count(kTests, call->function) > 0 ||
         (call->function >= IsIri && call->function <= HasLangDir);
}

}  // namespace

Expression Builder::constraint(Parser::ConstraintContext* tree) {
  return tree->call() ? call(tree->call()) : expression(tree->expression());
}

Expression Builder::condition(Expression value) const {
  const Span span = value.span;
  return declaresVersion12_ && !isTest(value)
             ? applied(Function::StrictTruth, span, std::move(value))
             : std::move(value);
}

Expression Builder::expression(Parser::ExpressionContext* tree) {
  const auto connected = [&](Function connective, Span span, std::vector<Expression> operands) {
    if (operands.size() == 1) return std::move(operands.front());
    for (Expression& each : operands) each = condition(std::move(each));
    return Expression{Call{connective, std::move(operands)}, span};
  };
  std::vector<Expression> disjuncts;
  chain_.forEachOperand(tree->conjunction(), [&](Parser::ConjunctionContext* conjunction) {
    std::vector<Expression> conjuncts;
    chain_.forEachOperand(conjunction->comparison(),
                          [&](auto* each) { conjuncts.push_back(comparison(each)); });
    disjuncts.push_back(connected(Function::And, spanOf(conjunction), std::move(conjuncts)));
  });
  return connected(Function::Or, spanOf(tree), std::move(disjuncts));
}

std::vector<Expression> Builder::expressions(const std::vector<Parser::ExpressionContext*>& trees) {
  std::vector<Expression> list;
  chain_.forEachOperand(trees, [&](auto* tree) { list.push_back(expression(tree)); });
  return list;
}

Expression Builder::comparison(Parser::ComparisonContext* tree) {
  const Span span = spanOf(tree);
  Expression left = sum(tree->sum(0));
  if (auto* membership = tree->membership()) {
    std::vector<Expression> operands = expressions(membership->expression());
    if (std::holds_alternative<Call>(left.form)) chain_.addOperator(span);
    operands.insert(operands.begin(), std::move(left));
    Expression test{Membership{std::move(operands)}, span};
    return membership->NOT() ? applied(Function::Not, span, std::move(test)) : std::move(test);
  }
  if (!tree->comparator()) return left;

  Expression right = sum(tree->sum(1));
  const std::string_view comparator = text(tree->comparator());
  if (comparator.front() == '>') std::swap(left, right);
  Function function = comparator.size() == 1 ? Function::Less : Function::LessOrEqual;
  if (comparator == "=" || comparator == "!=") function = Function::Equal;
  Expression test = applied(function, span, std::move(left), std::move(right));
  return comparator == "!=" ? applied(Function::Not, span, std::move(test)) : std::move(test);
}

Expression Builder::sum(Parser::SumContext* tree) {
  const auto multiplied = [&](Parser::ProductContext* each) {
    return product(operand(each->operand()), each->factor());
  };
  Expression total = multiplied(tree->product());
  for (Parser::AddendContext* addend : tree->addend()) {
    const Span first = spanOf(addend->getStart());
    chain_.addLink(first);
    const std::string_view token = reporter_.text(first);
    Expression right = addend->sign
                           ? multiplied(addend->product())
                           : product({numberTerm(token.substr(1)), first}, addend->factor());
    total = applied(token.front() == '+' ? Function::Add : Function::Subtract, spanOf(tree),
                    std::move(total), std::move(right));
  }
  return total;
}

Expression Builder::product(Expression first, const std::vector<Parser::FactorContext*>& factors) {
  // A loop feeds its results back in, where exact ones would grow from pass to pass.
  const Function multiply = isProcedure() ? Function::RoundedMultiply : Function::Multiply;
  const Function divide = isProcedure() ? Function::RoundedDivide : Function::Divide;
  for (Parser::FactorContext* factor : factors) {
    chain_.addLink(spanOf(factor));
    const Span span = between(first.span, spanOf(factor));
    first = applied(text(factor).front() == '*' ? multiply : divide, span, std::move(first),
                    operand(factor->operand()));
  }
  return first;
}

Expression Builder::operand(Parser::OperandContext* tree) {
  Expression value = primary(tree->primary());
  if (tree->sign)
    value = applied(text(tree->sign) == "+" ? Function::Plus : Function::Negate, spanOf(tree),
                    std::move(value));
  for (size_t count = tree->Bang().size(); count > 0; --count) {
    if (count > 1) chain_.addLink(spanOf(tree));
    value = applied(Function::Not, spanOf(tree), condition(std::move(value)));
  }
  return value;
}

Expression Builder::primary(Parser::PrimaryContext* tree) {
  if (tree->Variable()) return {variable(tree->Variable()), spanOf(tree)};
  if (tree->literal()) return {literal(tree->literal()), spanOf(tree)};
  if (tree->expression()) return expression(tree->expression());
  if (tree->builtIn()) return builtIn(tree->builtIn());
  if (tree->tripleTerm()) return tripleInExpression(tree->tripleTerm());
  if (tree->arguments()) return iriCall(tree->iri(), tree->arguments());
  return {iri(tree->iri()), spanOf(tree)};
}

Expression Builder::call(Parser::CallContext* tree) {
  return tree->builtIn() ? builtIn(tree->builtIn()) : iriCall(tree->iri(), tree->arguments());
}

Expression Builder::builtIn(Parser::BuiltInContext* tree) {
  const Span name = spanOf(tree->getStart());
  if (tree->EXISTS()) {
    chain_.addOperator(name);
    return {Exists{group(tree->group()), tree->NOT() != nullptr},
            between(name, spanOf(tree->EXISTS()))};
  }
  const std::string_view word = reporter_.text(name);
  Parser::ArgumentsContext* list = tree->arguments();
  if (const auto reducer = aggregateSpelt(word)) return aggregate(*reducer, name, list);
  const auto function = functionSpelt(word);
  if (!function) {
    reporter_.fail(name, fmt::format("unknown function {}", reporter_.quote(name)),
                   suggest(word, callableWords()));
  }
  refuseAggregateSyntax(name, list);
  if (list->DISTINCT()) reporter_.fail(spanOf(list->DISTINCT()), "only aggregates take DISTINCT");

  std::vector<Expression> arguments = expressions(list->expression());
  const auto [least, most] = argumentRange(*function);
  checkArgumentCount(name, arguments.size(), least, most);
  if (function == Function::Bound) {
    Parser::ExpressionContext* tested = list->expression(0);
    if (tested->getStart() != tested->getStop() ||
        tested->getStart()->getType() != Parser::Variable) {
      reporter_.fail(spanOf(tested), "BOUND takes a variable");
    }
  }
  if (function == Function::FreshBlank && !arguments.empty()) chain_.addOperator(name);
  if (function == Function::If) arguments.front() = condition(std::move(arguments.front()));
  if (function == Function::Iri) arguments.push_back({Term::string(names_.base()), name});
  return {Call{*function, std::move(arguments)}, name};
}

Expression Builder::aggregate(Reducer reducer, Span name, Parser::ArgumentsContext* tree) {
  chain_.addOperator(name);
  Aggregate result{reducer, expressions(tree->expression()), tree->DISTINCT() != nullptr};
  if (tree->star && reducer != Reducer::Count) {
    reporter_.fail(spanOf(tree->star), "only COUNT takes `*`");
  }
  if (!tree->star) checkArgumentCount(name, result.arguments.size(), 1, 1);
  if (tree->SEPARATOR()) {
    if (reducer != Reducer::Concat) {
      reporter_.fail(spanOf(tree->SEPARATOR()), "only GROUP_CONCAT takes a SEPARATOR");
    }
    result.separator = stringContent(reporter_, spanOf(tree->String()));
  }
  if (Parser::OrderingContext* order = tree->ordering()) {
    if (reducer != Reducer::Concat)
      reporter_.fail(spanOf(order), "of the aggregates only GROUP_CONCAT takes an order");
    Call ranked{Function::Ranked, std::move(result.arguments)};
    for (SortKey& key : sortKeys(order))
      ranked.arguments.insert(ranked.arguments.end(),
                              {std::move(key.value), {Term::boolean(key.isDescending), name}});
    result = {result.isDistinct ? Reducer::SortedDistinctConcat : Reducer::SortedConcat,
              {{std::move(ranked), name}},
              false,
              result.separator};
  }
  return {std::move(result), name};
}

Expression Builder::iriCall(Parser::IriContext* name, Parser::ArgumentsContext* tree) {
  const Span span = spanOf(name);
  Term function = name->Iri() ? iri(name) : names_.expandNow(nameAt(span), span);
  refuseAggregateSyntax(span, tree);
  std::vector<Expression> arguments = expressions(tree->expression());
  if (tree->DISTINCT()) checkArgumentCount(span, arguments.size(), 1, Signature::kAny);
  if (arguments.size() == 1 && !tree->DISTINCT() && isCastTarget(function.view().content())) {
    return applied(Function::Cast, span, std::move(arguments.front()), Expression{function, span});
  }
  if (auto known = tree->DISTINCT() ? std::nullopt : callOfIri(function, arguments, span))
    return std::move(*known);
  return {ExtensionCall{std::move(function), std::move(arguments)}, span};
}

void Builder::refuseAggregateSyntax(Span name, Parser::ArgumentsContext* tree) {
  if (!tree->star && !tree->SEPARATOR() && !tree->ordering()) return;
  const Span span = tree->star         ? spanOf(tree->star)
                    : tree->ordering() ? spanOf(tree->ordering())
                                       : spanOf(tree->SEPARATOR());
  reporter_.fail(span,
                 fmt::format("{} does not take {}", reporter_.quote(name), reporter_.quote(span)));
}

void Builder::checkArgumentCount(Span name, size_t count, size_t least, size_t most) {
  if (least <= count && count <= most) return;
  std::string wanted = std::to_string(least);
  if (most > least) wanted += most == Signature::kAny ? " or more" : fmt::format(" or {}", most);
  reporter_.fail(name, fmt::format("{} takes {} argument{}, not {}", reporter_.quote(name), wanted,
                                   most == 1 ? "" : "s", count));
}

}  // namespace trivium::frontend::sparql
