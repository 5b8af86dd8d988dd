#include "frontend/rdfpath/search.h"

#include <algorithm>

#include "frontend/rdfpath/conditions.h"
#include "frontend/rdfpath/cycle_rule.h"

namespace trivium::frontend::rdfpath {
namespace {

/// Paths of one term are dropped in the end, so `/p(*)` alone is `/p(+)`.
Path withoutLoneStandstill(const Path& path) {
  std::vector<Path> steps = stepsOf(path);
  const auto* repeated = steps.empty() ? nullptr : steps.front().getIf<Repetition>();
  if (!repeated || repeated->bounds.least > 0 ||
      !std::all_of(steps.begin() + 1, steps.end(), isTest)) {
    return path;
  }
  steps.front() = repetition(repeated->body, {1, repeated->bounds.most});
  return sequence(steps);
}

bool hasOptionalPart(const Path& path) {
  return path.getIf<OptionalPart>() || std::ranges::any_of(partsOf(path), hasOptionalPart);
}

/// Where the last term is given, lets a long repetition enter only terms that can still reach it.
/// An optional part rules this out, as the cycle rule can make it skip where a filter would not.
Path prunedTowardsEnd(const Path& path) {
  std::vector<Path> steps = stepsOf(path);
  if (steps.empty() || !requiresOneValue(steps.back()) || hasOptionalPart(path)) return path;
  const Term* end = requiredTerm(steps.back());
  for (auto step = steps.begin(); step != steps.end(); ++step) {
    const auto* repeated = step->getIf<Repetition>();
    if (!repeated || repeated->bounds.most.value_or(~uint64_t{0}) <= kLongestUnrolling) continue;
    std::vector<Path> onward(step, steps.end());
    onward.front() = repetition(repeated->body, {0, repeated->bounds.after(1).most});
    const Repetition pruned{sequence({repeated->body, test({Leads{sequence(onward)}})}),
                            repeated->bounds};
    // One predicate cannot arrive at the end twice, so there is no point in going on from there.
    const bool stopsAtEnd =
        end && repeatedPredicate(*step) && std::all_of(step + 1, steps.end(), isTest);
    *step = stopsAtEnd ? neverPassing(pruned, *end) : repetition(pruned.body, pruned.bounds);
  }
  return sequence(steps);
}

/// Whether a search can pay: without a choice of how often to repeat, the paths are just a join.
bool repeatsFreely(const Path& path) {
  const auto* repeated = path.getIf<Repetition>();
  return (repeated && repeated->bounds.most != repeated->bounds.least) ||
         std::ranges::any_of(partsOf(path), repeatsFreely);
}

bool suitsBreadthFirstSearch(const Path& path) {
  return std::ranges::all_of(stepsOf(path), [](const Path& step) {
    const auto* repeated = step.getIf<Repetition>();
    if (!repeated) return !step.shape().hasRepetition;
    return repeated->body.shape().hasFixedLength() && !repeated->body.shape().hasRepetition;
  });
}

}  // namespace

Search::Search(const TermSet& context, const Path& path, const PlanLimit& limit)
    : context_(context), path_(withoutLoneStandstill(path)), limit_(limit) {}

Paths Search::allPaths() const {
  Paths paths = enumerate(ir::unit());
  if (!path_.shape().isUnambiguous) paths.rows = ir::distinct(paths.rows);
  return paths;
}

Paths Search::ends(bool keepsFirst, bool keepsSecond) const {
  if (!repeatsFreely(path_) || !shortestWalksOnlyClash(path_)) return enumerate(ir::unit());
  return reachOrEnumerate({Method::Reach, limit_, keepsFirst, keepsSecond});
}

Paths Search::shortestPaths() const {
  const Tracing wanted{.method = Method::ReachByLeastPaths, .limit = limit_, .keepsFirst = true};
  const bool searches =
      repeatsFreely(path_) && shortestWalksOnlyClash(path_) && suitsBreadthFirstSearch(path_);
  const Paths candidates = searches ? reachOrEnumerate(wanted) : enumerate(ir::unit());
  return {withLeastPath(inStandardColumns(candidates, wanted), kPath)};
}

Paths Search::enumerate(const Plan& gate) const {
  Paths paths =
      trace(context_, prunedTowardsEnd(path_),
            {.method = Method::Enumerate, .limit = limit_, .keepsFirst = true, .gate = gate});
  if (path_.shape().canBeEmpty()) {
    const Expr length = ir::call(Function::PathLength, {paths.whole()});
    paths.rows = ir::filter(paths.rows, negation(sameTerm(length, ir::integer(1))));
  }
  return paths;
}

Paths Search::reach(const Path& path, const Tracing& wanted) const {
  if (!path.shape().canBeEmpty()) return trace(context_, path, wanted);
  // The second term tells a path that has come back to its start from one that never left.
  Tracing tracing = wanted;
  tracing.keepsSecond = true;
  Paths paths = trace(context_, path, tracing);
  paths.rows = ir::filter(paths.rows, ir::call(Function::Bound, {paths.termAt(2)}));
  return paths;
}

Paths Search::reachOrEnumerate(Tracing wanted) const {
  // This way needs the first term, which from every start at once would square the work.
  const auto walk =
      context_.isAll && !wanted.keepsFirst ? std::nullopt : asSinglePredicateWalk(path_);
  if (walk) {
    if (!context_.mayContain(walk->predicate)) return reach(walk->path, wanted);
    wanted.keepsFirst = true;
    Paths paths = reach(walk->path, wanted);
    const Expr predicate = ir::constant(walk->predicate);
    paths.rows = ir::filter(paths.rows, negation(ir::allOf({sameTerm(paths.termAt(1), predicate),
                                                            sameTerm(paths.last(), predicate)})));
    return paths;
  }
  // The data decides which of the two runs. The other starts from no rows.
  const Plan clashes = clashesOf(path_);
  wanted.gate = matching(ir::ApplyKind::Anti, ir::unit(), clashes);
  const Paths enumerated = enumerate(matching(ir::ApplyKind::Semi, ir::unit(), clashes));
  return {ir::unionOf(
      {inStandardColumns(reach(path_, wanted), wanted), inStandardColumns(enumerated, wanted)})};
}

}  // namespace trivium::frontend::rdfpath
