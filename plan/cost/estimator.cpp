#include "plan/cost/estimator.h"

#include <algorithm>
#include <cmath>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

namespace {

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
  for (const Var& name : columns) product *= size.distinctIn(name);
  return std::min(product, Guesses().mostRows);
}

}  // namespace

double Size::distinctIn(const Var& column) const {
  const auto found = distinct.find(column);
  return std::max(1.0, found == distinct.end() ? rows : found->second);
}

double Size::rowsPer(const VarSet& given) const {
  return rows / combinations(*this, {given.begin(), given.end()});
}

Size Size::atMost(double limit) const {
  Size smaller{std::min(rows, limit), distinct};
  for (auto& [name, count] : smaller.distinct) count = std::min(count, limit);
  return smaller;
}

struct Estimator::SizeOf {
  Estimator& estimator;
  const Plan& whole;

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
    if (const std::optional<double> share = estimator.statistics_.shareMatching(op)) {
      size.rows *= *share;
      return size;
    }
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
    size.rows *= estimator.selectivity(op.condition);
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
    size.rows *= estimator.costs_.guesses.pathLength;
    return size;
  }
  Size operator()(const External& op) const { return of(op.input); }
  Size operator()(const Apply& op) const {
    Size size = of(op.input);
    estimator.defineRow(op.row, op.passed.size());
    const double matches = of(op.body).rows;
    if (op.kind == ApplyKind::Optional) size.rows *= std::max(1.0, matches);
    if (op.kind == ApplyKind::Semi || op.kind == ApplyKind::Anti)
      size.rows *= estimator.costs_.guesses.condition;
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
    estimator.define(op.name, of(op.value), op.columns);
    return of(op.body);
  }
  Size operator()(const Fixpoint& op) const {
    for (const Member& member : op.members) {
      const Size size = estimator.sizeOfMember(whole, member);
      estimator.define(member.relation.name, size, member.columns);
    }
    return of(op.body);
  }
  Size operator()(const Loop& op) const {
    const std::vector<Size> sizes = estimator.sizesOfCarried(op);
    for (size_t i = 0; i < sizes.size(); ++i)
      estimator.define(op.carried[i].relation.name, sizes[i], op.carried[i].columns);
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

const Size& Estimator::size(const Plan& plan) {
  if (const auto found = known_.find(plan.identity()); found != known_.end())
    return found->second.size;
  const Size computed = std::visit(SizeOf{*this, plan}, plan.node());
  Size size{computed.rows};
  for (const Column& each : plan.schema()) {
    size.distinct[each.name] = std::min(computed.distinctIn(each.name), std::max(1.0, size.rows));
  }
  return known_.emplace(plan.identity(), Known{plan, std::move(size)}).first->second.size;
}

Size Estimator::sizeOfJoin(const std::vector<Plan>& inputs, bool sampled) {
  Size joined;
  std::map<Var, const Plan*> firstWith;
  for (const Plan& input : inputs) {
    const Size& next = size(input);
    joined.rows = std::min(costs_.guesses.mostRows, joined.rows * next.rows);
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
  const auto isLarge = [&](const Plan& input) {
    return size(input).rows >= costs_.thresholds.worthSampling;
  };
  const auto large = std::ranges::count_if(inputs, isLarge);
  return large == std::ssize(inputs) ||
         (large > 1 && sizeOfJoin(inputs, false).rows >= costs_.thresholds.worthSampling);
}

double Estimator::skew(const Plan& first, const Plan& second, const Var& column) {
  const std::optional<Overlap> overlap = sampler_.overlap(first, second, column);
  if (!overlap) return 1;
  const Size& one = size(first);
  const Size& other = size(second);
  const double even =
      one.rows * other.rows / std::max(one.distinctIn(column), other.distinctIn(column));
  const double factor = overlap->rows / std::max(even, 1.0);
  const double noise = costs_.ratios.samplingNoise;
  return factor > noise || factor < 1 / noise ? factor : 1;
}

double Estimator::crowding(const Plan& read, const VarSet& keys) {
  const Read& op = *read.getIf<Read>();
  std::vector<size_t> positions;
  for (size_t i = 0; i < op.operands.size(); ++i) {
    const auto* name = std::get_if<Var>(&op.operands[i]);
    if (name && keys.contains(*name)) positions.push_back(i);
  }
  const auto [entry, isNew] = crowdings_.try_emplace({op.relation.name, positions}, 1);
  const RelationSize& relation = relations_.at(op.relation.name);
  if (!isNew || relation.rows < costs_.thresholds.smallRelation) return entry->second;
  double combinations = 1;
  for (const size_t position : positions) combinations *= relation.distinct[position];
  const double mean = std::max(1.0, relation.rows / combinations);
  // The terms that are looked up are drawn neither evenly nor as the relation's own rows are.
  const double alike = statistics_.rowsAlike(op.relation.name, positions).value_or(mean);
  return entry->second = std::sqrt(std::max(1.0, alike / mean));
}

double Estimator::matchedShare(const Plan& plan, const Plan& other, const Var& column) {
  if (const auto overlap = sampler_.overlap(plan, other, column)) return overlap->matched.front();
  return std::min(1.0, size(other).distinctIn(column) / size(plan).distinctIn(column));
}

bool Estimator::fitsArray(const Plan& plan, const Var& column) {
  if (plan.schema().typeOf(column) != CellType{}) return false;
  return std::ranges::any_of(scansBehind(plan, column), [&](const Scan& scan) {
    const std::optional<double> ids = sampler_.spread(Plan(scan), column);
    return ids && *ids <= costs_.ratios.idsPerTerm * size(plan).distinctIn(column);
  });
}

Size Estimator::sizeOfMember(const Plan& fixpoint, const Member& member) {
  const Fixpoint& op = *fixpoint.getIf<Fixpoint>();
  // The steps are judged on the seeds, and the scans in them bound what a column can come to hold.
  for (const Member& each : op.members) {
    Size seed = size(each.seed);
    seed.rows = std::max(1.0, seed.rows);
    if (!relations_.contains(each.relation.name) || &each == &member)
      define(each.relation.name, seed, each.columns);
  }
  Size grown = size(member.seed);
  const Size step = size(member.step);
  double domain = 1;
  // Such as the states of an automaton.
  std::map<Var, double> listed;
  forEachPlan(member.step, [&](const Plan& part) {
    if (const auto* values = part.getIf<Values>()) {
      for (const Var& name : values->columns)
        listed[name] += static_cast<double>(values->rows.size());
    }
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
      grown.distinct[name] =
          std::max(grown.distinctIn(name), listed.contains(name) ? listed[name] : domain);
      if (i < member.keyColumns())
        reachable = std::min(costs_.guesses.mostRows, reachable * grown.distinct[name]);
    }
  }
  const double start = std::max({grown.rows, step.rows / 4, 1.0});
  const double branching = step.rows / start;
  const double all = std::min(groups, start) * reachable;
  double rows =
      branching > costs_.ratios.narrowStep ? all / 2 : start * costs_.guesses.narrowSearch;
  if (domain >= costs_.thresholds.worthSampling && properties_.edges(fixpoint) &&
      properties_.edges(fixpoint)->moving.size() == 1) {
    const std::optional<Edges>& edges = properties_.edges(fixpoint);
    const Var& target = member.columns[edges->moving.front()];
    if (const auto reach = sampler_.reach(edges->branches, edges->sources.front(), target)) {
      rows = std::min(groups, start) * (reach->nodes + reach->open * reachable / 2);
      // In a hierarchy the rows fall on far fewer targets than sources, so searching down costs
      // more.
      grown.distinct[target] = std::max(size(member.seed).distinctIn(target),
                                        size(unionOf(edges->branches)).distinctIn(target));
    }
  }
  if (op.maxRounds)
    rows =
        std::min(rows, start * std::pow(1 + branching, std::min<double>(op.maxRounds->rounds, 30)));
  grown.rows =
      std::clamp(std::min(rows, all), grown.rows, std::max(grown.rows, costs_.guesses.mostRows));
  return grown;
}

double Estimator::selectivity(const Expr& condition) const {
  const Guesses& guess = costs_.guesses;
  double fraction = 1;
  for (const Expr& conjunct : conjunctsOf(condition)) {
    if (conjunct.argumentsOf(Function::IsBlank)) {
      fraction *= guess.blank;
      continue;
    }
    const bool isEquality = conjunct.argumentsOf(Function::SameTerm) ||
                            conjunct.argumentsOf(Function::Equal) ||
                            conjunct.argumentsOf(Function::TotalEqual);
    const bool rarelyFails =
        conjunct.argumentsOf(Function::Not) || conjunct.argumentsOf(Function::PathCanGrow) ||
        conjunct.argumentsOf(Function::Bound) || conjunct.argumentsOf(Function::IsIri) ||
        conjunct.argumentsOf(Function::IsNode);
    fraction *= isEquality ? guess.equality : rarelyFails ? guess.rarelyFails : guess.condition;
  }
  return fraction;
}

}  // namespace trivium::plan
