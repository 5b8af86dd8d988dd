#include <algorithm>
#include <limits>
#include <utility>

#include "ir/averages.h"
#include "ir/build.h"
#include "ir/plan/eager_counts.h"
#include "ir/plan/planner.h"
#include "ir/properties.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The registers of a row that are not among `fixed`, each once.
std::vector<Expr> varyingCells(const Bindings& row, const std::vector<Expr>& fixed) {
  std::vector<Expr> cells;
  for (const auto& [name, cell] : row) {
    if (cell.getIf<Var>() && std::ranges::count(fixed, cell) == 0 &&
        std::ranges::count(cells, cell) == 0)
      cells.push_back(cell);
  }
  if (cells.empty()) cells.push_back(unbound());
  return cells;
}

std::vector<Operand> operandsFor(const std::vector<Var>& columns) {
  return {columns.begin(), columns.end()};
}

/// The calls of a join can share those of its inputs that are computed once.
double costOfCalls(const Plan& plan, const VarSet& given, double calls, Estimator& estimator) {
  if (const auto* projected = plan.getIf<Project>())
    return costOfCalls(projected->input, given, calls, estimator);
  if (const auto* filtered = plan.getIf<Filter>())
    return costOfCalls(filtered->input, given, calls, estimator);
  const auto* joined = plan.getIf<Join>();
  return joined ? orderJoin(joined->inputs, {}, given, calls, estimator).cost
                : calls * estimator.cost(plan, given);
}

/// The values of one column, if it pays to evaluate the input for each of them in turn. Duplicates
/// then arise within one value only, where a small set or a bitmap finds them.
std::optional<Plan> partitioningOf(const Distinct& op, Estimator& estimator) {
  constexpr double kFewestPartsForThreads = 16;
  if (op.input.isVolatile() || isLeaf(op.input) || mustStream(op.input)) return std::nullopt;
  double least = estimator.cost(Plan(op), {});
  std::optional<Plan> best;
  for (const Column& each : op.input.schema()) {
    for (const Scan& scan : scansBehind(op.input, each.name)) {
      const Plan narrow = ignoringAllBut(Plan(scan), {each.name});
      if (narrow.schema().size() > 1) continue;
      const double parts = estimator.size(narrow).distinctIn(each.name);
      const double cost =
          (costOfCalls(op.input, {each.name}, parts, estimator) + estimator.size(op.input).rows) *
          (parts < kFewestPartsForThreads ? 2 : 1);
      if (cost >= least) continue;
      least = cost;
      best = distinct(narrow);
    }
  }
  return best;
}

bool countsRowsByOneKey(const Aggregate& op) {
  if (op.keys.size() != 1 || op.reductions.size() != 1) return false;
  const Reduction& only = op.reductions.front();
  return only.reducer == Reducer::Count && only.distinctOn.empty() &&
         (!only.input || op.input.schema().binds(*only.input));
}

/// If all reductions drop the same duplicates, a Distinct below can do it for them, in parallel.
std::optional<Plan> withDistinctBelow(const Aggregate& op) {
  if (op.reductions.empty() || op.reductions.front().distinctOn.empty()) return std::nullopt;
  std::vector<Var> columns = op.reductions.front().distinctOn;
  Aggregate simpler = op;
  for (Reduction& reduction : simpler.reductions) {
    if (reduction.distinctOn != columns ||
        (reduction.input && std::ranges::count(columns, *reduction.input) == 0))
      return std::nullopt;
    reduction.distinctOn.clear();
  }
  columns.insert(columns.end(), op.keys.begin(), op.keys.end());
  simpler.input = distinct(project(op.input, columns));
  return Plan(std::move(simpler));
}

}  // namespace

Bindings Planner::emit(const Distinct& op, const Plan& plan, Flow& flow, const Request& request) {
  const std::vector<Var> columns = plan.schema().names();
  if (auto row = readLeaf(op.input, flow, request, true)) return *row;

  if (request.given.size() == columns.size()) {
    Flow inner = flow.inner();
    emit(op.input, inner, {.given = request.given});
    flow.add(Probe{flow.absorb(std::move(inner)), Probe::Keep::IfAny});
    return request.given;
  }
  if (!flow.atStart()) {
    const auto scope = std::ssize(flow.chain);
    Bindings row = emit(op.input, flow, {.given = request.given});
    std::vector<Expr> fixed;
    for (const auto& [name, cell] : request.given) fixed.push_back(cell);
    const std::vector<Expr> cells = varyingCells(row, fixed);
    const ResourceId set = addSet(cells, isSettledTerm(cells.front()));
    flow.chain.insert(flow.chain.begin() + scope, Forget{set});
    flow.add(Dedupe{set, cells});
    return row;
  }

  if (const auto parts = request.given.empty() ? partitioningOf(op, estimator_) : std::nullopt) {
    const Bindings part = emit(*parts, flow, {});
    return emit(plan, flow, {.given = part});
  }

  const size_t depth = depthOf(plan);
  Bindings row = emit(op.input, flow,
                      {.given = request.given,
                       .together = plan.schema().nameSet(),
                       .stopsEarly = request.stopsEarly});
  if (!flow.serial && dedupeWithinSourceGroups(row, estimator_.size(plan), flow)) return row;
  if (flow.serial || request.stopsEarly) {
    flow.add(dedupeAcrossPipeline(varyingCells(row, {}), flow));
    return row;
  }
  const Size& size = estimator_.size(plan);
  Stored& rows = fold({op.input, columns}, row, std::exchange(flow, {}), depth, size.rows);
  return readStored(rows, operandsFor(columns), size, flow, request);
}

/// If the pipeline opens with a sorted source whose first columns are in `row`, duplicates arise
/// only within one value of those. One thread then sees them all, and needs to remember few.
bool Planner::dedupeWithinSourceGroups(const Bindings& row, const Size& size, Flow& flow) {
  const auto expectedValues = [&](const std::vector<Expr>& cells) {
    double product = 1;
    for (const auto& [name, cell] : row)
      product *= std::ranges::count(cells, cell) > 0 ? size.distinctIn(name) : 1;
    return product;
  };
  auto* source = flow.chain.empty() ? nullptr : std::get_if<Lookup>(&flow.chain.front());
  if (!source || !assembler_.resource(source->source).isSorted()) return false;
  const std::vector<Expr> all = varyingCells(row, {});
  std::vector<Expr> leading;
  for (const Register& output : source->outputs) {
    if (output.empty() || std::ranges::count(all, column(output)) == 0 ||
        assembler_.typeOf(column(output)).type != Type::Term)
      break;
    leading.push_back(column(output));
  }
  if (leading.empty()) return false;

  const std::vector<Expr> cells = varyingCells(row, leading);
  const ResourceId set = addSet(cells, isSettledTerm(cells.front()));
  Chain within = {Forget{set}};
  const double groups =
      std::clamp(expectedValues(leading), 1.0, std::max(1.0, source->estimatedRows));
  const bool isWhole =
      source->keys.size() + leading.size() == assembler_.resource(source->source).layout.size();
  if (!source->distinct ? !isWhole : leading.size() < source->outputs.size()) {
    Lookup rest = *source;
    rest.keys.insert(rest.keys.end(), leading.begin(), leading.end());
    rest.outputs.erase(rest.outputs.begin(), rest.outputs.begin() + std::ssize(leading));
    rest.estimatedRows = source->estimatedRows / groups;
    within.emplace_back(std::move(rest)).expectedRuns = groups;
  } else if (!source->distinct && !assembler_.resource(source->source).is<resource::Triples>()) {
    return false;  // The source may repeat a row, which another thread could get.
  }
  source->outputs.resize(leading.size());
  source->distinct = true;
  source->estimatedRows = groups;
  flow.chain.insert(flow.chain.begin() + 1, within.begin(), within.end());
  flow.add(Dedupe{set, cells});
  return true;
}

Dedupe Planner::dedupeAcrossPipeline(std::vector<Expr> row, Flow& flow) {
  const ResourceId set = addSet(row, false);
  flow.resets.push_back(set);
  flow.serial = true;
  return {set, std::move(row)};
}

Bindings Planner::emit(const Aggregate& op, const Plan& plan, Flow& flow, const Request& request) {
  if (const auto simpler = withoutAverages(plan)) return emit(*simpler, flow, request);
  if (const auto simpler = withDistinctBelow(op)) return emit(*simpler, flow, request);
  if (options_.reduction != Reducing::Off) {
    if (const auto lighter = withEagerCounts(op, estimator_, options_.reduction == Reducing::On))
      return emitWeighted(*lighter, flow, request);
    if (measuresRanges(op)) return emitMeasure(op, flow, request);
  }
  if (plan.schema().size() == 0) return {};
  for (const auto& [name, cell] : request.given) {
    if (plan.schema().typeOf(name).type != Type::Term && !flow.atStart())
      return emitStored(plan, flow, request);
  }
  const Size& size = estimator_.size(plan);
  const bool isLarge = size.rows > kGroupsInCache || options_.reduction == Reducing::On;
  if (isLarge && countsRowsByOneKey(op) && estimator_.fitsArray(op.input, op.keys.front())) {
    return readStored(countInArray(op.input, op.keys.front(), integer(1)),
                      {op.keys.front(), op.reductions.front().output}, size, flow, request);
  }
  const size_t depth = depthOf(plan);
  Flow input;
  const Bindings row = emit(op.input, input, {.together = {op.keys.begin(), op.keys.end()}});
  return readStored(fold(op, row, std::move(input), depth, size.rows),
                    operandsFor(plan.schema().names()), size, flow, request);
}

Bindings Planner::emitWeighted(const WeightedAggregate& weighted, Flow& flow,
                               const Request& request) {
  const Aggregate& op = weighted.aggregate;
  const Plan plan(op);
  auto stage = weighted.stages.begin();
  for (; stage != weighted.stages.end() && !stage->isPerPivot; ++stage)
    sources_.insert_or_assign(stage->relation.name,
                              &countInArray(stage->rows, stage->key, stage->weight));
  if (!weighted.pivots) return emit(plan, flow, request);

  Flow input;
  const Bindings pivot = emit(*weighted.pivots, input, {});
  size_t depth = 0;
  for (; stage != weighted.stages.end(); ++stage) {
    const auto& [relation, rows, key, weight, isPerPivot] = *stage;
    Flow inner = input.inner();
    const Bindings row = emit(rows, inner, narrowed({.given = pivot}, rows));
    const ResourceId weights =
        assembler_.addResource({resource::Weights{}, {Type::Term, Type::Integer}});
    input.add(
        Weigh{{input.absorb(std::move(inner)), {row.at(key), substitute(weight, row)}}, weights});
    depth = std::max(depth, depthOf(rows));
    sources_.insert_or_assign(relation.name, &addStored(weights, relation.cells, depth, 1));
  }
  const Bindings row = emit(op.input, input, {.given = pivot});
  const Size& size = estimator_.size(plan);
  Stored& groups = fold(op, row, std::move(input), std::max(depth, depthOf(plan)), size.rows);
  return readStored(groups, operandsFor(plan.schema().names()), size, flow, request);
}

Stored& Planner::countInArray(const Plan& rows, const Var& key, const Expr& weight) {
  const size_t depth = depthOf(rows);
  Flow flow;
  const Bindings row = emit(rows, flow, {});
  const ResourceId counts =
      assembler_.addResource({resource::Weights{.shared = true}, {Type::Term, Type::Integer}});
  flow.add(Append{counts, {row.at(key), substitute(weight, row)}});
  assembler_.addPipeline(depth, std::move(flow));
  assembler_.addStep(depth, Finish{counts});
  return addStored(counts, {{}, {Type::Integer}}, depth, estimator_.size(rows).distinctIn(key));
}

Bindings Planner::emitMeasure(const Aggregate& op, Flow& flow, const Request& request) {
  const Plan keys = ignoringAllBut(op.input, {op.keys.begin(), op.keys.end()});
  Bindings row = narrowed(request, keys).given;
  if (row.size() < keys.schema().size() || flow.atStart())
    row = emit(distinct(keys), flow, {.given = row, .together = keys.schema().nameSet()});
  const Register count = assembler_.addRegister(op.reductions.front().output, {Type::Integer});
  flow.work += flow.rows;
  flow.add(Measure{rangeOf(keys, row, {}, flow), count});
  for (const Reduction& each : op.reductions) row.emplace(each.output, column(count));
  return row;
}

Stored& Planner::fold(const Aggregate& op, const Bindings& row, Flow flow, size_t depth,
                      double groups) {
  Fold sink{.keys = cellsOf(row, op.keys)};
  std::vector<CellType> cells;
  for (size_t i = 0; i < op.keys.size(); ++i) {
    const Type type = assembler_.typeOf(sink.keys[i]).type;
    cells.push_back(
        {type == Type::Value ? Type::Term : type, op.input.schema().typeOf(op.keys[i]).nullable});
  }
  const Schema schema = Plan(op).schema();
  resource::Groups spec;
  for (const Reduction& reduction : op.reductions) {
    Contribution contribution;
    if (reduction.input) contribution.input = cellOf(row, *reduction.input);
    if (!reduction.distinctOn.empty()) {
      std::vector<Expr> identity = cellsOf(row, reduction.distinctOn);
      identity.insert(identity.end(), sink.keys.begin(), sink.keys.end());
      contribution.once = dedupeAcrossPipeline(std::move(identity), flow);
    }
    cells.push_back(schema.typeOf(reduction.output));
    sink.contributions.push_back(std::move(contribution));
    spec.accumulators.push_back({reduction.reducer, reduction.separator});
  }
  Layout layout;
  for (const CellType cell : cells) layout.push_back(cell.type);
  const bool mayBeMany = groups > kGroupsInCache || options_.reduction == Reducing::On;
  if (op.keys.size() == 1 && layout.front() == Type::Term && mayBeMany)
    spec.array = assembler_.addResource({resource::GroupArray{}, layout});
  const ResourceId result = sink.groups = assembler_.addResource({std::move(spec), layout});
  flow.add(std::move(sink));
  assembler_.addPipeline(depth, std::move(flow));
  assembler_.addStep(depth, Finish{result});
  return addStored(result, std::move(cells), depth, groups);
}

Bindings Planner::emit(const Order& op, const Plan& plan, Flow& flow, const Request& request) {
  // Rows that are joined to others have no order left to keep.
  if (!flow.atStart() || op.keys.empty()) return emit(op.input, flow, {.given = request.given});

  const size_t depth = depthOf(plan);
  const std::vector<Var> columns = plan.schema().names();
  Flow input;
  const Bindings row = emit(op.input, input, {.given = request.given, .endsPipeline = true});
  Append append{.row = cellsOf(row, columns)};
  std::vector<CellType> cells;
  Layout layout;
  for (size_t i = 0; i < columns.size(); ++i) {
    cells.push_back(
        {assembler_.typeOf(append.row[i]).type, plan.schema().typeOf(columns[i]).nullable});
    layout.push_back(cells.back().type);
  }
  resource::Table table{.firstRows = request.firstRows};
  for (const SortKey& key : op.keys) {
    table.order.push_back({static_cast<uint32_t>(layout.size()), key.descending});
    append.row.push_back(cellOf(row, key.column));
    layout.push_back(assembler_.typeOf(append.row.back()).type == Type::Path ? Type::Path
                                                                             : Type::Value);
  }
  const ResourceId sorted = append.target = assembler_.addResource({std::move(table), layout});
  input.add(std::move(append));
  assembler_.addPipeline(depth, std::move(input));
  assembler_.addStep(depth, Finish{sorted});

  const Size& size = estimator_.size(plan);
  flow.serial = true;
  return readStored(addStored(sorted, std::move(cells), depth, size.rows), operandsFor(columns),
                    size, flow, request);
}

Bindings Planner::emit(const Slice& op, const Plan& plan, Flow& flow, const Request& request) {
  if (!flow.atStart() || !request.endsPipeline || !request.given.empty())
    return emitStored(plan, flow, request);

  Request below{.stopsEarly = op.limit && op.per.empty()};
  if (below.stopsEarly && *op.limit <= std::numeric_limits<uint64_t>::max() - op.offset)
    below.firstRows = op.offset + *op.limit;
  Bindings row = emit(op.input, flow, below);
  Limit limit{.offset = op.offset, .limit = op.limit, .per = cellsOf(row, op.per)};
  if (op.per.empty()) {
    limit.counter = assembler_.addResource({resource::Counter{}});
  } else {
    limit.counter = addSet(limit.per, false);
    assembler_.resource(limit.counter).kind = resource::Seen{.payloadColumns = 1};
    assembler_.resource(limit.counter).layout.push_back(Type::Integer);
    flow.serial = true;
  }
  flow.resets.push_back(limit.counter);
  flow.add(std::move(limit));
  return row;
}

}  // namespace trivium::plan
