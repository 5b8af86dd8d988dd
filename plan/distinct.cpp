// Duplicates are removed with as little memory as the order of the rows allows.

#include <algorithm>
#include <utility>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "plan/planner.h"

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
  return readStored(rows, operandsFor(plan), size, flow, request);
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

}  // namespace trivium::plan
