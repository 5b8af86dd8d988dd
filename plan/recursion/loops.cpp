// A loop is compiled once, or twice if a table that it carries starts small and grows.

#include <algorithm>

#include "ir/analysis/loop.h"
#include "ir/build.h"
#include "ir/rename.h"
#include "ir/traverse.h"
#include "plan/choose/storing.h"

namespace trivium::plan {

using namespace ir;

namespace {

bool holdsLoop(const Plan& plan) {
  return plan.getIf<Loop>() || std::ranges::any_of(childrenOf(plan.node()), holdsLoop);
}

Placed declareCarried(Chooser& chooser, const Loop& op, size_t position, size_t depth,
                      double rows) {
  const Relation& relation = op.carried[position].relation;
  const Replacement& next = nextOf(op.pass)->replacements[position];
  resource::Carried kind{.accumulates = additionsTo(relation, next).has_value(),
                         .isWatched = op.watched == position};
  kind.isUnique =
      kind.isWatched && chooser.properties.hasKey(endedBy(op.pass, next.value),
                                                  {next.columns.begin(), next.columns.end()});
  std::vector<CellType> cells = relation.cells;
  if (cells.empty()) cells = {{Type::Term, true}};
  return chooser.catalog.declare(kind, std::move(cells), depth, rows, relation.name);
}

std::optional<choice::Fill> filling(Chooser& chooser, ResourceId carried, const Plan& rows,
                                    const std::vector<Var>& columns) {
  if (isNothing(rows)) return std::nullopt;
  return choice::Fill{
      chooser.choose(rows, {.endsPipeline = true}),
      {{carried, columns.empty() ? std::vector{unbound()} : expressionsFor(columns)}}};
}

void offerCarried(Chooser& chooser, const Loop& op, std::vector<Placed> tables,
                  const std::vector<Size>& sizes, size_t depth) {
  for (size_t i = 0; i < tables.size(); ++i) {
    tables[i].depth = depth;
    chooser.catalog.offer(op.carried[i].relation.name, tables[i]);
    chooser.estimator.define(op.carried[i].relation.name, sizes[i], op.carried[i].columns);
  }
}

/// One pass, if the carried relations have these sizes.
choice::Block choosePass(Chooser& chooser, const Loop& op, const choice::Passes& passes,
                         const std::vector<Placed>& tables, const std::vector<Size>& sizes) {
  Catalog& catalog = chooser.catalog;
  catalog.openBlock();
  catalog.openBlock();
  const double count =
      op.maxPasses ? static_cast<double>(*op.maxPasses) : chooser.costs.guesses.passes;
  catalog.loops.push_back({op, passes, catalog.depth(), count});
  offerCarried(chooser, op, tables, sizes, catalog.depth());
  chooser.choose(freshCopyOf(op.pass), {});
  catalog.loops.pop_back();
  choice::Pass pass{.carried = passes.carried, .each = catalog.closeBlock()};
  pass.ahead = catalog.closeBlock();
  return {std::move(pass)};
}

choice::Block choosePasses(Chooser& chooser, const Loop& op, const choice::Passes& passes,
                           const std::vector<Placed>& tables, const std::vector<Size>& sizes) {
  const Costs& costs = chooser.costs;
  const size_t largest = std::ranges::max_element(sizes, {}, &Size::rows) - sizes.begin();
  const double large = sizes.empty() ? 0 : sizes[largest].rows * costs.ratios.largeShare;
  // Two plans would double those of inner loops too.
  const bool grows = !sizes.empty() && !holdsLoop(op.pass) &&
                     (chooser.options.reduction == Reduce::On ||
                      (sizes[largest].rows > costs.thresholds.largeRelation &&
                       chooser.size(op.carried[largest].initial).rows < large));
  if (!grows) return choosePass(chooser, op, passes, tables, sizes);
  std::vector<Size> small;
  small.reserve(sizes.size());
  for (const Size& size : sizes)
    small.push_back(size.atMost(std::max(large / (2 * costs.ratios.sizeStep), 2.0)));
  return {choice::BySize{tables[largest].id, static_cast<uint64_t>(std::clamp(large, 4.0, 1e18)),
                         choosePass(chooser, op, passes, tables, small),
                         choosePass(chooser, op, passes, tables, sizes)}};
}

}  // namespace

Decision chooseLoop(Chooser& chooser, const Plan& plan, const Request& request) {
  Catalog& catalog = chooser.catalog;
  const Loop& op = *plan.getIf<Loop>();
  Loop alone = op;
  alone.body = unit();
  const size_t depth = catalog.depthOf(Plan(std::move(alone)));
  const std::vector<Size> sizes = chooser.estimator.sizesOfCarried(op);
  choice::Passes passes{.loop = {op.label, static_cast<uint32_t>(catalog.loops.size())},
                        .maxPasses = op.maxPasses};
  std::vector<Placed> tables;
  for (size_t i = 0; i < op.carried.size(); ++i) {
    const ResourceId table =
        tables.emplace_back(declareCarried(chooser, op, i, depth, sizes[i].rows)).id;
    passes.carried.push_back(table);
    if (auto fill = filling(chooser, table, op.carried[i].initial, op.carried[i].columns))
      passes.initial.emplace_back(*std::move(fill));
  }
  if (op.watched) passes.watched = passes.carried[*op.watched];
  if (!isUnit(nextOf(op.pass)->goesOn))
    passes.goesOn =
        catalog.declare(resource::Carried{}, {{Type::Term, true}}, depth, 1, "condition").id;
  passes.body = choosePasses(chooser, op, passes, tables, sizes);

  offerCarried(chooser, op, tables, sizes, depth);
  catalog.add(depth, std::move(passes));
  return chooser.choose(op.body, request);
}

Decision chooseNext(Chooser& chooser, const Plan& plan, const Request& request) {
  const Next& op = *plan.getIf<Next>();
  const OpenLoop loop = chooser.catalog.loops.back();
  const auto fill = [&](ResourceId carried, const Plan& rows, const std::vector<Var>& columns) {
    if (auto statement = filling(chooser, carried, rows, columns))
      chooser.catalog.add(loop.depth, *std::move(statement));
  };
  for (size_t i = 0; i < op.replacements.size(); ++i) {
    const Replacement& next = op.replacements[i];
    fill(loop.passes.carried[i],
         additionsTo(loop.op.carried[i].relation, next).value_or(next.value), next.columns);
  }
  if (loop.passes.goesOn) fill(*loop.passes.goesOn, Plan(Slice{op.goesOn, 0, 1}), {});
  return chooser.choose(unit(), request);
}

}  // namespace trivium::plan
