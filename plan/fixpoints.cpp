#include <algorithm>
#include <cmath>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "plan/planner.h"
#include "plan/registers.h"

namespace trivium::plan {

using namespace ir;

namespace {

constexpr double kFewestRowsOfLargeSearch = 50'000;
constexpr double kFewestRowsOfWideRound = 1000;
constexpr double kLeastBranching = 1.3;

std::vector<Expr> allCells(const std::vector<std::optional<Expr>>& row) {
  std::vector<Expr> cells;
  cells.reserve(row.size());
  for (const auto& cell : row) cells.push_back(*cell);
  return cells;
}

/// Whether each term at this position has a search of its own. Unbound cells would match them all.
bool separatesSearches(const Member& member, const LinearForm& form, size_t position) {
  return form.stable[position] && member.relation.cells[position].type == Type::Term &&
         form.seed.schema().binds(member.columns[position]);
}

}  // namespace

Bindings Planner::emit(const Fixpoint& op, const Plan& /*plan*/, Flow& flow,
                       const Request& request) {
  const Plan members(Fixpoint{op.members, op.maxRounds, unit()});
  const bool isCorrelated = readsRow(members);
  const std::optional<LinearForm> form = linearForm(op);
  const bool asFrontier = form && !isCorrelated && prefersFrontier(op, *form, flow, request);
  if (!form || asFrontier || (!isCorrelated && prefersRounds(op, *form))) {
    planRounds(op, depthOf(members), asFrontier);
    return emit(op.body, flow, request);
  }
  const Member& member = op.members.front();
  if (!soleRead(op)) {
    const Plan rows(
        Fixpoint{op.members, op.maxRounds, read(member.relation, member.columns), op.derivesOnce});
    return emit(Plan(Let{member.relation.name, member.columns, rows, op.body}), flow, request);
  }
  if (const auto reversed =
          isCorrelated ? std::nullopt : Estimator::reversedFor(op, namesOf(request.given))) {
    return emit(*reversed, flow, request);
  }

  // Rows that should come together by their far end do so if the searches start there.
  if (!isCorrelated && request.given.empty() && flow.atStart()) {
    const auto reversed = Estimator::reversedFor(op, request.together);
    if (reversed && reverse(op)->isClosure) return emit(*reversed, flow, request);
  }
  return emitInPlace(op, *form, isCorrelated, flow, request);
}

Bindings Planner::emitInPlace(const Fixpoint& op, const LinearForm& form, bool isCorrelated,
                              Flow& flow, const Request& request) {
  const Member& member = op.members.front();
  const Read* body = soleRead(op);
  Bindings known;
  VarSet together;
  Bindings goals;
  bool isMembershipTest = true;
  for (size_t i = 0; i < member.columns.size(); ++i) {
    std::optional<Expr> wanted;
    if (const auto* term = std::get_if<Term>(&body->operands[i])) wanted = constant(*term);
    if (const auto* name = std::get_if<Var>(&body->operands[i])) {
      if (request.given.contains(*name)) wanted = request.given.at(*name);
      if (request.together.contains(*name)) together.insert(member.columns[i]);
    }
    isMembershipTest &= wanted.has_value();
    if (wanted)
      (separatesSearches(member, form, i) ? known : goals).emplace(member.columns[i], *wanted);
  }

  if (isMembershipTest && goals.size() == 1 && !op.maxRounds && !isCorrelated) {
    if (const auto edges = edgesOf(op); edges && edges->moving.size() == 1 &&
                                        goals.contains(member.columns[edges->moving.front()])) {
      emitMeet(member, *edges, known, goals.begin()->second, flow);
      return request.given;
    }
  }

  // With every column known there is at most one row, and the search can end when it finds that.
  Flow probe = flow.inner();
  Flow& searching = isMembershipTest ? probe : flow;
  const bool walks =
      op.derivesOnce && !op.maxRounds && options_.fixpoints != FixpointMethod::Search;
  const std::vector<Expr> row = walks ? emitWalk(op, form, known, searching)
                                      : emitSearches(op, form, known, searching, together);
  sources_.insert_or_assign(member.relation.name, row);
  const Plan current(*body);
  estimator_.defineRow(member.relation.name, row.size());
  Bindings found = emit(current, searching, {.given = request.given});
  estimator_.define(member.relation.name, estimator_.sizeOfMember(op, member), member.columns,
                    Role::Stored);
  if (isMembershipTest) flow.add(Probe{flow.absorb(std::move(probe)), Probe::Keep::IfAny});
  return found;
}

bool Planner::prefersFrontier(const Fixpoint& op, const LinearForm& form, const Flow& flow,
                              const Request& request) {
  const Member& member = op.members.front();
  if (member.columns.size() != 1 || member.relation.cells.front().type != Type::Term) return false;
  if (options_.fixpoints != FixpointMethod::Auto)
    return options_.fixpoints == FixpointMethod::Rounds;
  if (member.step.makesCalls()) return false;
  // Only a Search can stop when it has found enough.
  const Read* body = soleRead(op);
  const bool hasGoal =
      !request.given.empty() || (body && std::holds_alternative<Term>(body->operands.front()));
  if (!flow.atStart() || request.stopsEarly || hasGoal) return false;
  const double rows = estimator_.sizeOfMember(op, member).rows;
  const double seeds = std::max(1.0, estimator_.size(form.seed).rows);
  // A round costs more than a step, so a search along a chain is better left alone.
  const bool isWide = seeds >= kFewestRowsOfWideRound ||
                      estimator_.size(member.step).rows > kLeastBranching * seeds;
  return isWide && rows >= kFewestRowsOfLargeSearch;
}

/// One search is one thread's work, so a search pays only if there are many or it has a bitmap.
bool Planner::prefersRounds(const Fixpoint& op, const LinearForm& form) {
  if (options_.fixpoints != FixpointMethod::Auto)
    return options_.fixpoints == FixpointMethod::Rounds;
  // A round makes its requests together.
  if (op.members.front().step.makesCalls()) return true;
  // Paths may be too many to wait for, and only a search hands them on as it finds them.
  return !op.derivesOnce && !listsPaths(op) && form.stable.size() > 1 &&
         std::ranges::count(form.stable, true) == 0;
}

/// A search for each value of the stable columns that the seed has.
std::vector<Expr> Planner::emitSearches(const Fixpoint& op, const LinearForm& form,
                                        const Bindings& known, Flow& flow, VarSet together) {
  const Member& member = op.members.front();

  std::vector<Var> groupColumns;
  for (size_t i = 0; i < member.columns.size(); ++i) {
    if (separatesSearches(member, form, i)) groupColumns.push_back(member.columns[i]);
  }
  const auto isKnown = [&](const Var& name) { return known.contains(name); };
  if (std::ranges::all_of(groupColumns, isKnown) || estimator_.reads(form.seed, Role::CurrentRow))
    return emitSearch(op, form, known, flow);

  // Searches that follow the same edges find them in the cache if they run one after another.
  if (const auto edges = together.empty() ? edgesOf(op) : std::nullopt) {
    for (const size_t position : edges->carried) together.insert(member.columns[position]);
  }
  LinearForm grouped = form;
  const VarSet keys(groupColumns.begin(), groupColumns.end());
  const auto isIndexed = [](const Plan& seed) { return seed.getIf<Scan>() || seed.getIf<Read>(); };
  if (!isIndexed(form.seed) && (known.empty() || mayVary(form.seed)))
    grouped.seed = storeAsRelation(form.seed, member.columns, keys);
  const Plan groups = project(
      isIndexed(grouped.seed) ? ignoringAllBut(grouped.seed, keys) : grouped.seed, groupColumns);
  Bindings group =
      emit(distinct(groups), flow, narrowed({.given = known, .together = together}, groups));
  for (auto& [name, cell] : group) cell = asTerm(cell, flow);
  group.insert(known.begin(), known.end());
  return emitSearch(op, grouped, group, flow);
}

std::vector<Expr> Planner::emitSearch(const Fixpoint& op, const LinearForm& form,
                                      const Bindings& known, Flow& flow) {
  const Member& member = op.members.front();
  Search search{.bound = boundOf(op)};
  const double calls = flow.rows;
  Flow seeding = flow.inner();
  const Bindings seed =
      known.empty() && !estimator_.reads(form.seed, Role::CurrentRow) && flow.atStart()
          ? emit(form.seed, seeding, {})
          : joinWith(form.seed, known, seeding, {}, false);

  std::set<Register> varying;
  for (const Operator& each : seeding.chain) varying.merge(registersSetBy(each));
  search.seed.chain = flow.absorb(std::move(seeding));

  std::vector<std::optional<Expr>> row(member.columns.size());
  for (size_t i = 0; i < row.size(); ++i) {
    const Expr cell = cellOf(seed, member.columns[i]);
    if (form.stable[i] && !(cell.getIf<Var>() && varying.contains(*cell.getIf<Var>()))) {
      row[i] = cell;
    } else {
      search.seed.results.push_back(cell);
    }
  }
  flow.rows *= std::max(1.0, estimator_.sizeOfMember(op, member).rowsPer(namesOf(known)));

  const bool seedIsSettled = std::ranges::all_of(
      search.seed.results, [&](const Expr& cell) { return isSettledTerm(cell); });
  search.step = planStep(op, form, row, search.row, flow);
  const auto* edges =
      search.step.chain.size() == 1 ? std::get_if<Lookup>(&search.step.chain.front()) : nullptr;
  search.isNarrow = edges && edges->estimatedRows < kLeastBranching;
  if (search.row.empty()) {
    search.row = {assembler_.addRegister("none", {Type::Term, true})};
    search.seed.results = search.step.results = {unbound()};
  }

  std::vector<Expr> moving;
  moving.reserve(search.row.size());
  for (const Register& name : search.row) moving.push_back(column(name));
  const bool settled =
      seedIsSettled && std::ranges::all_of(search.step.results,
                                           [&](const Expr& cell) { return isSettledTerm(cell); });
  search.visited = addSet(moving, settled && isSettledTerm(moving.front()));
  if (!settled) fresh_.insert(search.row.begin(), search.row.end());
  flow.add(std::move(search));
  flow.chain.back().expectedRuns = calls;
  return allCells(row);
}

void Planner::emitMeet(const Member& member, const Edges& edges, const Bindings& known,
                       const Expr& goal, Flow& flow) {
  const Var& target = member.columns[edges.moving.front()];
  const Plan edge = unionOf(edges.branches);
  const auto armOf = [&](const Plan& rows, const Bindings& row, const Var& result, double calls) {
    Flow inner = flow.inner();
    inner.rows *= calls;
    const Expr cell = joinWith(rows, row, inner, {}, false).at(result);
    return Arm{flow.absorb(std::move(inner)), {cell}};
  };
  const auto endOf = [&](const Var& from, const Var& to) {
    const Register node = assembler_.addRegister(from, {});
    fresh_.insert(node);
    Bindings row = known;
    row.insert_or_assign(from, column(node));
    // In a well-connected graph, the ends meet when each has seen about the root of its size.
    return Meet::End{node, armOf(edge, row, to, std::sqrt(estimator_.size(edge).distinctIn(from)))};
  };
  Meet meet{armOf(member.seed, known, target, 1), goal, endOf(edges.sources.front(), target),
            endOf(target, edges.sources.front())};
  const std::array found = {goal, meet.seed.results[0], meet.forward.step.results[0],
                            meet.backward.step.results[0]};
  const bool settled =
      std::ranges::all_of(found, [&](const Expr& cell) { return isSettledTerm(cell); });
  for (Meet::End* end : {&meet.forward, &meet.backward})
    end->visited = addSet({column(end->node)}, settled);
  flow.add(std::move(meet));
}

std::vector<Expr> Planner::emitWalk(const Fixpoint& op, const LinearForm& form,
                                    const Bindings& known, Flow& flow) {
  const Member& member = op.members.front();
  const double calls = flow.rows;
  const Bindings seed = emit(form.seed, flow, {.given = known});
  Walk walk;
  std::vector<std::optional<Expr>> row(member.columns.size());
  for (size_t i = 0; i < row.size(); ++i) {
    const Expr cell = cellOf(seed, member.columns[i]);
    if (form.stable[i]) {
      row[i] = cell;
    } else {
      walk.start.push_back(cell);
    }
  }
  flow.rows = calls * std::max(1.0, estimator_.sizeOfMember(op, member).rowsPer(namesOf(known)));
  walk.step = planStep(op, form, row, walk.row, flow);
  if (walk.row.empty()) return allCells(row);

  // A stack's row ends in the number of path cells that are in use while it waits.
  Layout layout;
  for (const Register& name : walk.row) layout.push_back(assembler_.typeOf(column(name)).type);
  layout.push_back(Type::Integer);
  walk.stack = assembler_.addResource({resource::Stack{}, layout});
  fresh_.insert(walk.row.begin(), walk.row.end());
  flow.add(std::move(walk));
  return allCells(row);
}

Arm Planner::planStep(const Fixpoint& op, const LinearForm& form,
                      std::vector<std::optional<Expr>>& row, std::vector<Register>& moving,
                      Flow& flow) {
  const Member& member = op.members.front();
  std::vector<Var> movingColumns;
  for (size_t i = 0; i < row.size(); ++i) {
    if (row[i]) continue;
    movingColumns.push_back(member.columns[i]);
    moving.push_back(assembler_.addRegister(member.columns[i], member.relation.cells[i]));
    row[i] = column(moving.back());
  }
  // Whether the moving registers are settled depends on the step, so its own sets must not count on
  // it.
  fresh_.insert(moving.begin(), moving.end());
  const RelationName delta = deltaOf(member.relation.name);
  sources_.insert_or_assign(delta, allCells(row));
  estimator_.defineRow(delta, row.size());
  Flow stepping = flow.inner();
  const Bindings next = emit(form.step, stepping, {});
  for (const Register& name : moving) fresh_.erase(name);
  return {flow.absorb(std::move(stepping)), cellsOf(next, movingColumns)};
}

}  // namespace trivium::plan
