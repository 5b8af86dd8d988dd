// Evaluates what needs no data. Every rule keeps errors as they are.

#include <algorithm>

#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"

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

class Folder {
 public:
  explicit Folder(const Schema& schema) : schema_(schema) {}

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
  bool isCertain(const Expr& expr) const { return !typeOf(expr, schema_).nullable; }

  /// May drop arguments that make no difference.
  std::optional<Expr> simplify(Function function, std::vector<Expr>& arguments) const {
    using enum Function;
    const bool anyUnbound = std::ranges::any_of(arguments, isUnbound);
    if (anyUnbound &&
        (function == Not || function == SameTerm || (function >= Equal && function != Skolem)))
      return unbound();
    const Term* first = arguments.empty() ? nullptr : arguments[0].getIf<Term>();
    const std::optional<bool> holds = first ? truthOf(arguments[0]) : std::nullopt;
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
        return std::ranges::any_of(arguments, isIri) ? std::optional(same(arguments))
                                                     : std::nullopt;
      case IsIri: return first ? std::optional(truth(first->view().isIri())) : std::nullopt;
      case IsBlank: return first ? std::optional(truth(first->view().isBlank())) : std::nullopt;
      case IsLiteral: return first ? std::optional(truth(first->view().isLiteral())) : std::nullopt;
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
    if (arguments[0].getIf<Term>()) std::swap(arguments[0], arguments[1]);
    if (arguments[0].getIf<Term>()) return truth(arguments[0] == arguments[1]);
    if (arguments[0].getIf<Var>() && arguments[0] == arguments[1] && isCertain(arguments[0]))
      return truth(true);
    return call(Function::SameTerm, std::move(arguments));
  }

  const Schema& schema_;
};

std::optional<Plan> foldFilter(const Filter& op) {
  std::vector<Expr> kept;
  for (const Expr& conjunct : conjunctsOf(Folder(op.input.schema()).fold(op.condition))) {
    if (isUnbound(conjunct) || truthOf(conjunct) == false) return nothing(op.input.schema());
    const bool repeats = !isVolatile(conjunct) && std::ranges::count(kept, conjunct) > 0;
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

Plan foldConstants(const Plan& plan, const PassContext& /*context*/) {
  return rewriteUp(plan, [](const Plan& part) -> std::optional<Plan> {
    if (const auto* filtered = part.getIf<Filter>()) return foldFilter(*filtered);
    if (const auto* values = part.getIf<Values>();
        values && values->rows.size() == 1 && !isUnit(part))
      return asConstants(*values);
    const auto* extended = part.getIf<Extend>();
    if (!extended) return std::nullopt;
    const Expr value = Folder(extended->input.schema()).fold(extended->value);
    return value == extended->value
               ? std::nullopt
               : std::optional(extend(extended->input, extended->column, value));
  });
}

}  // namespace trivium::ir
