#include "driver/query/blocks.h"

#include <algorithm>
#include <map>

#include "driver/query/data_statistics.h"
#include "ir/analysis/properties.h"
#include "ir/traverse.h"
#include "trivium/watchdog.h"

namespace trivium {
namespace {

/// A row is copied, sorted and grouped, in tables that grow by doubling.
constexpr uint64_t kBytesPerRow = 256;
constexpr uint64_t kFewestRows = 1 << 12;
/// Without a limit of the user's, fewer than these are not worth asking the system for its own.
constexpr double kRowsThatAlwaysFit = 1 << 22;

/// From the leaf up, as far as each operator has one input.
std::vector<ir::Plan> spineOf(const ir::Plan& plan) {
  const std::vector<ir::Plan> children = ir::childrenOf(plan.node());
  std::vector<ir::Plan> spine;
  if (children.size() == 1) spine = spineOf(children.front());
  spine.push_back(plan);
  return spine;
}

bool worksRowByRow(const ir::Plan& plan) {
  return plan.getIf<ir::Filter>() || plan.getIf<ir::Extend>() || plan.getIf<ir::Project>();
}

/// The number of operators of the spine whose rows each depend on one term of `end` only.
size_t separableBy(const ir::Operand& end, const std::vector<ir::Plan>& spine) {
  ir::VarSet holders;
  if (const auto* name = std::get_if<ir::Var>(&end)) holders.insert(*name);
  for (size_t at = 1; at < spine.size(); ++at) {
    const ir::Plan& plan = spine[at];
    if (const auto* extend = plan.getIf<ir::Extend>()) {
      const auto* copied = extend->value.getIf<ir::Var>();
      if (copied && holders.contains(*copied)) holders.insert(extend->column);
    }
    const auto* aggregate = plan.getIf<ir::Aggregate>();
    std::erase_if(holders, [&](const ir::Var& name) {
      return aggregate ? std::ranges::count(aggregate->keys, name) == 0 : !plan.schema().has(name);
    });
    const bool groups = aggregate || plan.getIf<ir::Distinct>();
    if (groups ? holders.empty() : !worksRowByRow(plan)) return at;
  }
  return spine.size();
}

bool countsByPredicateOrGraph(const ir::Plan& plan, const ir::Scan& scan) {
  const auto* aggregate = plan.getIf<ir::Aggregate>();
  const auto isFewTerms = [&](const ir::Var& key) {
    return scan.predicate == ir::Operand(key) || scan.graph == ir::Operand(key);
  };
  const auto adds = [](const ir::Reduction& each) {
    return each.reducer == Reducer::Count && each.distinctOn.empty();
  };
  return aggregate && std::ranges::all_of(aggregate->keys, isFewTerms) &&
         std::ranges::all_of(aggregate->reductions, adds);
}

std::vector<ir::Var> columnsOfCounts(const ir::Aggregate& counts) {
  std::vector<ir::Var> columns = counts.keys;
  for (const ir::Reduction& each : counts.reductions) columns.push_back(each.output);
  return columns;
}

}  // namespace

Blocks blocksFor(const ir::Plan& plan, const rt::Dataset& data,
                 std::optional<uint64_t> memoryLimit) {
  const std::vector<ir::Plan> spine = spineOf(plan);
  const auto* scan = spine.front().getIf<ir::Scan>();
  if (!scan) return {};
  const auto* aggregate = spine.size() > 1 ? spine[1].getIf<ir::Aggregate>() : nullptr;
  if (aggregate && countsWholePartitions(*aggregate)) return {};
  const size_t bySubject = separableBy(scan->subject, spine);
  const size_t byObject = separableBy(scan->object, spine);
  const size_t separable = std::max(bySubject, byObject);
  // The indexes of one predicate are read where they lie.
  const bool needsMemory = !std::holds_alternative<Term>(scan->predicate) ||
                           !std::all_of(spine.data() + 1, spine.data() + separable, worksRowByRow);
  if (!needsMemory) return {};
  Blocks blocks;
  if (separable < spine.size()) {
    if (!countsByPredicateOrGraph(spine[separable], *scan)) return {};
    blocks.counts = spine[separable];
  }

  const double rows = DataStatistics(data).estimate(*scan).rows;
  if (!memoryLimit && rows < kRowsThatAlwaysFit) return {};
  const uint64_t limit = Limits{.bytes = memoryLimit}.bytesInForce();
  const uint64_t mostRows =
      std::max(kFewestRows, (limit - std::min(limit, workingMemory())) / kBytesPerRow);
  if (rows <= static_cast<double>(mostRows)) return {};
  const rt::Side side = byObject > bySubject ? rt::Side::Object : rt::Side::Subject;
  blocks.ranges = data.blocksOf(selectionOf(*scan), side, mostRows);
  return blocks;
}

ir::Query partialCounts(const ir::Plan& counts) {
  ir::Query query{counts};
  for (const ir::Var& name : columnsOfCounts(*counts.getIf<ir::Aggregate>()))
    query.outputs.push_back({name, name});
  return query;
}

ir::Plan withTotals(const ir::Plan& plan, const ir::Plan& counts, const Table& partial) {
  if (plan.identity() != counts.identity()) {
    return ir::mapChildren(
        plan, [&](const ir::Plan& child) { return withTotals(child, counts, partial); });
  }
  const ir::Aggregate& aggregate = *counts.getIf<ir::Aggregate>();
  const size_t keys = aggregate.keys.size();
  std::map<std::vector<std::optional<Term>>, std::vector<int64_t>> totals;
  for (const Table::Row row : partial) {
    std::vector<std::optional<Term>> key(keys);
    for (size_t i = 0; i < keys; ++i) key[i] = Term::fromText(std::string(row[i]->text()));
    std::vector<int64_t>& sums = totals.try_emplace(key, aggregate.reductions.size()).first->second;
    for (size_t i = 0; i < sums.size(); ++i)
      sums[i] += std::get<int64_t>(literalValueOf(*row[keys + i]));
  }
  ir::Values values{columnsOfCounts(aggregate)};
  for (const auto& [key, sums] : totals) {
    std::vector<std::optional<Term>>& row = values.rows.emplace_back(key);
    for (const int64_t sum : sums) row.emplace_back(Term::integer(sum));
  }
  return ir::Plan(std::move(values));
}

}  // namespace trivium
