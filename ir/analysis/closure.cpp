#include "ir/analysis/closure.h"

#include <algorithm>

#include "ir/analysis/conjunction.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/rename.h"
#include "ir/text/print.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// The operands, if they are different columns.
std::optional<std::vector<Var>> plainColumns(const Read& read) {
  std::vector<Var> names;
  for (const Operand& operand : read.operands) {
    const auto* name = std::get_if<Var>(&operand);
    if (name && std::ranges::count(names, *name) > 0) return std::nullopt;
    if (std::holds_alternative<Term>(operand)) return std::nullopt;
    names.push_back(name ? *name : freshName("unused"));
  }
  return names;
}

bool addEdges(Edges& edges, const Member& member, const Plan& branch) {
  Conjunction parts = conjunctionIn(branch);
  const auto recursive = std::ranges::find_if(
      parts.inputs, [&](const Plan& input) { return input.reads(member.relation.name); });
  const Read* read = recursive == parts.inputs.end() ? nullptr : recursive->getIf<Read>();
  const auto operands = read ? plainColumns(*read) : std::nullopt;
  if (!operands) return false;
  parts.inputs.erase(recursive);
  const Plan rest = join(parts.inputs);
  if (rest.reads(member.relation.name) || mayVary(rest)) return false;
  const auto isBound = [&](const Var& name) { return rest.schema().binds(name); };
  if (!std::ranges::all_of(columnsOf(allOf(parts.conditions)), isBound)) return false;

  Edges own;
  for (size_t i = 0; i < operands->size(); ++i) {
    const Var& old = (*operands)[i];
    if (old != member.columns[i]) {
      if (!isBound(old) || !isBound(member.columns[i]) ||
          std::ranges::count(*operands, member.columns[i]) > 0)
        return false;
      own.moving.push_back(i);
    } else if (rest.schema().has(old)) {
      if (!isBound(old)) return false;
      own.carried.push_back(i);
    } else {
      own.origins.push_back(i);
    }
  }
  if (edges.branches.empty()) {
    edges = own;
    for (size_t i = 0; i < own.moving.size(); ++i) edges.sources.push_back(freshName("from"));
  }
  if (own.moving != edges.moving || own.carried != edges.carried) return false;

  std::vector<std::pair<Var, Expr>> columns;
  for (size_t i = 0; i < own.moving.size(); ++i) {
    columns.emplace_back(edges.sources[i], column((*operands)[own.moving[i]]));
    columns.emplace_back(member.columns[own.moving[i]], column(member.columns[own.moving[i]]));
  }
  for (const size_t i : own.carried)
    columns.emplace_back(member.columns[i], column(member.columns[i]));
  edges.branches.push_back(select(parts.plan(), columns));
  return true;
}

/// Puts one more of `edges` in front of each row of `soFar`.
Plan prepend(const Plan& edges, const Plan& soFar, const std::vector<Var>& sources,
             const std::vector<Var>& targets) {
  std::map<Var, Var> edgeNames, rowNames;
  for (size_t i = 0; i < sources.size(); ++i) {
    const Var via = freshName("via");
    edgeNames.emplace(targets[i], via);
    rowNames.emplace(sources[i], via);
  }
  return join({rename(soFar, rowNames), rename(edges, edgeNames)});
}

/// The reversed fixpoint, if the seed is the edges.
std::optional<Plan> reverseClosure(const Fixpoint& original, const Edges& edges) {
  const Member& member = original.members.front();
  if (!isClosure(original, edges)) return std::nullopt;
  const size_t from = edges.origins.front();
  Fixpoint reversed = original;
  const Plan step =
      prepend(project(member.seed, member.columns), read(member.relation, member.columns),
              {member.columns[from]}, {member.columns[edges.moving.front()]});
  reversed.members.front().step = project(step, member.columns);
  return Plan(std::move(reversed));
}

/// Whether a chain of `sets`, each sharing a column with the next that is not `ignored`, has both.
bool areLinked(const Var& from, const Var& to, const std::vector<VarSet>& sets,
               const VarSet& ignored) {
  VarSet reached = {from};
  for (size_t before = 0; before != reached.size();) {
    before = reached.size();
    for (const VarSet& set : sets) {
      if (std::ranges::any_of(set, [&](const Var& name) { return reached.contains(name); }))
        std::ranges::set_difference(set, ignored, std::inserter(reached, reached.end()));
    }
  }
  return reached.contains(to);
}

bool hasPlainTerms(const Member& member) {
  return !member.keyed && std::ranges::all_of(member.relation.cells,
                                              [](CellType cell) { return cell == CellType{}; });
}

}  // namespace

Shape shapeOf(const Plan& plan, const std::vector<Var>& columns) {
  Shape shape;
  const Conjunction whole = conjunctionIn(plan);
  const bool isUnion = whole.inputs.size() == 1 && whole.conditions.empty();
  for (const Plan& branch : branchesOf(isUnion ? whole.inputs.front() : plan)) {
    Conjunction parts = conjunctionIn(branch);
    std::multimap<std::string, Plan> sorted;
    for (const Plan& input : parts.inputs) sorted.emplace(fingerprint(input, {}), input);
    parts.inputs.clear();
    for (const auto& entry : sorted) parts.inputs.push_back(entry.second);
    shape.insert(fingerprint(parts.plan(), columns));
  }
  return shape;
}

bool isClosure(const Fixpoint& fixpoint, const Edges& edges) {
  const Member& member = fixpoint.members.front();
  if (edges.moving.size() != 1 || edges.origins.size() != 1) return false;
  std::vector<Var> edgeColumns = member.columns;
  edgeColumns[edges.origins.front()] = edges.sources.front();
  return shapeOf(member.seed, member.columns) == shapeOf(unionOf(edges.branches), edgeColumns);
}

bool Reversal::helps(const std::function<bool(size_t position)>& isKnown) const {
  return !origins.empty() && std::ranges::none_of(origins, isKnown) &&
         std::ranges::all_of(moving, isKnown);
}

std::optional<Edges> edgesOf(const Fixpoint& fixpoint) {
  const Member& member = fixpoint.members.front();
  if (fixpoint.members.size() > 1 || !hasPlainTerms(member)) return std::nullopt;
  Edges edges;
  for (const Plan& branch : branchesOf(member.step)) {
    if (!addEdges(edges, member, branch)) return std::nullopt;
  }
  return edges.moving.empty() ? std::nullopt : std::optional(edges);
}

std::optional<Reversal> reverse(const Fixpoint& original) {
  const Read* body = soleRead(original);
  const Member& member = original.members.front();
  const std::optional<Edges> found = body ? edgesOf(original) : std::nullopt;
  if (!found || (original.maxRounds && original.maxRounds->rounds == 0) || mayVary(member.seed))
    return std::nullopt;
  const Edges& edges = *found;
  if (auto closure = reverseClosure(original, edges))
    return Reversal{*closure, edges.moving, edges.origins, true};

  std::vector<Var> targets;
  std::map<Var, Var> seedNames;
  for (size_t i = 0; i < edges.moving.size(); ++i) {
    targets.push_back(member.columns[edges.moving[i]]);
    seedNames.emplace(targets.back(), edges.sources[i]);
  }
  const Plan edge = unionOf(edges.branches);
  const Plan walks = fixpoint(
      edge, [&](const Plan& soFar) { return prepend(edge, soFar, edges.sources, targets); },
      original.maxRounds ? std::optional(original.maxRounds->afterFirst()) : std::nullopt);
  const Plan seed = project(member.seed, member.columns);
  const Plan rows =
      distinct(unionOf({seed, project(join({rename(seed, seedNames), walks}), member.columns)}));
  return Reversal{instantiate(rows, member.columns, body->operands), edges.moving, edges.origins,
                  false};
}

std::optional<Fixpoint> linearize(const Fixpoint& original) {
  if (original.members.size() != 1 || original.maxRounds) return std::nullopt;
  const Member& member = original.members.front();
  Conjunction parts = conjunctionIn(member.step);
  if (!hasPlainTerms(member) || mayVary(member.seed) || member.step.isVolatile())
    return std::nullopt;

  // Each of the two reads must differ from the result in one position, and they must meet there.
  struct Half {
    size_t input;
    Var via, lostEnd;
  };
  std::vector<Half> halves;
  std::vector<VarSet> restrictions;
  restrictions.reserve(parts.conditions.size() + parts.inputs.size());
  for (const Expr& condition : parts.conditions) restrictions.push_back(columnsOf(condition));
  for (size_t input = 0; input < parts.inputs.size(); ++input) {
    const Plan& rows = parts.inputs[input];
    if (!rows.reads(member.relation.name)) {
      restrictions.push_back(rows.schema().nameSet());
      continue;
    }
    const auto operands = rows.getIf<Read>() ? plainColumns(*rows.getIf<Read>()) : std::nullopt;
    if (!operands) return std::nullopt;
    const size_t before = halves.size();
    for (size_t i = 0; i < operands->size(); ++i) {
      if ((*operands)[i] != member.columns[i])
        halves.push_back({input, (*operands)[i], member.columns[i]});
    }
    if (halves.size() != before + 1) return std::nullopt;
  }
  if (halves.size() != 2 || halves[0].lostEnd == halves[1].lostEnd ||
      halves[0].via != halves[1].via || std::ranges::count(member.columns, halves[0].via) > 0) {
    return std::nullopt;
  }

  // Restrictions of the middle hold however a path is put together. One of an end holds for each
  // part of the path with that end, so the half that keeps this end has to stay recursive.
  const auto isRestricted = [&](const Var& name) {
    return std::ranges::any_of(restrictions,
                               [&](const VarSet& each) { return each.contains(name); });
  };
  if (isRestricted(halves[0].lostEnd)) std::swap(halves[0], halves[1]);
  VarSet carried(member.columns.begin(), member.columns.end());
  carried.erase(halves[0].lostEnd);
  carried.erase(halves[1].lostEnd);
  if (isRestricted(halves[0].lostEnd) ||
      areLinked(halves[0].via, halves[1].lostEnd, restrictions, carried))
    return std::nullopt;

  Plan& edges = parts.inputs[halves[1].input];
  edges = instantiate(member.seed, member.columns, edges.getIf<Read>()->operands);
  Fixpoint linear = original;
  linear.members.front().step = project(parts.plan(), member.columns);
  return linear;
}

}  // namespace trivium::ir
