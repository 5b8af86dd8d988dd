#include "plan/estimator.h"

#include <algorithm>
#include <cmath>

#include "ir/analysis/loop.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/join_order.h"

namespace trivium::plan {

using namespace ir;

namespace {

constexpr double kLookupCost = 3;
constexpr double kIndexingCost = 6;
constexpr double kCostInLargeTable = 20;
constexpr double kRowsInCache = 200'000;
constexpr double kLargest = 1e30;
/// Where a step barely branches, as in a hierarchy, a search ends after about so many rows.
constexpr double kRowsPerNarrowSearch = 20;
constexpr double kWideBranching = 1.5;
/// A plan that reads so many rows takes far longer to run than its samples take to draw.
constexpr double kRowsWorthSampling = 2000;
/// Samples of evenly spread terms are off by less than this factor, and should change no plan.
constexpr double kSamplingNoise = 1.3;

VarSet within(const VarSet& given, const Plan& plan) {
  VarSet kept;
  for (const Var& name : given) {
    if (plan.schema().binds(name)) kept.insert(name);
  }
  return kept;
}

Size sizeOfMatches(double rows, const std::vector<Operand>& operands, const double* distinct) {
  Size size{rows};
  for (size_t i = 0; i < operands.size(); ++i) {
    const auto* name = std::get_if<Var>(&operands[i]);
    if (name && !size.distinct.emplace(*name, distinct[i]).second)
      size.rows /= std::max(1.0, distinct[i]);
  }
  return size;
}

double combinations(const Size& size, const std::vector<Var>& columns) {
  double product = 1;
  for (const Var& name : columns) product = std::min(kLargest, product * size.distinctIn(name));
  return product;
}

}  // namespace

bool listsPaths(const Fixpoint& fixpoint) {
  return std::ranges::any_of(fixpoint.members, [](const Member& member) {
    return !member.keyed &&
           std::ranges::count(member.relation.cells, Type::Path, &CellType::type) > 0;
  });
}

bool mustStream(const Plan& plan) {
  if (plan.getIf<Aggregate>() || plan.getIf<Slice>() || plan.isVolatile()) return false;
  const auto* fixpoint = plan.getIf<Fixpoint>();
  return (fixpoint && listsPaths(*fixpoint)) ||
         std::ranges::any_of(childrenOf(plan.node()), mustStream);
}

double Size::distinctIn(const Var& column) const {
  const auto found = distinct.find(column);
  return std::max(1.0, found == distinct.end() ? rows : found->second);
}

double Size::rowsPer(const VarSet& given) const {
  return rows / combinations(*this, {given.begin(), given.end()});
}

struct Estimator::SizeOf {
  Estimator& estimator;

  Size of(const Plan& plan) const { return estimator.size(plan); }

  Size operator()(const Scan& op) const {
    const ScanStatistics counts = estimator.statistics_.estimate(op);
    return sizeOfMatches(counts.rows, operandsOf(op), counts.distinct.data());
  }
  Size operator()(const Graphs& op) const {
    return of(Plan(Distinct{Plan(Scan{Ignored{}, Ignored{}, Ignored{}, op.column})}));
  }
  Size operator()(const Read& op) const {
    const RelationSize& relation = estimator.relations_.at(op.relation.name);
    Size size = sizeOfMatches(relation.rows, op.operands, relation.distinct.data());
    for (size_t i = 0; i < op.operands.size(); ++i) {
      if (std::holds_alternative<Term>(op.operands[i])) size.rows /= relation.distinct[i];
    }
    return size;
  }
  Size operator()(const Values& op) const { return {static_cast<double>(op.rows.size())}; }
  Size operator()(const Join& op) const {
    return estimator.sizeOfJoin(op.inputs, estimator.deservesSamples(op.inputs));
  }
  Size operator()(const Union& op) const {
    Size sum{0};
    for (const Plan& input : op.inputs) {
      const Size next = of(input);
      sum.rows += next.rows;
      for (const Column& each : input.schema()) {
        double& distinct = sum.distinct[each.name];
        distinct = std::max(distinct, next.distinctIn(each.name)) +
                   std::min(distinct, next.distinctIn(each.name)) / 2;
      }
    }
    return sum;
  }
  Size operator()(const Filter& op) const {
    Size size = of(op.input);
    size.rows *= selectivity(op.condition);
    return size;
  }
  Size operator()(const Extend& op) const {
    Size size = of(op.input);
    const VarSet inputs = columnsOf(op.value);
    size.distinct[op.column] = combinations(size, {inputs.begin(), inputs.end()});
    return size;
  }
  Size operator()(const Project& op) const { return of(op.input); }
  Size operator()(const Distinct& op) const {
    Size size = of(op.input);
    size.rows = std::min(size.rows, combinations(size, op.input.schema().names()));
    return size;
  }
  Size operator()(const Unnest& op) const {
    Size size = of(op.input);
    size.rows *= 5;
    return size;
  }
  Size operator()(const External& op) const { return of(op.input); }
  Size operator()(const Apply& op) const {
    Size size = of(op.input);
    estimator.defineRow(op.row, op.passed.size());
    const double matches = of(op.body).rows;
    if (op.kind == ApplyKind::Optional) size.rows *= std::max(1.0, matches);
    if (op.kind == ApplyKind::Semi || op.kind == ApplyKind::Anti) size.rows /= 2;
    return size;
  }
  Size operator()(const Aggregate& op) const {
    Size size = of(op.input);
    size.rows = op.keys.empty() ? 1 : std::min(size.rows, combinations(size, op.keys));
    return size;
  }
  Size operator()(const Order& op) const { return of(op.input); }
  Size operator()(const Slice& op) const {
    Size size = of(op.input);
    if (op.limit)
      size.rows = std::min(size.rows, static_cast<double>(*op.limit) * combinations(size, op.per));
    return size;
  }
  Size operator()(const Let& op) const {
    estimator.define(op.name, of(op.value), op.columns, Role::Stored);
    return of(op.body);
  }
  Size operator()(const Fixpoint& op) const {
    for (const Member& member : op.members) {
      const Size size = estimator.sizeOfMember(op, member);
      estimator.define(member.relation.name, size, member.columns, Role::Stored);
    }
    return of(op.body);
  }
  Size operator()(const Loop& op) const {
    const std::vector<Size> sizes = estimator.sizesOfCarried(op);
    for (size_t i = 0; i < sizes.size(); ++i)
      estimator.define(op.carried[i].relation.name, sizes[i], op.carried[i].columns, Role::Stored);
    return of(op.body);
  }
  Size operator()(const Next& /*op*/) const { return {}; }
};

void Estimator::define(const RelationName& name, const Size& size, const std::vector<Var>& columns,
                       Role role) {
  RelationSize relation{size.rows, {}, role};
  for (const Var& each : columns) relation.distinct.push_back(size.distinctIn(each));
  relations_[name] = std::move(relation);
}

void Estimator::defineRow(const RelationName& name, size_t columns) {
  relations_[name] = {1, std::vector<double>(columns, 1), Role::CurrentRow};
}

bool Estimator::reads(const Plan& plan, Role role) const {
  return std::ranges::any_of(plan.freeRelations(), [&](const RelationName& name) {
    return relations_.at(name).role == role;
  });
}

Estimator::Known& Estimator::known(const Plan& plan) {
  if (const auto found = known_.find(plan.identity()); found != known_.end()) return found->second;
  Size computed = std::visit(SizeOf{*this}, plan.node());
  Size size{computed.rows};
  for (const Column& each : plan.schema()) {
    size.distinct[each.name] = std::min(computed.distinctIn(each.name), std::max(1.0, size.rows));
  }
  return known_.emplace(plan.identity(), Known{plan, std::move(size)}).first->second;
}

const Size& Estimator::size(const Plan& plan) { return known(plan).size; }

Size Estimator::sizeOfJoin(const std::vector<Plan>& inputs, bool sampled) {
  Size joined;
  std::map<Var, const Plan*> firstWith;
  for (const Plan& input : inputs) {
    const Size& next = size(input);
    joined.rows = std::min(kLargest, joined.rows * next.rows);
    for (const Column& each : input.schema()) {
      const double own = next.distinctIn(each.name);
      const auto [shared, isNew] = joined.distinct.emplace(each.name, own);
      const Plan* first = firstWith.emplace(each.name, &input).first->second;
      if (!isNew) joined.rows /= std::max(shared->second, own);
      if (!isNew && sampled) joined.rows *= skew(*first, input, each.name);
      shared->second = std::min(shared->second, own);
    }
  }
  return joined;
}

bool Estimator::deservesSamples(const std::vector<Plan>& inputs) {
  const auto isLarge = [&](const Plan& input) { return size(input).rows >= kRowsWorthSampling; };
  const auto large = std::ranges::count_if(inputs, isLarge);
  return large == std::ssize(inputs) ||
         (large > 1 && sizeOfJoin(inputs, false).rows >= kRowsWorthSampling);
}

double Estimator::skew(const Plan& first, const Plan& second, const Var& column) {
  const std::optional<Overlap> overlap = sampler_.overlap(first, second, column);
  if (!overlap) return 1;
  const Size& one = size(first);
  const Size& other = size(second);
  const double even =
      one.rows * other.rows / std::max(one.distinctIn(column), other.distinctIn(column));
  const double factor = overlap->rows / std::max(even, 1.0);
  return factor > kSamplingNoise || factor < 1 / kSamplingNoise ? factor : 1;
}

double Estimator::matchedShare(const Plan& plan, const Plan& other, const Var& column) {
  if (const auto overlap = sampler_.overlap(plan, other, column)) return overlap->matched.front();
  return std::min(1.0, size(other).distinctIn(column) / size(plan).distinctIn(column));
}

bool Estimator::fitsArray(const Plan& plan, const Var& column) {
  constexpr double kMostIdsPerTerm = 16;
  if (plan.schema().typeOf(column) != CellType{}) return false;
  return std::ranges::any_of(scansBehind(plan, column), [&](const Scan& scan) {
    const std::optional<double> ids = sampler_.spread(Plan(scan), column);
    return ids && *ids <= kMostIdsPerTerm * size(plan).distinctIn(column);
  });
}

Size Estimator::sizeOfMember(const Fixpoint& fixpoint, const Member& member) {
  // The steps are judged on the seeds, and the scans in them bound what a column can come to hold.
  for (const Member& each : fixpoint.members) {
    Size seed = size(each.seed);
    seed.rows = std::max(1.0, seed.rows);
    if (!relations_.contains(each.relation.name) || &each == &member)
      define(each.relation.name, seed, each.columns, Role::Stored);
  }
  Size grown = size(member.seed);
  const Size step = size(member.step);
  double domain = 1;
  forEachPlan(member.step, [&](const Plan& part) {
    if (!isLeaf(part) || !std::ranges::includes(member.step.freeRelations(), part.freeRelations()))
      return;
    for (const auto& [name, count] : size(part).distinct) domain = std::max(domain, count);
  });

  double groups = 1;
  double reachable = 1;
  for (size_t i = 0; i < member.columns.size(); ++i) {
    const Var& name = member.columns[i];
    if (copies(member.step, name, member.relation.name, i)) {
      groups *= grown.distinctIn(name);
    } else {
      grown.distinct[name] = std::max(grown.distinctIn(name), domain);
      reachable = std::min(kLargest, reachable * grown.distinct[name]);
    }
  }
  const double start = std::max({grown.rows, step.rows / 4, 1.0});
  const double branching = step.rows / start;
  const double all = std::min(groups, start) * reachable;
  double rows = branching > kWideBranching ? all / 2 : start * kRowsPerNarrowSearch;
  if (const auto edges = domain >= kRowsWorthSampling ? edgesOf(fixpoint) : std::nullopt;
      edges && edges->moving.size() == 1) {
    const Var& target = member.columns[edges->moving.front()];
    if (const auto reach = sampler_.reach(edges->branches, edges->sources.front(), target)) {
      rows = std::min(groups, start) * (reach->nodes + reach->open * reachable / 2);
      // In a hierarchy the rows fall on far fewer targets than sources, so searching down costs
      // more.
      grown.distinct[target] = std::max(size(member.seed).distinctIn(target),
                                        size(unionOf(edges->branches)).distinctIn(target));
    }
  }
  if (fixpoint.maxRounds)
    rows = std::min(
        rows, start * std::pow(1 + branching, std::min<double>(fixpoint.maxRounds->rounds, 30)));
  grown.rows = std::clamp(std::min(rows, all), grown.rows, std::max(grown.rows, kLargest));
  return grown;
}

double Estimator::selectivity(const Expr& condition) {
  double fraction = 1;
  for (const Expr& conjunct : conjunctsOf(condition)) {
    const bool isEquality = conjunct.argumentsOf(Function::SameTerm) ||
                            conjunct.argumentsOf(Function::Equal) ||
                            conjunct.argumentsOf(Function::TotalEqual);
    const bool rarelyFails =
        conjunct.argumentsOf(Function::Not) || conjunct.argumentsOf(Function::PathCanGrow) ||
        conjunct.argumentsOf(Function::Bound) || conjunct.argumentsOf(Function::IsIri);
    fraction *= isEquality ? 0.05 : rarelyFails ? 0.95 : 0.5;
  }
  return fraction;
}

double Estimator::cost(const Plan& plan, const VarSet& given) {
  const VarSet bound = within(given, plan);
  Known& entry = known(plan);
  if (const auto found = entry.costs.find(bound); found != entry.costs.end()) return found->second;
  return entry.costs[bound] = std::min(kLargest, computeCost(plan, bound));
}

double Estimator::computeCost(const Plan& plan, const VarSet& given) {
  const double rows = size(plan).rowsPer(given);
  if (isLeaf(plan)) return kLookupCost + rows;
  if (const auto* joined = plan.getIf<Join>())
    return orderJoin(joined->inputs, {}, given, 1, *this).cost;
  if (const auto* fixpoint = plan.getIf<Fixpoint>()) return costOfFixpoint(*fixpoint, given);
  if (const auto* applied = plan.getIf<Apply>()) {
    return cost(applied->input, given) +
           size(applied->input).rowsPer(within(given, applied->input)) *
               (kLookupCost + size(applied->body).rows);
  }
  // What is computed once whatever the bindings costs each further call a look-up only.
  if (plan.getIf<Aggregate>() || plan.getIf<Order>() || plan.getIf<Slice>())
    return kLookupCost + rows;
  if (plan.getIf<Let>() || plan.getIf<Loop>()) return cost(*bodyOf(plan), given);
  double sum = 0;
  if (const auto* unique = plan.getIf<Distinct>(); unique && !isLeaf(unique->input)) {
    const double inTable = rows > kRowsInCache ? kCostInLargeTable : kLookupCost;
    sum = (given.empty() ? inTable : 1) * size(unique->input).rowsPer(given);
  }
  for (const Plan& child : childrenOf(plan.node())) sum += cost(child, given);
  return sum;
}

double Estimator::costOfFixpoint(const Fixpoint& fixpoint, const VarSet& given) {
  const Read* read = soleRead(fixpoint);
  const auto form = read ? linearForm(fixpoint) : std::nullopt;
  if (!form) return cost(fixpoint.body, given);
  const Member& member = fixpoint.members.front();
  const bool reversed = reversedFor(fixpoint, given).has_value();
  VarSet fixed;
  for (size_t i = 0; i < member.columns.size(); ++i) {
    const auto* name = std::get_if<Var>(&read->operands[i]);
    const bool isKnown =
        name ? given.contains(*name) : std::holds_alternative<Term>(read->operands[i]);
    if (isKnown && (form->stable[i] || reversed)) fixed.insert(member.columns[i]);
  }
  const double perRow =
      kLookupCost + size(member.step).rows / std::max(1.0, size(member.seed).rows);
  return cost(member.seed, fixed) + sizeOfMember(fixpoint, member).rowsPer(fixed) * perRow;
}

std::optional<Plan> Estimator::reversedFor(const Fixpoint& fixpoint, const VarSet& given) {
  const Read* read = soleRead(fixpoint);
  const auto reversal = read && !given.empty() ? reverse(fixpoint) : std::nullopt;
  if (!reversal) return std::nullopt;
  const auto isGiven = [&](size_t position) {
    const auto* name = std::get_if<Var>(&read->operands[position]);
    return name ? given.contains(*name) : std::holds_alternative<Term>(read->operands[position]);
  };
  return reversal->helps(isGiven) ? std::optional(reversal->plan) : std::nullopt;
}

Access Estimator::access(const Plan& plan, const VarSet& given, double calls) {
  const double lateral = calls * cost(plan, given);
  if (isLeaf(plan) || reads(plan, Role::CurrentRow) || mustStream(plan)) return {lateral, false};
  const Size& whole = size(plan);
  const double stored = cost(plan, {}) + kIndexingCost * whole.rows +
                        calls * (kLookupCost + whole.rowsPer(within(given, plan)));
  // Without bindings to pass in, a second call would only repeat the first, so one must be certain.
  const bool repeats = given.empty() && calls > 1;
  return stored < lateral || repeats ? Access{stored, true} : Access{lateral, false};
}

}  // namespace trivium::plan
