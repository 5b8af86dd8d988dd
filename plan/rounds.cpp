#include <algorithm>
#include <utility>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/planner.h"
#include "plan/registers.h"

namespace trivium::plan {

using namespace ir;

namespace {

constexpr size_t kMostAlternatives = 16;

/// The columns of a growing relation, by position. It starts with two terms, if need be with
/// padding: the first is its key, and the second can mark a free slot.
std::pair<std::vector<uint32_t>, Layout> arrange(const Relation& relation) {
  std::vector<uint32_t> columns(relation.cells.size());
  Layout layout;
  const auto place = [&](bool terms) {
    for (size_t i = 0; i < columns.size(); ++i) {
      if ((relation.cells[i].type == Type::Term) != terms) continue;
      columns[i] = layout.size();
      layout.push_back(relation.cells[i].type);
    }
  };
  place(true);
  layout.resize(std::max<size_t>(layout.size(), 2), Type::Term);
  place(false);
  return {columns, layout};
}

/// Plans whose union is `plan`.
std::vector<Plan> alternativesOf(const Plan& plan) {
  std::vector<Plan> all;
  if (const auto* branches = plan.getIf<Union>()) {
    for (const Plan& input : branches->inputs) {
      for (const Plan& each : alternativesOf(input))
        all.push_back(project(each, plan.schema().names()));
    }
  } else if (plan.getIf<Project>() || plan.getIf<Filter>() || plan.getIf<Extend>()) {
    for (const Plan& each : alternativesOf(childrenOf(plan.node()).front()))
      all.push_back(mapChildren(plan, [&](const Plan& /*input*/) { return each; }));
  }
  return all.empty() || all.size() > kMostAlternatives ? std::vector{plan} : all;
}

bool binds(const Operator& op, const Expr& cell) {
  return std::holds_alternative<Lookup>(op) && cell.getIf<Var>() &&
         registersSetBy(op).contains(*cell.getIf<Var>());
}

/// Swaps the loop over the key with that over the value, if it lies within that and need not.
void putKeyOutside(Chain& chain, const Expr& key, const Expr& value) {
  for (size_t inner = 2; inner < chain.size(); ++inner) {
    if (!binds(chain[inner], key) || !binds(chain[inner - 1], value)) continue;
    const VarSet bound = registersSetBy(chain[inner - 1]);
    const VarSet needed = registersNeededBy({&chain[inner], 1});
    if (std::ranges::any_of(needed, [&](const Register& name) { return bound.contains(name); }))
      return;
    std::swap(chain[inner - 1], chain[inner]);
    chain[inner - 1].expectedRuns = chain[inner].expectedRuns;
    chain[inner].expectedRuns *= std::get<Lookup>(chain[inner - 1]).estimatedRows;
    return;
  }
}

/// Adds a Unite, if the last loop only copies one list of some Pairs.
void uniteWholeLists(Chain& chain, const Append& append, const std::vector<Resource>& resources) {
  if (chain.size() < 2 || !binds(chain.back(), append.row[1]) || binds(chain.back(), append.row[0]))
    return;
  const Lookup copy = std::get<Lookup>(chain.back());
  if (copy.keys.size() == 1 && originalOf(resources, copy.source).is<resource::Pairs>() &&
      !resources[copy.source].is<resource::Regrouped>())
    chain.insert(chain.end() - 1,
                 Unite{append.target, append.row[0], copy.source, copy.keys.front()});
}

}  // namespace

std::optional<Bound> Planner::boundOf(const Fixpoint& op) {
  if (!op.maxRounds) return std::nullopt;
  Bound bound{op.maxRounds->rounds, op.maxRounds->roundsInSeed};
  if (const auto& warning = op.maxRounds->warning)
    bound.warning = assembler_.addResource({resource::Warning{*warning}});
  return bound;
}

void Planner::planRounds(const Fixpoint& op, size_t depth, bool asFrontier) {
  Rounds rounds{.bound = boundOf(op)};
  std::vector<Stored*> targets;
  std::vector<StepParts> steps;
  std::vector<Size> sizes;
  for (const Member& member : op.members) {
    const auto [columns, layout] = arrange(member.relation);
    Resource relation{resource::Growing{member.keyed}, layout};
    if (layout.size() == 2) relation.kind = resource::Pairs{};
    if (asFrontier) relation = {resource::Frontier{}, {Type::Term}};
    const ResourceId growing = assembler_.addResource(relation);
    assembler_.name(growing, member.relation.name);
    sizes.push_back(estimator_.sizeOfMember(op, member));
    targets.push_back(&addStored(growing, member.relation.cells, depth, sizes.back().rows));
    targets.back()->columns = columns;
    rounds.members.push_back(growing);
    if (depth > 0) assembler_.addStep(depth, Reset{growing});

    steps.push_back(splitStep(member, memberNames(op)));
    propose(member.seed, member, *targets.back(), depth);
    for (const Plan& rows : steps.back().invariant) {
      // Where rounds can be told apart, these rows belong to the first and not to the seed.
      if (op.maxRounds || std::ranges::any_of(op.members, &Member::keyed)) {
        steps.back().whole.push_back(rows);
      } else {
        propose(rows, member, *targets.back(), depth);
      }
    }
  }

  assembler_.openBlock();
  const size_t inner = assembler_.depth();
  for (size_t i = 0; i < op.members.size(); ++i) {
    const Member& member = op.members[i];
    Stored& whole = stored_.emplace_back(*targets[i]);
    whole.depth = inner;
    Stored& delta = stored_.emplace_back(whole);
    whole.finishedEachRound = &rounds.members;
    const Layout layout = assembler_.resource(whole.resource).layout;
    delta.resource = assembler_.addResource({resource::Delta{whole.resource}, layout});
    sources_.insert_or_assign(member.relation.name, &whole);
    sources_.insert_or_assign(deltaOf(member.relation.name), &delta);
    estimator_.define(member.relation.name, sizes[i], member.columns, Role::Stored);
    estimator_.define(deltaOf(member.relation.name), sizes[i], member.columns, Role::Delta);
  }
  for (size_t i = 0; i < op.members.size(); ++i) {
    for (const Plan& rows : steps[i].incremental) {
      for (const Plan& rule : alternativesOf(rows))
        proposeBySize(rule, op, sizes, op.members[i], *targets[i]);
    }
    for (const Plan& rows : steps[i].whole) propose(rows, op.members[i], *targets[i], inner);
  }
  rounds.body = assembler_.closeBlock();

  const std::vector<ResourceId> regrouped(rounds.members.begin() + std::ssize(op.members),
                                          rounds.members.end());
  assembler_.addStep(depth, std::move(rounds));
  for (const ResourceId copy : regrouped) assembler_.addStep(depth, Reset{copy});
  for (size_t i = 0; i < op.members.size(); ++i)
    sources_.insert_or_assign(op.members[i].relation.name, targets[i]);
}

void Planner::propose(const Plan& rows, const Member& member, const Stored& target, size_t depth) {
  if (member.columns.size() != 2 || !assembler_.resource(target.resource).is<resource::Pairs>())
    return proposeInOnePipeline(rows, member, target, depth);
  for (const Plan& rule : alternativesOf(rows)) {
    const VarSet head(member.columns.begin(), member.columns.end());
    proposeInOnePipeline(groupedBy(rule, member.columns.front(), head), member, target, depth);
  }
}

void Planner::proposeInOnePipeline(const Plan& rows, const Member& member, const Stored& target,
                                   size_t depth) {
  if (isNothing(rows)) return;
  const Resource into = assembler_.resource(target.resource);
  Request request{.endsPipeline = true};
  if (into.is<resource::Pairs>() && !member.columns.empty())
    request.together = {member.columns.front()};
  Flow flow;
  const Bindings row = emit(rows, flow, request);
  Append append{target.resource, std::vector(into.layout.size(), unbound())};
  for (size_t i = 0; i < member.columns.size(); ++i)
    append.row[target.columns[i]] = cellOf(row, member.columns[i]);

  if (!into.is<resource::Growing>() && !isSettledTerm(append.row.back())) {
    // A bitmap has no bit for a term that is yet to be made, so the rows wait in a table.
    const ResourceId table = assembler_.addResource({resource::Table{}, into.layout});
    Lookup all{.source = table, .estimatedRows = flow.rows};
    flow.add(Append{table, append.row});
    assembler_.addPipeline(depth, std::exchange(flow, {}));
    assembler_.addStep(depth, Finish{table});
    for (Expr& cell : append.row)
      cell = column(all.outputs.emplace_back(assembler_.addRegister("cell", {Type::Term, true})));
    flow.add(std::move(all));
  } else if (into.is<resource::Pairs>()) {
    putKeyOutside(flow.chain, append.row[0], append.row[1]);
    uniteWholeLists(flow.chain, append, assembler_.resources());
  }
  flow.add(std::move(append));
  assembler_.addPipeline(depth, std::move(flow));
}

}  // namespace trivium::plan
