#include <fmt/core.h>

#include <algorithm>

#include "codegen/sql/translator.h"
#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::sql {

using namespace ir;

namespace {

/// Spark's time for planning a query grows faster than the query.
constexpr uint64_t kMostComposedRounds = 12;

std::vector<Kind> kindsOf(const Relation& relation) {
  std::vector<Kind> kinds;
  kinds.reserve(relation.cells.size());
  for (const CellType cell : relation.cells) kinds.push_back(kindOf(cell.type));
  return kinds;
}

/// The Filter, Extend and Project operators at the top of a plan, and then what is below them.
std::vector<Plan> spineOf(const Plan& plan) {
  std::vector<Plan> spine = {plan};
  while (spine.back().getIf<Filter>() || spine.back().getIf<Extend>() ||
         spine.back().getIf<Project>())
    spine.push_back(childrenOf(spine.back().node()).front());
  return spine;
}

std::optional<Expr> valueOf(const Var& name, const std::vector<Plan>& spine) {
  for (const Plan& each : spine) {
    if (const auto* op = each.getIf<Extend>(); op && op->column == name) return op->value;
  }
  return std::nullopt;
}

/// Where the rows count their own steps from zero, as those of RDFPath's repetitions do.
std::optional<uint64_t> boundOfCounter(const Member& member) {
  const std::vector<Plan> step = spineOf(member.step);
  for (size_t i = 0; i < member.columns.size(); ++i) {
    const std::optional<Expr> next = valueOf(member.columns[i], step);
    const auto* old = next ? next->argumentsOf(Function::Successor) : nullptr;
    const Var* counter = old ? old->front().getIf<Var>() : nullptr;
    if (!counter || valueOf(*counter, step) ||
        !copies(step.back(), *counter, member.relation.name, i) ||
        valueOf(member.columns[i], spineOf(member.seed)) != integer(0))
      continue;
    for (uint64_t last = 0; last <= kMostComposedRounds; ++last) {
      const Expr goesOn = negation(sameTerm(column(*counter), integer(last)));
      if (std::ranges::any_of(step, [&](const Plan& each) {
            return each.getIf<Filter>() &&
                   std::ranges::count(conjunctsOf(each.getIf<Filter>()->condition), goesOn) > 0;
          }))
        return last;
    }
  }
  return std::nullopt;
}

/// A few rounds as one nested plan. With one read in the step, its size is linear in their number.
std::optional<Plan> unrolled(const Fixpoint& op) {
  if (op.maxRounds && op.maxRounds->warning) return std::nullopt;
  const Member& member = op.members.front();
  const RelationName& name = member.relation.name;
  const std::optional<uint64_t> rounds =
      op.maxRounds ? op.maxRounds->rounds : boundOfCounter(member);
  if (!rounds || *rounds > kMostComposedRounds || !linearForm(op) ||
      readsOf(member.step, name).size() > 1 || mayVary(member.seed) || mayVary(member.step))
    return std::nullopt;
  const Plan seed = project(member.seed, member.columns);
  Plan rows = distinct(seed);
  for (uint64_t round = 0; round < *rounds; ++round)
    rows = distinct(unionOf(
        {seed, project(inlined({name, member.columns, rows, member.step}), member.columns)}));
  const Let let{name, member.columns, rows, op.body};
  return readsOf(op.body, name).size() == 1 ? inlined(let) : Plan(let);
}

}  // namespace

std::string Translator::newRows(const Plan& rows, const Member& member, bool derivesOnce,
                                bool isSeed) {
  if (member.keyed && member.keyed->rule != Keeping::Rule::LeastPath) {
    throw Error({.message = "a recursion that keeps a best or a chosen row does not run on Spark"});
  }
  const std::vector<Kind> kinds = kindsOf(member.relation);
  if (derivesOnce && !member.keyed) return filling(rows, member.columns, kinds);
  std::vector<Var> keys = member.columns;
  Plan proposed = project(rows, member.columns);
  if (member.keyed) {
    const Var path = freshName("path");
    keys.pop_back();
    proposed = Plan(Aggregate{rename(proposed, {{member.columns.back(), path}}),
                              keys,
                              {{member.columns.back(), Reducer::Min, path}}});
  }
  std::string statement = filling(proposed, member.columns, kinds, !member.keyed);
  if (isSeed) return statement;
  std::vector<std::string> same;
  same.reserve(keys.size());
  for (size_t i = 0; i < keys.size(); ++i)
    same.push_back(fmt::format("found.{0} {1} known.{0}", columnName(i),
                               member.relation.cells[i].nullable ? "<=>" : "="));
  return fmt::format("SELECT * FROM {} found\nLEFT ANTI JOIN {} known ON {}",
                     parenthesized(statement), relations_.at(member.relation.name).table,
                     allOf(same));
}

Rounds Translator::roundsFor(const Fixpoint& op, size_t depth, std::string reason) {
  Rounds rounds{.reason = std::move(reason)};
  if (op.maxRounds) rounds.maxRounds = op.maxRounds->rounds;
  if (op.maxRounds && op.maxRounds->warning) rounds.warning = render(*op.maxRounds->warning);
  for (const Member& member : op.members) {
    const std::string table = newName(member.relation.name);
    rounds.members.push_back(
        {table, table + "_new", newRows(member.seed, member, op.derivesOnce, true)});
  }
  for (size_t i = 0; i < op.members.size(); ++i) {
    const Relation& relation = op.members[i].relation;
    relations_[relation.name] = {rounds.members[i].table, kindsOf(relation), blocks_.size()};
    relations_[deltaOf(relation.name)] = {rounds.members[i].delta, kindsOf(relation),
                                          blocks_.size()};
  }
  blocks_.emplace_back();
  for (size_t i = 0; i < op.members.size(); ++i) {
    const Member& member = op.members[i];
    StepParts parts = splitStep(member, memberNames(op));
    const bool derivesOnce = op.derivesOnce && parts.whole.empty();
    std::vector<Plan> rules = std::move(parts.incremental);
    rules.insert(rules.end(), parts.whole.begin(), parts.whole.end());
    rounds.members[i].step = newRows(rules.empty() ? nothing(member.step.schema()) : unionOf(rules),
                                     member, derivesOnce, false);
    if (parts.invariant.empty()) continue;
    rules.insert(rules.end(), parts.invariant.begin(), parts.invariant.end());
    rounds.members[i].firstStep = newRows(unionOf(rules), member, derivesOnce, false);
  }
  rounds.body = std::move(blocks_.back());
  blocks_.pop_back();
  for (const Member& member : op.members) relations_.at(member.relation.name).depth = depth;
  return rounds;
}

Select Translator::emit(const Fixpoint& op, const Plan& plan) {
  if (const auto composed = options_.chain == SqlChain::Composed ? unrolled(op) : std::nullopt)
    return emit(*composed);
  if (std::optional<std::string> obstacle = obstacleToSearch(op)) {
    const size_t depth = depthOf(Plan(Fixpoint{op.members, op.maxRounds, unit()}));
    Rounds rounds = roundsFor(op, depth, *std::move(obstacle));
    blocks_[depth].emplace_back(std::move(rounds));
    return emit(op.body);
  }
  if (soleRead(op)) return emit(search(plan));
  const Member& member = op.members.front();
  const Plan all = search(Plan(
      Fixpoint{op.members, op.maxRounds, read(member.relation, member.columns), op.derivesOnce}));
  return emit(inlined({member.relation.name, member.columns, all, op.body}));
}

Select Translator::emit(const Loop& op, const Plan& plan) {
  const size_t depth = depthOf(plan);
  const size_t inner = blocks_.size();
  Passes passes{.label = op.label, .maxPasses = op.maxPasses};
  for (const Carried& each : op.carried)
    passes.carried.push_back(
        {newName(each.relation.name), filling(each.initial, each.columns, kindsOf(each.relation))});
  for (size_t i = 0; i < op.carried.size(); ++i)
    relations_[op.carried[i].relation.name] = {passes.carried[i].table,
                                               kindsOf(op.carried[i].relation), inner};
  if (op.watched) passes.watched = passes.carried[*op.watched].table;

  blocks_.emplace_back();
  loops_.push_back({op, passes, inner});
  emit(op.pass);
  loops_.pop_back();
  passes.body = std::move(blocks_.back());
  blocks_.pop_back();
  blocks_[depth].emplace_back(std::move(passes));
  for (const Carried& each : op.carried) relations_.at(each.relation.name).depth = depth;
  return emit(op.body);
}

Select Translator::emit(const Next& op, const Plan& /*plan*/) {
  const OpenLoop loop = loops_.back();
  for (size_t i = 0; i < op.replacements.size(); ++i) {
    const auto& [columns, value] = op.replacements[i];
    const Relation& relation = loop.op.carried[i].relation;
    const auto* same = value.getIf<Read>();
    if (same && same->relation.name == relation.name &&
        same->operands == std::vector<Operand>(columns.begin(), columns.end()))
      continue;
    loop.passes.carried[i].next = filling(value, columns, kindsOf(relation));
  }
  if (!isUnit(op.goesOn)) loop.passes.goesOn = filling(op.goesOn, {}, {});
  return {};
}

}  // namespace trivium::sql
