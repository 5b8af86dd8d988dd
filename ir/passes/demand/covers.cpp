#include "ir/passes/demand/covers.h"

#include <algorithm>
#include <limits>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

bool isSmaller(const Cover& one, const Cover& other) {
  return one.count < other.count || (one.count == other.count && one.isDemanded);
}

}  // namespace

Plan Cover::as(const Var& name) const { return select(rows, {{name, ir::column(column)}}); }

void addCovers(Covers& known, const Covers& more) {
  for (const auto& [name, cover] : more) {
    const auto [entry, isNew] = known.emplace(name, cover);
    if (!isNew && isSmaller(cover, entry->second)) entry->second = cover;
  }
}

Covers coversOf(const Covers& known, const std::function<bool(const Var&)>& keeps) {
  Covers kept;
  for (const auto& entry : known) {
    if (keeps(entry.first)) kept.insert(entry);
  }
  return kept;
}

double roughRows(const Plan& plan, const Statistics& statistics) {
  if (const auto* scan = plan.getIf<Scan>()) return statistics.estimate(*scan).rows;
  if (const auto* values = plan.getIf<Values>()) return static_cast<double>(values->rows.size());
  std::vector<double> below;
  for (const Plan& child : childrenOf(plan.node())) below.push_back(roughRows(child, statistics));
  if (below.empty()) return std::numeric_limits<double>::infinity();
  if (plan.getIf<Join>()) return std::ranges::min(below);
  if (plan.getIf<Union>()) return std::ranges::max(below) * static_cast<double>(below.size());
  if (plan.getIf<Filter>()) return below.front() / kGuessedFanOut;
  return below.front() * (plan.getIf<Fixpoint>() ? kGuessedFanOut : 1);
}

Covers coversAlong(const Plan& plan, double rows, const VarSet& predicates, const Covers& known,
                   const Statistics& statistics) {
  const auto isTerm = [&](const Var& name) { return plan.schema().typeOf(name) == CellType{}; };
  const Covers entries = coversOf(known, isTerm);
  std::optional<Var> leading;
  Cover best{plan, {}, rows};
  for (const auto& [name, entry] : entries) {
    const std::optional<double> terms = termsIn(plan, name, statistics);
    const double fanOut = terms ? rows / std::max(1.0, *terms) : kGuessedFanOut;
    const Cover linked{
        plan, {}, std::min(rows, entry.count * std::max(1.0, fanOut)), entry.isDemanded};
    if (predicates.contains(name) || !isSmaller(linked, best)) continue;
    best = linked;
    leading = name;
  }
  // The other covers only drop rows. Long ones are left out, or each input could double the next.
  constexpr size_t kLongestFurtherCover = 8;
  for (const auto& [name, entry] : entries) {
    if (name == leading || entry.rows.size() <= kLongestFurtherCover)
      best.rows = join({entry.as(name), best.rows});
  }
  Covers found;
  for (const Column& each : plan.schema()) {
    best.column = each.name;
    if (isTerm(each.name) && !entries.contains(each.name)) found.emplace(each.name, best);
  }
  return found;
}

std::optional<double> termsIn(const Plan& plan, const Var& column, const Statistics& statistics) {
  std::optional<double> most;
  for (const Plan& branch : branchesOf(plan)) {
    for (const Scan& scan : scansBehind(branch, column)) {
      const std::vector<Operand> operands = operandsOf(scan);
      const size_t position = std::ranges::find(operands, Operand(column)) - operands.begin();
      most = std::max(most.value_or(0), statistics.estimate(scan).distinct[position]);
    }
  }
  return most;
}

}  // namespace trivium::ir
