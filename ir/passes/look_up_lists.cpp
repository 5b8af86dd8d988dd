// A condition that compares one value with a list of constants becomes a join with that list. The
// list is then data: it is not compiled, and the loops can start at it.

#include <algorithm>
#include <set>

#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "support/parameter.h"
#include "support/vocabulary.h"

namespace trivium::ir {
namespace {

/// A shorter one that can start no loop is compared sooner than it is looked up.
constexpr size_t kShortestLongList = 32;

/// Whether no other term is equal to it.
bool equalsOnlyItself(const Term& term) {
  const TermView view = term.view();
  if (view.isTriple()) return false;
  return !view.isLiteral() || view.datatype() == xsd::kString || !view.language().empty();
}

struct List {
  Expr tested;
  std::set<Term> terms;
  /// Only the same term passes. Otherwise all are compared by Equal.
  bool isOfTerms = true;
};

std::optional<List> listIn(const Expr& condition) {
  const auto* any = condition.argumentsOf(Function::Or);
  std::optional<List> list;
  bool canCompareValues = true;
  for (const Expr& each : any ? *any : std::vector{condition}) {
    const auto* equal = each.argumentsOf(Function::Equal);
    const auto* sides = equal ? equal : each.argumentsOf(Function::SameTerm);
    const size_t place = sides && sides->back().getIf<Term>() ? 1 : 0;
    const Term* term = sides ? (*sides)[place].getIf<Term>() : nullptr;
    if (!term || isParameter(*term)) return std::nullopt;
    if (!list) list = {(*sides)[1 - place]};
    if (list->tested != (*sides)[1 - place]) return std::nullopt;
    list->terms.insert(*term);
    list->isOfTerms &= !equal || equalsOnlyItself(*term);
    canCompareValues &= equal || equalsOnlyItself(*term);
  }
  const bool isUsable = list && !isVolatile(list->tested) && !list->tested.getIf<Term>() &&
                        (list->isOfTerms || canCompareValues);
  return isUsable ? list : std::nullopt;
}

/// Whether the terms of a list could start the loops over `rows`. A stable column of a fixpoint
/// waits, as its restriction goes into the seed.
bool canStartAt(const Plan& rows, const Var& name) {
  if (rows.schema().typeOf(name) != CellType{}) return false;
  if (const auto* joined = rows.getIf<Join>()) {
    return std::ranges::any_of(joined->inputs,
                               [&](const Plan& input) { return canStartAt(input, name); });
  }
  const auto* fixpoint = rows.getIf<Fixpoint>();
  const Read* body = fixpoint ? soleRead(*fixpoint) : nullptr;
  const std::optional<LinearForm> form = body ? linearForm(*fixpoint) : std::nullopt;
  if (!form) return rows.getIf<Scan>() != nullptr;
  return !form->stable[std::ranges::find(body->operands, Operand(name)) - body->operands.begin()];
}

/// The rows that have (Semi) or lack (Anti) a match in the list.
Plan matchedWith(ApplyKind kind, const Plan& rows, const List& list) {
  const Var item = freshName("item");
  const Expr matches =
      call(list.isOfTerms ? Function::SameTerm : Function::Equal, {list.tested, column(item)});
  return apply(kind, rows, [&](const Plan& row) {
    return filter(join({row, valuesOf(item, {list.terms.begin(), list.terms.end()})}), matches);
  });
}

/// For NOT IN, an error counts. Whether comparing fails is the same for all terms of one of these
/// kinds, so a condition on one of each stands for the rest.
std::optional<Expr> raisesNoError(const Expr& condition, const List& list) {
  const auto isInteger = [](const TermView view) {
    const std::string_view digits = view.escapedContent();
    return view.datatype() == xsd::kInteger && !digits.empty() &&
           digits.find_first_not_of("0123456789") == std::string_view::npos;
  };
  std::map<std::pair<Function, std::string_view>, Expr> byKind;
  for (const Expr& each : *condition.argumentsOf(Function::Or)) {
    const Call& comparison = *each.getIf<Call>();
    const Expr& other = comparison.arguments[comparison.arguments[0] == list.tested ? 1 : 0];
    const TermView view = other.getIf<Term>()->view();
    if (!equalsOnlyItself(*other.getIf<Term>()) && !isInteger(view)) return std::nullopt;
    byKind.emplace(std::pair(comparison.function, view.isLiteral() ? view.datatype() : ""), each);
  }
  std::vector<Expr> conditions;
  conditions.reserve(byKind.size());
  for (const auto& [kind, comparison] : byKind) conditions.push_back(negation(comparison));
  return allOf(conditions);
}

/// The rows for which `condition` holds, if it is a list.
std::optional<Plan> lookedUp(const Plan& rows, const Expr& condition) {
  if (const auto* negated = condition.argumentsOf(Function::Not)) {
    const std::optional<List> list = listIn(negated->front());
    if (!list || list->terms.size() < kShortestLongList) return std::nullopt;
    const std::optional<Expr> sound = raisesNoError(negated->front(), *list);
    if (!sound) return std::nullopt;
    return matchedWith(ApplyKind::Anti, filter(rows, *sound), *list);
  }
  const std::optional<List> list = listIn(condition);
  if (!list) return std::nullopt;
  const Var* name = list->tested.getIf<Var>();
  if (list->isOfTerms && list->terms.size() == 1) {
    if (!name || condition.argumentsOf(Function::SameTerm)) return std::nullopt;
    return filter(rows, sameTerm(list->tested, constant(*list->terms.begin())));
  }
  if (list->isOfTerms && name && canStartAt(rows, *name))
    return join({valuesOf(*name, {list->terms.begin(), list->terms.end()}), rows});
  if (list->terms.size() < kShortestLongList) return std::nullopt;
  return matchedWith(ApplyKind::Semi, rows, *list);
}

std::optional<Plan> lookUpListsOf(const Filter& op) {
  Plan rows = op.input;
  std::vector<Expr> others;
  for (const Expr& condition : conjunctsOf(op.condition)) {
    if (const std::optional<Plan> found = lookedUp(rows, condition)) {
      rows = *found;
    } else {
      others.push_back(condition);
    }
  }
  if (rows.identity() == op.input.identity()) return std::nullopt;
  return filter(rows, allOf(others));
}

}  // namespace

Plan lookUpLists(const Plan& plan, const PassContext& /*context*/) {
  return rewriteEach<Filter>(plan, lookUpListsOf);
}

}  // namespace trivium::ir
