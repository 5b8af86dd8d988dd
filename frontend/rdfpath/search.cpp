#include "frontend/rdfpath/search.h"

#include <algorithm>

#include "frontend/rdfpath/best_paths.h"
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

/// Whether its paths may be too many to list.
bool isLong(const Path& path) {
  return repeatsFreely(path) &&
         path.shape().length.most.value_or(~uint64_t{0}) > 2 * kLongestUnrolling;
}

/// The data decides which of the two runs. The other starts from no rows.
Plan searchedOrListed(const Path& path, const PlanFunction& searched, const PlanFunction& listed) {
  const Plan clashes = clashesOf(path);
  const Plan ifClashing = listed(matching(ir::ApplyKind::Semi, ir::unit(), clashes));
  return ir::unionOf({searched(matching(ir::ApplyKind::Anti, ir::unit(), clashes)), ifClashing});
}

}  // namespace

Search::Search(const Query& query, Reporter& reporter)
    : query_(query),
      context_(query.context),
      path_(withoutLoneStandstill(query.path)),
      reporter_(reporter),
      limit_(reporter, query.pathSpan) {}

Paths Search::allPaths() const {
  if (query_.walks) {
    reporter_.fail(
        *query_.walks,
        "without the cycle rule, there may be no end to the paths that this result needs",
        "add `shortest()` or `cheapest(…)`, or ask only for their ends, as `nodes()` does");
  }
  Paths paths = enumerate(ir::unit());
  if (!path_.shape().isUnambiguous) paths.rows = ir::distinct(paths.rows);
  return paths;
}

Paths Search::ends(bool keepsFirst, bool keepsSecond) const {
  if (std::optional<Paths> found = search({Method::Reach, limit_, keepsFirst, keepsSecond}))
    return *found;
  warnOfListing();
  return enumerate(ir::unit());
}

Paths Search::bestPaths(bool needsPaths) const {
  const Choice& choice = *query_.choice;
  if (choice.cost)
    return {ir::share(costsOf(*choice.cost, path_, limit_),
                      [&](const Plan& costs) { return chosen(costs, needsPaths); })};
  const Tracing wanted{.method = Method::ReachByLeastPaths, .limit = limit_, .keepsFirst = true};
  const std::optional<Paths> found = choice.count == 1 ? search(wanted) : std::nullopt;
  return {found ? withLeastPath(inStandardColumns(*found, wanted), kPath)
                : chosen(std::nullopt, true)};
}

Plan Search::chosen(const std::optional<Plan>& costs, bool needsPaths) const {
  const Choice& choice = *query_.choice;
  const bool maySearch = choice.count.value_or(1) == 1 &&
                         (query_.walks || (isLong(path_) && shortestWalksOnlyClash(path_)));
  const std::optional<Automaton> automaton =
      maySearch ? Automaton::of(path_, limit_) : std::nullopt;
  const auto amongListed = [&](const Plan& gate) {
    const Plan best = bestAmong(listed(gate), choice, costs);
    return needsPaths ? best : without(best, kPath);
  };
  const auto searched = [&](const Plan& gate) {
    return bestWalks(*automaton, ir::join({gate, automaton->start(context_)}), choice, costs,
                     needsPaths);
  };
  if (automaton)
    return query_.walks ? searched(ir::unit()) : searchedOrListed(path_, searched, amongListed);
  if (query_.walks) {
    reporter_.fail(
        choice.name,
        choice.count > 1
            ? "of walks, `shortest` with a number above 1 is not supported"
            : "of walks, this is not supported for a step with `\\`, or for bounds this large",
        "leave out `walks()`, and give each repetition an upper bound");
  }
  warnOfListing();
  return amongListed(ir::unit());
}

void Search::warnOfListing() const {
  if (!isLong(path_)) return;
  const bool wantsSeveral = query_.choice && query_.choice->count > 1;
  reporter_.warn(
      query_.pathSpan,
      "this query lists every path to find its result, and they can be exponentially many",
      wantsSeveral ? "give each repetition a small upper bound, or ask for `shortest(all)`"
                   : "put `.walks()` after the steps if a path may pass a node twice, or give each "
                     "repetition a small upper bound");
}

std::optional<Paths> Search::search(const Tracing& wanted) const {
  const bool needsPaths = wanted.method == Method::ReachByLeastPaths;
  const auto suits = [&](const Path& path) { return !needsPaths || suitsBreadthFirstSearch(path); };
  if (query_.walks)
    return needsPaths && !(shortestWalksOnlyClash(path_) && suits(path_))
               ? std::nullopt
               : std::optional(reach(path_, wanted));
  if (!repeatsFreely(path_)) return std::nullopt;
  if (shortestWalksOnlyClash(path_))
    return suits(path_) ? std::optional(reachOrEnumerate(wanted)) : std::nullopt;
  const std::optional<Split> split =
      isLong(path_) ? splitUntil(path_, shortestWalksOnlyClash) : std::nullopt;
  if (!split || !suits(split->rest)) return std::nullopt;
  const auto searched = [&](const Plan& gate) {
    Tracing gated = wanted;
    gated.gate = gate;
    return inStandardColumns(trace(context_, *split, gated), wanted);
  };
  return Paths{searchedOrListed(split->rest, searched, [&](const Plan& gate) {
    return inStandardColumns(enumerate(gate), wanted);
  })};
}

Plan Search::listed(const Plan& gate) const {
  const Plan paths = inStandardColumns(
      enumerate(gate), {.method = Method::Enumerate, .limit = limit_, .keepsFirst = true});
  const bool keepsOne = query_.choice->count == 1 && !query_.choice->cost;
  return keepsOne || path_.shape().isUnambiguous ? paths : ir::distinct(paths);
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
  const auto searched = [&](const Plan& gate) {
    wanted.gate = gate;
    return inStandardColumns(reach(path_, wanted), wanted);
  };
  return {searchedOrListed(path_, searched, [&](const Plan& gate) {
    return inStandardColumns(enumerate(gate), wanted);
  })};
}

}  // namespace trivium::frontend::rdfpath
