// Linear fixpoints that are evaluated in place. Each value of the stable columns is a fixpoint of
// its own, so only those are computed that the row at hand asks for.

#include <algorithm>
#include <cmath>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "plan/choose/storing.h"
#include "plan/joins/steps.h"
#include "plan/recursion/fixpoints.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// A request for the body's rows, in the member's columns.
struct Ends {
  Ends(const Recursion& recursion, const Request& request);

  const Recursion& recursion;
  const Member& member = recursion.op.members.front();
  const std::vector<Operand>& operands = soleRead(recursion.op)->operands;
  /// Each term in these has a search of its own. Unbound cells would match them all.
  std::vector<Var> separating;
  /// The known columns: those among `separating`, and the others.
  VarSet starts, goals;
  VarSet together;

  /// With every column known there is at most one row, and a search can end when it finds that.
  bool testsMembership() const { return starts.size() + goals.size() == operands.size(); }
  Site siteWithin(const Request& request) const {
    return testsMembership() ? request.site.nested().asSet() : request.site;
  }
};

Ends::Ends(const Recursion& recursion, const Request& request) : recursion(recursion) {
  const LinearForm& form = *recursion.form;
  for (size_t i = 0; i < member.columns.size(); ++i) {
    const Var& name = member.columns[i];
    const bool separates = form.stable[i] && member.relation.cells[i].type == Type::Term &&
                           form.seed.schema().binds(name);
    if (separates) separating.push_back(name);
    if (isKnown(operands[i], request.given)) (separates ? starts : goals).insert(name);
    const auto* outer = std::get_if<Var>(&operands[i]);
    if (outer && request.together.contains(*outer)) together.insert(name);
  }
}

/// From rows of the member to those of the body.
Decision asBody(Chooser& chooser, const Ends& ends, Decision rows, const Request& request) {
  Decision body =
      chooser.decide(choice::Match{std::move(rows), ends.member.columns, ends.operands}, request);
  body.rows = chooser.expectedRows(ends.recursion.plan, request);
  if (!ends.testsMembership()) return body;
  return chooser.decide(choice::Distinct{std::move(body), choice::Distinct::Method::FirstRow},
                        request);
}

/// Adds the step to a seed that has the `known` columns as terms.
choice::Linear linearFrom(Chooser& chooser, const Ends& ends, Decision seed, const VarSet& known,
                          const Site& site) {
  const Member& member = ends.member;
  const LinearForm& form = *ends.recursion.form;
  const Size size = chooser.estimator.sizeOfMember(ends.recursion.plan, member);
  Relation earlier{deltaOf(member.relation.name), member.relation.cells};
  for (size_t i = 0; i < member.columns.size(); ++i) {
    if (known.contains(member.columns[i])) earlier.cells[i] = {};
  }
  chooser.catalog.offerRow(earlier);
  chooser.estimator.defineRow(earlier.name, earlier.cells.size());
  const Site stepping{site.calls * std::max(1.0, size.rowsPer(known)), false,
                      site.duplicatesMatter};
  Decision step = chooser.choose(form.step, {stepping});
  chooser.estimator.define(member.relation.name, size, member.columns);
  return {std::move(earlier), member.columns, form.stable, std::move(seed), std::move(step)};
}

Decision oneSearch(Chooser& chooser, const Ends& ends, const Plan& seed, const VarSet& known,
                   const Site& site) {
  const Site seeding = site.nested().asSet();
  const bool runsOnce = known.empty() && site.opensPipeline && !chooser.catalog.readsRow(seed);
  Decision start =
      runsOnce ? chooser.choose(seed, {seeding}) : chooseCompatible(chooser, seed, known, seeding);
  choice::Search search{linearFrom(chooser, ends, std::move(start), known, seeding),
                        ends.recursion.op.maxRounds};
  const double rows = search.fixpoint.step.calls;
  Decision decision = chooser.decide(std::move(search), {site, known});
  decision.rows = rows;
  return decision;
}

/// A search for each value of the separating columns that the seed has.
Decision allSearches(Chooser& chooser, const Ends& ends, const Site& site) {
  Plan seed = ends.recursion.form->seed;
  if (ends.starts.size() == ends.separating.size() || chooser.catalog.readsRow(seed))
    return oneSearch(chooser, ends, seed, ends.starts, site);

  // Searches that follow the same edges find them in the cache if they run one after another.
  VarSet together = ends.together;
  if (together.empty() && chooser.properties.edges(ends.recursion.plan)) {
    for (const size_t position : chooser.properties.edges(ends.recursion.plan)->carried)
      together.insert(ends.member.columns[position]);
  }
  const VarSet keys(ends.separating.begin(), ends.separating.end());
  const auto isIndexed = [&] { return seed.getIf<Scan>() || seed.getIf<Read>(); };
  if (!isIndexed() && (ends.starts.empty() || chooser.properties.mayVary(seed)))
    seed = storeAsRelation(chooser, seed, ends.member.columns, keys);
  const Plan starts = project(isIndexed() ? ignoringAllBut(seed, keys) : seed, ends.separating);

  JoinSteps join(chooser, choice::Join::Method::ByKey, ends.starts, site);
  join.loopOver(chooser.choose(distinct(starts), {site, ends.starts, together}));
  join.loopOver(oneSearch(chooser, ends, seed, keys, join.site));
  return std::move(join).finish({site, ends.starts});
}

}  // namespace

std::optional<Decision> byMeeting(Chooser& chooser, const Recursion& recursion,
                                  const Request& request) {
  const Ends ends(recursion, request);
  if (!ends.testsMembership() || ends.goals.size() != 1 || recursion.op.maxRounds ||
      recursion.isCorrelated)
    return std::nullopt;
  const std::optional<Edges>& edges = chooser.properties.edges(recursion.plan);
  if (!edges || edges->moving.size() != 1) return std::nullopt;
  choice::Meet meet{edges->sources.front(), ends.member.columns[edges->moving.front()]};
  if (!ends.goals.contains(meet.target)) return std::nullopt;

  const Site site = request.site.nested().asSet();
  const Plan edge = unionOf(edges->branches);
  const auto stepFrom = [&](const Var& end) {
    VarSet known = ends.starts;
    known.insert(end);
    // In a well-connected graph, the ends meet when each has seen about the root of its size.
    const double calls = site.calls * std::sqrt(chooser.size(edge).distinctIn(end));
    return chooseCompatible(chooser, edge, std::move(known), {calls, false, false});
  };
  meet.seed = chooseCompatible(chooser, ends.member.seed, ends.starts, site);
  meet.forward = stepFrom(meet.source);
  meet.backward = stepFrom(meet.target);
  const VarSet all(ends.member.columns.begin(), ends.member.columns.end());
  Decision rows = chooser.decide(std::move(meet), {request.site, all});
  return chooser.decide(choice::Match{std::move(rows), ends.member.columns, ends.operands},
                        request);
}

std::optional<Decision> byWalking(Chooser& chooser, const Recursion& recursion,
                                  const Request& request) {
  const Fixpoint& op = recursion.op;
  if (!op.derivesOnce || op.maxRounds || chooser.options.fixpoints == FixpointMethod::Search)
    return std::nullopt;
  const Ends ends(recursion, request);
  const Request below{ends.siteWithin(request), ends.starts};
  Decision seed = chooser.choose(recursion.form->seed, below);
  choice::Walk walk{linearFrom(chooser, ends, std::move(seed), ends.starts, below.site)};
  const double rows = walk.fixpoint.step.calls;
  Decision decision = chooser.decide(std::move(walk), below);
  decision.rows = rows;
  return asBody(chooser, ends, std::move(decision), request);
}

std::optional<Decision> bySearching(Chooser& chooser, const Recursion& recursion,
                                    const Request& request) {
  const Ends ends(recursion, request);
  return asBody(chooser, ends, allSearches(chooser, ends, ends.siteWithin(request)), request);
}

}  // namespace trivium::plan
