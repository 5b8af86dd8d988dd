// A loop is compiled once. What does not change is computed ahead of its passes, and indexed there.
// What changes has no index, so the joins of a pass start from it.

#include <algorithm>

#include "ir/analysis/loop.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/rename.h"
#include "ir/traverse.h"
#include "plan/planner.h"

namespace trivium::plan {

using namespace ir;

namespace {

constexpr double kUsualPasses = 10;
/// With fewer rows any plan is quick.
constexpr double kFewestRowsOfLargeTable = 50'000;
/// A table counts as large once it has this share of the rows that it may come to.
constexpr double kShareOfLargeTable = 1.0 / 32;
constexpr double kCostOfInvariantRow = 8;

Size scaledDown(Size size, double rows) {
  size.rows = std::min(size.rows, rows);
  for (auto& [name, distinct] : size.distinct) distinct = std::min(distinct, rows);
  return size;
}

bool holdsLoop(const Plan& plan) {
  return plan.getIf<Loop>() || std::ranges::any_of(childrenOf(plan.node()), holdsLoop);
}

Layout layoutOf(const Relation& relation) {
  Layout layout;
  for (const CellType cell : relation.cells) layout.push_back(cell.type);
  if (layout.empty()) layout = {Type::Term};
  return layout;
}

resource::Carried carriedAt(const Loop& op, size_t position) {
  const Replacement& next = nextOf(op.pass)->replacements[position];
  const bool isWatched = op.watched == position;
  return {.accumulates = additionsTo(op.carried[position].relation, next).has_value(),
          .isWatched = isWatched,
          .isUnique = isWatched && isUniqueOn(endedBy(op.pass, next.value),
                                              {next.columns.begin(), next.columns.end()}, {})};
}

/// Takes out of `inputs` the first one, and all that chains of shared columns link to it.
std::vector<Plan> takeComponent(std::vector<Plan>& inputs) {
  std::vector<Plan> component = {inputs.front()};
  inputs.erase(inputs.begin());
  for (size_t known = 0; known < component.size(); ++known) {
    std::erase_if(inputs, [&](const Plan& input) {
      const bool isLinked = input.schema().overlaps(component[known].schema());
      if (isLinked) component.push_back(input);
      return isLinked;
    });
  }
  return component;
}

}  // namespace

Bindings Planner::emit(const Loop& op, const Plan& /*plan*/, Flow& flow, const Request& request) {
  Loop alone = op;
  alone.body = unit();
  const size_t depth = depthOf(Plan(std::move(alone)));
  const auto nesting = static_cast<uint32_t>(loops_.size());
  Passes passes{.loop = assembler_.addResource({resource::Loop{op.label, nesting}}),
                .maxPasses = op.maxPasses};
  for (size_t i = 0; i < op.carried.size(); ++i) {
    const auto& [relation, columns, initial] = op.carried[i];
    const ResourceId table = assembler_.addResource({carriedAt(op, i), layoutOf(relation)});
    assembler_.name(table, relation.name);
    if (depth > 0) assembler_.addStep(depth, Reset{table});
    fill(table, initial, columns, depth);
    assembler_.addStep(depth, Finish{table});
    passes.carried.push_back(table);
  }
  if (op.watched) passes.watched = passes.carried[*op.watched];
  if (!isUnit(nextOf(op.pass)->goesOn)) {
    passes.goesOn = assembler_.addResource({resource::Carried{}, {Type::Term}});
    assembler_.name(*passes.goesOn, "condition");
    passes.carried.push_back(*passes.goesOn);
  }

  // A table that starts small and grows gets a plan for either size, unless that would double the
  // plans of inner loops too.
  const std::vector<Size> sizes = estimator_.sizesOfCarried(op);
  const size_t largest = std::ranges::max_element(sizes, {}, &Size::rows) - sizes.begin();
  const double large = sizes.empty() ? 0 : sizes[largest].rows * kShareOfLargeTable;
  const bool grows = !sizes.empty() && !holdsLoop(op.pass) &&
                     (options_.reduction == Reduce::On ||
                      (sizes[largest].rows > kFewestRowsOfLargeTable &&
                       estimator_.size(op.carried[largest].initial).rows < large));
  if (grows) {
    std::vector<Size> small;
    small.reserve(sizes.size());
    for (const Size& size : sizes) small.push_back(scaledDown(size, std::max(large / 8, 2.0)));
    passes.body = {Choose{passes.carried[largest],
                          static_cast<uint64_t>(std::clamp(large, 4.0, 1e18)),
                          planPass(op, passes, small), planPass(op, passes, sizes)}};
  } else {
    passes.body = planPass(op, passes, sizes);
  }

  for (size_t i = 0; i < op.carried.size(); ++i) {
    const auto& [relation, columns, initial] = op.carried[i];
    sources_.insert_or_assign(relation.name,
                              &addStored(passes.carried[i], relation.cells, depth, sizes[i].rows));
    estimator_.define(relation.name, sizes[i], columns, Role::Stored);
  }
  assembler_.addStep(depth, std::move(passes));
  return emit(op.body, flow, request);
}

Block Planner::planPass(const Loop& op, const Passes& passes, const std::vector<Size>& sizes) {
  assembler_.openBlock();
  assembler_.openBlock();
  loops_.push_back({op, passes, assembler_.depth(),
                    op.maxPasses ? static_cast<double>(*op.maxPasses) : kUsualPasses});
  for (size_t i = 0; i < op.carried.size(); ++i) {
    const auto& [relation, columns, initial] = op.carried[i];
    Stored& table = addStored(passes.carried[i], relation.cells, assembler_.depth(), sizes[i].rows);
    table.accumulates =
        std::get<resource::Carried>(assembler_.resource(table.resource).kind).accumulates;
    sources_.insert_or_assign(relation.name, &table);
    estimator_.define(relation.name, sizes[i], columns, Role::Stored);
  }
  const Plan pass = freshCopyOf(op.pass);
  Flow none;
  emit(pass, none, {});
  loops_.pop_back();

  Block steps = assembler_.closeBlock();
  if (Block ahead = assembler_.closeBlock(); !ahead.empty())
    steps.insert(steps.begin(), Once{std::move(ahead)});
  return steps;
}

Bindings Planner::emit(const Next& op, const Plan& /*plan*/, Flow& /*flow*/,
                       const Request& /*request*/) {
  const OpenLoop loop = loops_.back();
  for (size_t i = 0; i < op.replacements.size(); ++i) {
    const Replacement& next = op.replacements[i];
    fill(loop.passes.carried[i],
         additionsTo(loop.op.carried[i].relation, next).value_or(next.value), next.columns,
         loop.depth);
  }
  if (loop.passes.goesOn) fill(*loop.passes.goesOn, Plan(Slice{op.goesOn, 0, 1}), {}, loop.depth);
  return {};
}

void Planner::fill(ResourceId carried, const Plan& rows, const std::vector<Var>& columns,
                   size_t depth) {
  if (isNothing(rows)) return;
  Flow flow;
  Append append{carried, cellsOf(emit(rows, flow, {.endsPipeline = true}), columns)};
  if (columns.empty()) append.row = {unbound()};
  flow.add(std::move(append));
  assembler_.addPipeline(depth, std::move(flow));
}

bool Planner::isInvariant(const Plan& plan) const {
  return !loops_.empty() && !readsRow(plan) && depthOf(plan) < loops_.back().depth;
}

std::vector<Plan> Planner::withInvariantsJoined(std::vector<Plan> inputs) {
  std::vector<Plan> invariant;
  std::vector<Plan> others;
  for (const Plan& input : inputs) (isInvariant(input) ? invariant : others).push_back(input);
  // The rules of a fixpoint may run ahead of the loop.
  if (invariant.size() < 2 || others.empty() || assembler_.depth() > loops_.back().depth)
    return inputs;

  const OpenLoop loop = loops_.back();
  const auto costOf = [&](const std::vector<Plan>& all) {
    return loop.expectedPasses * orderJoin(all, {}, {}, 1, estimator_, costsOfIndexing(all)).cost;
  };
  while (!invariant.empty()) {
    const std::vector<Plan> component = takeComponent(invariant);
    const Plan joined = ir::join(component);
    const std::vector<Var> columns = joined.schema().names();
    const Relation relation = relationFor("invariant", joined, columns);
    estimator_.define(relation.name, estimator_.size(joined), columns, Role::Stored);
    std::vector<Plan> rest = others;
    rest.insert(rest.end(), invariant.begin(), invariant.end());
    const auto with = [&](std::vector<Plan> more) {
      more.insert(more.end(), rest.begin(), rest.end());
      return more;
    };
    sources_.insert_or_assign(relation.name,
                              &addStored(0, relation.cells, 0, 0));  // For costs only.
    const double ahead =
        estimator_.cost(joined, {}) + kCostOfInvariantRow * estimator_.size(joined).rows;
    if (component.size() > 1 && !mustStream(joined) &&
        (options_.reduction == Reduce::On ||
         ahead + costOf(with({read(relation, columns)})) < costOf(with(component)))) {
      others.push_back(storeAsRelation(joined, columns, {}, loop.depth - 1));
    } else {
      others.insert(others.end(), component.begin(), component.end());
    }
  }
  return others;
}

std::vector<double> Planner::costsOfIndexing(const std::vector<Plan>& inputs) {
  constexpr double kCostOfIndexedRow = 20;
  std::vector<double> costs(inputs.size());
  if (loops_.empty() || assembler_.depth() > loops_.back().depth) return costs;
  for (size_t i = 0; i < inputs.size(); ++i) {
    const double rows = estimator_.size(inputs[i]).rows;
    if (isInvariant(inputs[i]) || rows <= 1) continue;
    for (size_t first = 0; first < inputs.size(); ++first)
      costs[first] += first == i ? 0 : kCostOfIndexedRow * rows;
  }
  return costs;
}

ResourceId Planner::sieveOf(Stored& table, uint32_t column) {
  const auto [known, isNew] = table.sieves.try_emplace(column);
  if (!isNew) return known->second;
  const ResourceId sieve = known->second =
      assembler_.addResource({resource::Sieve{}, {Type::Term}});
  const Layout layout = assembler_.resource(table.resource).layout;
  const auto addAll = [&](ResourceId rows, size_t depth) {
    Lookup all{.source = rows,
               .outputs = std::vector<Register>(column),
               .estimatedRows = table.estimatedRows};
    const Expr term =
        ir::column(all.outputs.emplace_back(assembler_.addRegister("term", {Type::Term, true})));
    assembler_.addPipeline(depth, {.chain = {all, Append{sieve, {term}}}, .serial = true});
    assembler_.addStep(depth, Finish{sieve});
  };
  // For a table that only grows, each pass need only add what the one before it added.
  const size_t wholeAt = table.accumulates ? table.depth - 1 : table.depth;
  assembler_.addStep(wholeAt, Reset{sieve});
  addAll(table.resource, wholeAt);
  if (table.accumulates)
    addAll(assembler_.addResource({resource::Delta{table.resource}, layout}), table.depth);
  return sieve;
}

}  // namespace trivium::plan
