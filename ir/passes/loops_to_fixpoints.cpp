// A loop evaluates each pass whole. One whose pass only adds rows to a set, or only improves the
// best value of each key, is a fixpoint, whose rounds start from what the round before has changed.

#include <algorithm>
#include <map>

#include "ir/analysis/best_values.h"
#include "ir/analysis/loop.h"
#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/rename.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

using Lets = std::map<RelationName, Let>;

/// Plans whose rows together are the same set as those of `plan`. It looks into the `lets`.
std::vector<Plan> sourcesOfSet(const Plan& plan, const Lets& lets = {}) {
  if (const auto* op = plan.getIf<Distinct>()) return sourcesOfSet(op->input, lets);
  if (const auto* read = plan.getIf<Read>(); read && lets.contains(read->relation.name)) {
    const Let& let = lets.at(read->relation.name);
    return sourcesOfSet(instantiate(let.value, let.columns, read->operands), lets);
  }
  std::vector<Plan> sources;
  if (plan.getIf<Union>()) {
    for (const Plan& branch : branchesOf(plan)) {
      for (const Plan& each : sourcesOfSet(branch, lets))
        sources.push_back(project(each, plan.schema().names()));
    }
  } else if (plan.getIf<Project>() || plan.getIf<Extend>() || plan.getIf<Filter>()) {
    for (const Plan& each : sourcesOfSet(childrenOf(plan.node()).front(), lets))
      sources.push_back(mapChildren(plan, [&](const Plan& /*input*/) { return each; }));
  } else if (!isNothing(plan)) {
    sources.push_back(plan);
  }
  return sources;
}

/// Whether each of its rows follows from single rows of the relation, and never from their lack.
bool onlyGainsBy(const Plan& plan, const RelationName& name) {
  if (!plan.reads(name) || plan.getIf<Read>()) return true;
  if (const auto* op = plan.getIf<Apply>())
    return !op->body.reads(name) && onlyGainsBy(op->input, name);
  return (plan.getIf<Join>() || plan.getIf<Union>() || plan.getIf<Filter>() ||
          plan.getIf<Extend>() || plan.getIf<Project>() || plan.getIf<Distinct>()) &&
         std::ranges::all_of(childrenOf(plan.node()),
                             [&](const Plan& child) { return onlyGainsBy(child, name); });
}

/// A loop that carries one relation, with all of its plans under the same column names.
class Iteration {
 public:
  Iteration(const Loop& op, const Plan& next, std::vector<Var> columns)
      : op_(op),
        carried_(op.carried.front().relation),
        columns_(std::move(columns)),
        initial_(instantiate(op.carried.front().initial, op.carried.front().columns,
                             {columns_.begin(), columns_.end()})),
        next_(next) {}

  std::optional<Plan> asSet(const Lets& lets) const {
    if (!isUniqueOn(next_, {columns_.begin(), columns_.end()}, {})) return std::nullopt;
    std::vector<Plan> sources = sourcesOfSet(next_);
    const bool isMonotone = onlyGainsBy(next_, carried_.name);
    const bool keepsOwnRows = dropOwnRows(sources);
    if (!keepsOwnRows && !(isMonotone && startsWithinNext(lets))) return std::nullopt;
    Member member = memberWith(columns_, sources);
    if (!keepsOwnRows && !op_.maxPasses) member.seed = nothing(initial_.schema());
    const Plan rows = read(member.relation, columns_);
    member.step = reading(member.step, rows);
    if (!splitStep(member, {member.relation.name}).whole.empty()) return std::nullopt;
    std::optional<RoundLimit> bound = op_.maxPasses;
    if (!bound && !isMonotone) bound = kEndlessRounds;
    return Plan(Fixpoint{{member}, bound, reading(op_.body, rows)});
  }

  /// Offers of rows that have not changed were all taken in an earlier pass.
  std::optional<Plan> asBestValues() const {
    const auto* op = next_.getIf<Aggregate>();
    if (!op || op->reductions.size() != 1 || !onlyGainsBy(op->input, carried_.name))
      return std::nullopt;
    const auto& [best, reducer, input, distinctOn, separator] = op->reductions.front();
    if (reducer != Reducer::Min && reducer != Reducer::Max) return std::nullopt;
    std::vector<std::pair<Var, Expr>> offers = {{best, column(*input)}};
    for (const Var& key : op->keys) offers.emplace_back(key, column(key));
    std::vector<Plan> sources = sourcesOfSet(select(op->input, offers));
    if (!dropOwnRows(sources)) return std::nullopt;

    std::vector<Var> columns = op->keys;
    columns.push_back(best);
    Member member = memberWith(columns, sources);
    const CellType& wanted = cellOf(best);
    member.relation.cells.back().type = wanted.type == Type::Integer ? Type::Integer : Type::Value;
    member.keyed = Keeping{reducer == Reducer::Min ? Keeping::Rule::Min : Keeping::Rule::Max};
    const Plan rows = read(member.relation, columns);
    const Plan asCarried = wanted.type == Type::Term ? withTermsIn(rows, best) : rows;
    const size_t position = std::ranges::find(columns_, best) - columns_.begin();
    const bool isOnlyHandedOn =
        followersOf(member.step, {{{carried_.name, position}}, reducer}).has_value();
    member.step = reading(member.step, isOnlyHandedOn ? rows : asCarried);
    std::optional<RoundLimit> bound = op_.maxPasses;
    if (!isUniqueOn(initial_, {op->keys.begin(), op->keys.end()}, {})) {
      // The first pass reads all initial rows, and not only the best.
      member.seed = share(initial_, [&](const Plan& all) { return reading(next_, all); });
      if (bound) bound = bound->afterFirst();
    }
    return Plan(Fixpoint{{member}, bound, reading(op_.body, asCarried)});
  }

 private:
  const CellType& cellOf(const Var& name) const {
    return carried_.cells[std::ranges::find(columns_, name) - columns_.begin()];
  }

  Member memberWith(const std::vector<Var>& columns, const std::vector<Plan>& sources) const {
    Relation relation{freshName(carried_.name)};
    for (const Var& name : columns) {
      const auto [type, isNullable] = cellOf(name);
      relation.cells.push_back({type == Type::Value ? Type::Term : type, isNullable});
    }
    return {relation, columns, initial_,
            sources.empty() ? nothing(next_.schema()) : unionOf(sources)};
  }

  Plan reading(const Plan& reader, const Plan& rows) const {
    return replaceReads(reader, carried_.name, [&](const Read& old) {
      return withOrigin(instantiate(rows, columns_, old.operands), old.origin);
    });
  }

  /// Whether it gives all rows of the carried relation as they are.
  bool isOwnRows(const Plan& source) const {
    Plan leaf = source;
    while (leaf.getIf<Project>() || leaf.getIf<Extend>()) leaf = childrenOf(leaf.node()).front();
    const auto* read = leaf.getIf<Read>();
    if (!read || read->relation.name != carried_.name) return false;
    for (size_t at = 0; at < columns_.size(); ++at) {
      const Var& name = columns_[at];
      const Operand& operand = read->operands[at];
      if (copies(source, name, carried_.name, at) &&
          std::ranges::count(read->operands, operand) == 1)
        continue;
      // A temporary graph often has one predicate, which its patterns spell out.
      const auto* term = std::get_if<Term>(&operand);
      if (!term || constantIn(next_, name) != *term ||
          (!isNothing(initial_) && constantIn(initial_, name) != *term))
        return false;
    }
    return true;
  }

  bool dropOwnRows(std::vector<Plan>& sources) const {
    return std::erase_if(sources, [&](const Plan& each) { return isOwnRows(each); }) > 0;
  }

  /// Whether the first pass derives all initial rows again. A monotone pass then never loses any.
  bool startsWithinNext(const Lets& lets) const {
    std::set<std::string> derived;
    for (const Plan& each : sourcesOfSet(next_, lets)) derived.insert(fingerprint(each, columns_));
    return !mayVary(initial_) &&
           std::ranges::all_of(sourcesOfSet(initial_, lets), [&](const Plan& each) {
             return derived.contains(fingerprint(each, columns_));
           });
  }

  const Loop& op_;
  const Relation& carried_;
  std::vector<Var> columns_;
  Plan initial_, next_;
};

std::optional<Plan> loopAsFixpoint(const Loop& op, const Lets& lets) {
  constexpr size_t kMostGrowth = 4;
  const Next& ending = *nextOf(op.pass);
  if (op.carried.size() != 1 || !isUnit(ending.goesOn) || (!op.watched && !op.maxPasses) ||
      mayVary(op.pass) || op.pass.makesCalls())
    return std::nullopt;
  const auto& [columns, value] = ending.replacements.front();
  Plan next = endedBy(op.pass, project(value, columns));
  while (const auto* let = next.getIf<Let>()) {
    next = inlined(*let);
    if (next.size() > kMostGrowth * op.pass.size()) return std::nullopt;
  }
  const Iteration iteration(op, next, columns);
  const std::optional<Plan> best = iteration.asBestValues();
  return best ? best : iteration.asSet(lets);
}

}  // namespace

Plan loopsToFixpoints(const Plan& plan, const PassContext& /*context*/) {
  Lets lets;
  forEachPlan(plan, [&](const Plan& part) {
    if (const auto* let = part.getIf<Let>(); let && !mayVary(let->value))
      lets.emplace(let->name, *let);
  });
  return rewriteEach<Loop>(plan, [&](const Loop& op) { return loopAsFixpoint(op, lets); });
}

}  // namespace trivium::ir
