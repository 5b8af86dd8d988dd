// Evaluates what is the same for every row. Every rule keeps errors as they are.

#include <algorithm>

#include "ir/analysis/nodes.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/text/print.h"
#include "ir/traverse.h"
#include "ir/triple_terms.h"
#include "support/parameter.h"

namespace trivium::ir {
namespace {

Expr truth(bool value) { return constant(Term::boolean(value)); }

std::optional<bool> truthOf(const Expr& expr) {
  const auto* term = expr.getIf<Term>();
  if (!term || !term->view().isLiteral()) return std::nullopt;
  if (*term == Term::boolean(true)) return true;
  return *term == Term::boolean(false) ? std::optional(false) : std::nullopt;
}

bool isIri(const Expr& expr) { return expr.getIf<Term>() && expr.getIf<Term>()->view().isIri(); }

bool hasKind(Function test, TermView term) {
  switch (test) {
    case Function::IsIri: return term.isIri();
    case Function::IsBlank: return term.isBlank();
    case Function::IsLiteral: return term.isLiteral();
    case Function::IsTriple: return term.isTriple();
    default: return term.isNode();
  }
}

class Folder {
 public:
  Folder(const Plan& input, const Statistics& statistics)
      : input_(input), statistics_(statistics) {}

  Expr fold(const Expr& expr) const {
    const auto* applied = expr.getIf<Call>();
    if (!applied || isUnbound(expr)) return expr;
    std::vector<Expr> arguments;
    arguments.reserve(applied->arguments.size());
    for (const Expr& argument : applied->arguments) arguments.push_back(fold(argument));
    if (const auto simpler = simplify(applied->function, arguments)) return *simpler;
    return call(applied->function, std::move(arguments));
  }

 private:
  bool isCertain(const Expr& expr) const { return !typeOf(expr, input_.schema()).nullable; }

  bool comesFrom(const Expr& expr,
                 const std::function<bool(const Scan&, const Operand&)>& test) const {
    const Var* name = expr.getIf<Var>();
    return name && std::ranges::any_of(scansBehind(input_, *name),
                                       [&](const Scan& scan) { return test(scan, *name); });
  }

  bool neverHolds(const Expr& expr, const Term& term) const {
    return comesFrom(expr, [&](const Scan& scan, const Operand& name) {
      const auto replace = [&](const Operand& operand) { return operand == name ? term : operand; };
      return statistics_.isCertainlyEmpty(*mapOperands(Plan(scan), replace)->getIf<Scan>());
    });
  }

  /// An IRI or a blank node equals only itself. The data is asked last, as that takes longest.
  bool comparesNodes(const std::vector<Expr>& sides) const {
    if (std::ranges::any_of(sides, isIri)) return true;
    const Var *left = sides[0].getIf<Var>(), *right = sides[1].getIf<Var>();
    const auto isProvedBy = [&](const Statistics* data) {
      return holdsOnlyNodes(input_, *left, data) || holdsOnlyNodes(input_, *right, data);
    };
    return left && right && (isProvedBy(nullptr) || isProvedBy(&statistics_));
  }

  std::optional<Expr> testKind(Function function, const Expr& expr) const {
    if (const auto* term = expr.getIf<Term>()) {
      if (isParameter(*term)) return std::nullopt;
      return truth(hasKind(function, term->view()));
    }
    if (comesFrom(expr,
                  [](const Scan& scan, const Operand& name) { return scan.predicate == name; }))
      return truth(function == Function::IsIri || function == Function::IsNode);
    if (function == Function::IsIri || function == Function::IsBlank) return std::nullopt;
    const bool isSubject = comesFrom(expr, [](const Scan& scan, const Operand& name) {
      return scan.subject == name && !readsTripleTerms(scan);
    });
    return isSubject ? std::optional(truth(function == Function::IsNode)) : std::nullopt;
  }

  /// May drop arguments that make no difference.
  std::optional<Expr> simplify(Function function, std::vector<Expr>& arguments) const {
    using enum Function;
    const bool anyUnbound = std::ranges::any_of(arguments, isUnbound);
    if (anyUnbound && (function == Not || function == SameTerm || isStrict(function)))
      return unbound();
    const std::optional<bool> holds = arguments.empty() ? std::nullopt : truthOf(arguments[0]);
    switch (function) {
      case And: return connect(arguments, true);
      case Or: return connect(arguments, false);
      case Not: return holds ? std::optional(truth(!*holds)) : std::nullopt;
      case If: return holds ? std::optional(arguments[*holds ? 1 : 2]) : std::nullopt;
      case Coalesce: return coalesce(arguments);
      case Bound:
        return anyUnbound || isCertain(arguments[0]) ? std::optional(truth(!anyUnbound))
                                                     : std::nullopt;
      case SameTerm: return same(arguments);
      case Compatible:
        if (anyUnbound) return truth(true);
        return isCertain(arguments[0]) && isCertain(arguments[1]) ? std::optional(same(arguments))
                                                                  : std::nullopt;
      case Equal:
      case TotalEqual:
        return comparesNodes(arguments) ? std::optional(same(arguments)) : std::nullopt;
      case IsIri:
      case IsBlank:
      case IsTriple:
      case IsNode:
      case IsLiteral: return testKind(function, arguments[0]);
      default: return std::nullopt;
    }
  }

  /// `neutral` is the truth value that changes nothing: true for And, false for Or.
  static std::optional<Expr> connect(std::vector<Expr>& arguments, bool neutral) {
    std::erase_if(arguments, [&](const Expr& argument) { return truthOf(argument) == neutral; });
    if (arguments.empty()) return truth(neutral);
    return std::ranges::any_of(arguments,
                               [](const Expr& each) { return truthOf(each).has_value(); })
               ? std::optional(truth(!neutral))
               : std::nullopt;
  }

  std::optional<Expr> coalesce(std::vector<Expr>& arguments) const {
    std::erase_if(arguments, isUnbound);
    const auto certain =
        std::ranges::find_if(arguments, [&](const Expr& each) { return isCertain(each); });
    if (certain != arguments.end()) arguments.erase(certain + 1, arguments.end());
    return arguments.size() == 1 ? std::optional(arguments.front()) : std::nullopt;
  }

  /// A constant comes second, where the other passes look for it.
  Expr same(std::vector<Expr> arguments) const {
    const Term *first = arguments[0].getIf<Term>(), *second = arguments[1].getIf<Term>();
    if (first && second && *first == *second) return truth(true);
    if (first && second && !mayBeSame(*first, *second)) return truth(false);
    if (first && !second) std::swap(arguments[0], arguments[1]);
    if (arguments[0].getIf<Var>() && arguments[0] == arguments[1] && isCertain(arguments[0]))
      return truth(true);
    if (const auto* term = arguments[1].getIf<Term>(); term && neverHolds(arguments[0], *term))
      return truth(false);
    return sameTerm(arguments[0], arguments[1]);
  }

  const Plan& input_;
  const Statistics& statistics_;
};

std::optional<Plan> foldFilter(const Filter& op, const Statistics& statistics) {
  std::vector<Expr> kept;
  std::set<std::string> texts;
  for (const Expr& conjunct : conjunctsOf(Folder(op.input, statistics).fold(op.condition))) {
    if (isUnbound(conjunct) || truthOf(conjunct) == false) return nothing(op.input.schema());
    const bool repeats = !isVolatile(conjunct) && !texts.insert(print(conjunct)).second;
    if (!truthOf(conjunct) && !repeats) kept.push_back(conjunct);
  }
  const Expr condition = allOf(kept);
  return condition == op.condition ? std::nullopt : std::optional(filter(op.input, condition));
}

/// One row of values is a constant for each column, which joins can pass on.
Plan asConstants(const Values& op) {
  Plan plan = unit();
  for (size_t i = 0; i < op.columns.size(); ++i) {
    const std::optional<Term>& cell = op.rows.front()[i];
    plan = extend(plan, op.columns[i], cell ? constant(*cell) : unbound());
  }
  return plan;
}

}  // namespace

Plan foldConstants(const Plan& plan, const PassContext& context) {
  return rewriteUp(plan, [&](const Plan& part) -> std::optional<Plan> {
    if (const auto* filtered = part.getIf<Filter>())
      return foldFilter(*filtered, context.statistics);
    if (const auto* values = part.getIf<Values>();
        values && values->rows.size() == 1 && !isUnit(part))
      return asConstants(*values);
    const auto* extended = part.getIf<Extend>();
    if (!extended) return std::nullopt;
    const Expr value = Folder(extended->input, context.statistics).fold(extended->value);
    return value == extended->value
               ? std::nullopt
               : std::optional(extend(extended->input, extended->column, value));
  });
}

}  // namespace trivium::ir
