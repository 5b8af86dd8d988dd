#include "frontend/rdfpath/cycle_rule.h"

#include <algorithm>

#include "frontend/rdfpath/hops.h"

namespace trivium::frontend::rdfpath {
namespace {

/// The predicates of `path`, if cutting between two uses of one always leaves a match.
std::optional<TermSet> predicatesUsedOnce(const Path& path, bool isRepeated) {
  if (isHop(path)) {
    const auto* single = path.getIf<Edge>();
    return single && !single->linksNodes() ? std::nullopt : std::optional(path.shape().starts);
  }
  // Whether an optional part is skipped would depend on the rounds before.
  if (isRepeated && path.getIf<OptionalPart>()) return std::nullopt;
  if (const auto* repeated = path.getIf<Repetition>()) {
    // A cut lowers the count of the outermost repetition, but splices two runs of an inner one.
    if (repeated->bounds.least > 1 || (isRepeated && repeated->bounds.most)) return std::nullopt;
    return predicatesUsedOnce(repeated->body, true);
  }
  const bool partsExcludeEachOther = path.getIf<Branches>() && !isRepeated;
  TermSet all;
  for (const Path& part : partsOf(path)) {
    const auto used = predicatesUsedOnce(part, isRepeated);
    if (!used || (!partsExcludeEachOther && all.mayOverlap(*used))) return std::nullopt;
    all.add(*used);
  }
  return all;
}

}  // namespace

bool shortestWalksOnlyClash(const Path& path) {
  return predicatesUsedOnce(path, false).has_value();
}

Plan clashesOf(const Path& path) {
  const Var a = ir::freshName("a"), b = ir::freshName("b");
  std::vector<Plan> departures, arrivals;
  TermSet predicates;
  for (const Edge& each : edgesOf(path)) {
    departures.push_back(triplesOf(each, a, b, {}));
    arrivals.push_back(triplesOf(each, {}, a, b));
    predicates.add(each.predicates);
  }
  std::vector<Plan> inputs;
  if (!predicates.isAll) {
    // These follow from the rest, but turn the test into a few look-ups.
    const std::vector<Term> terms(predicates.terms.begin(), predicates.terms.end());
    inputs = {valuesOf(a, terms), valuesOf(b, terms)};
  }
  inputs.insert(inputs.end(), {ir::unionOf(departures), ir::unionOf(arrivals)});
  return ir::project(ir::join(inputs), {});
}

const Term* repeatedPredicate(const Path& step) {
  const auto* repeated = step.getIf<Repetition>();
  if (!repeated || repeated->bounds.least == 0) return nullptr;
  std::vector<Path> moves = stepsOf(repeated->body);
  std::erase_if(moves, isTest);
  const bool isOneHop =
      moves.size() == 1 && isHop(moves.front()) && moves.front().shape().length.least == 2;
  return isOneHop ? repeated->body.shape().starts.only() : nullptr;
}

Path neverPassing(const Repetition& repeated, const Term& node) {
  const Path isElsewhere =
      test({ValueTest{negation(sameTerm(ir::column(kTested), ir::constant(node)))}});
  return sequence({repeated.body,
                   repetition(sequence({isElsewhere, repeated.body}), repeated.bounds.after(1))});
}

std::optional<SinglePredicateWalk> asSinglePredicateWalk(const Path& path) {
  std::vector<Path> steps = stepsOf(path);
  const Term* predicate = steps.empty() ? nullptr : repeatedPredicate(steps.front());
  if (!predicate || !std::all_of(steps.begin() + 1, steps.end(), isTest)) return std::nullopt;
  steps.front() = neverPassing(*steps.front().getIf<Repetition>(), *predicate);
  return SinglePredicateWalk{*predicate, sequence(steps)};
}

}  // namespace trivium::frontend::rdfpath
