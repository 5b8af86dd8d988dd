// Joins by `=` on values, or on expressions. Both sides compute a key that equal values share.

#include <algorithm>

#include "ir/build.h"
#include "plan/joins/joins.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The one of the `parts` that has all columns of `expr`, which reads some.
std::optional<size_t> partWith(const Expr& expr, const std::vector<Plan>& parts) {
  const VarSet columns = columnsOf(expr);
  const auto found = std::ranges::find_if(parts, [&](const Plan& part) {
    return std::ranges::all_of(columns, [&](const Var& name) { return part.schema().has(name); });
  });
  if (columns.empty() || found == parts.end()) return std::nullopt;
  return found - parts.begin();
}

/// A value that is unbound equals nothing, while a key that is unbound would match everything.
Plan withKey(const Plan& part, const Expr& side, const Var& key, bool comparesValues,
             bool areComputed) {
  const Var value = comparesValues ? freshName("value") : key;
  Plan rows = filter(extend(part, value, side), isBound(value));
  if (!comparesValues) return rows;
  std::vector<Expr> arguments = {column(value)};
  if (areComputed) arguments.push_back(integer(1));
  return extend(rows, key, call(Function::EqualityKey, std::move(arguments)));
}

}  // namespace

std::optional<Plan> withEqualityKeys(Chooser& chooser, const std::vector<Plan>& inputs,
                                     const std::vector<Expr>& conditions, const Request& request) {
  const auto sidesOf = [](const Expr& condition) -> const std::vector<Expr>* {
    for (const Function each : {Function::Equal, Function::TotalEqual, Function::SameTerm}) {
      if (const auto* sides = condition.argumentsOf(each)) return sides;
    }
    return nullptr;
  };
  if (std::ranges::none_of(conditions, sidesOf)) return std::nullopt;
  std::vector<Plan> parts;
  for (std::vector<Plan> left = inputs; !left.empty();) parts.push_back(join(takeComponent(left)));
  const auto rowsOf = [&](const Plan& part) {
    VarSet given = request.given;
    std::erase_if(given, [&](const Var& name) { return !part.schema().binds(name); });
    return chooser.size(part).rowsPer(given);
  };

  for (const Expr& condition : conditions) {
    const std::vector<Expr>* sides = isVolatile(condition) ? nullptr : sidesOf(condition);
    const auto first = sides ? partWith(sides->front(), parts) : std::nullopt;
    const auto second = sides ? partWith(sides->back(), parts) : std::nullopt;
    if (!first || !second || first == second) continue;
    if (typeOf(sides->front(), parts[*first].schema()).type == Type::Path) continue;
    const double calls = request.site.calls;
    const double fewer = std::min(rowsOf(parts[*first]), rowsOf(parts[*second]));
    const double more = std::max(rowsOf(parts[*first]), rowsOf(parts[*second]));
    const Costs& costs = chooser.costs;
    const double keying = costs.perRow.insertOutOfCache() * (calls * fewer + more);
    if (calls * fewer * more < keying + costs.thresholds.morePipelines &&
        chooser.options.reduction != Reduce::On)
      continue;

    const Var key = freshName("key");
    const bool comparesValues = !condition.argumentsOf(Function::SameTerm);
    const auto isComputed = [&](size_t part, const Expr& side) {
      return typeOf(side, parts[part].schema()).type == Type::Value;
    };
    const bool areComputed =
        isComputed(*first, sides->front()) && isComputed(*second, sides->back());
    const auto keyed = [&](size_t part, const Expr& side) {
      return withKey(filter(parts[part], allOf(conditionsOn(parts[part], conditions))), side, key,
                     comparesValues, areComputed);
    };
    parts[*first] = keyed(*first, sides->front());
    parts[*second] = keyed(*second, sides->back());
    return join(parts);
  }
  return std::nullopt;
}

}  // namespace trivium::plan
