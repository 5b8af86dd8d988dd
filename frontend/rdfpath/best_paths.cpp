#include "frontend/rdfpath/best_paths.h"

#include "frontend/rdfpath/functions.h"
#include "frontend/rdfpath/hops.h"
#include "ir/triple_terms.h"
#include "support/vocabulary.h"

namespace trivium::frontend::rdfpath {
namespace {

/// The cost of one move.
const Var kWeight = "weight";
/// The cost of a walk without that of its last node.
const Var kBefore = "before";
/// Threads share out a relation by its first column, so that must have many terms.
const std::vector<Var> kPlace = {kLast, kState, kFirst};

/// `moves` have kLast, kVia and kNext. Without `costs`, each weighs 1.
Plan weighed(const Plan& moves, const std::optional<Plan>& costs) {
  if (!costs) return ir::extend(moves, kWeight, ir::integer(1));
  const Expr weight = ir::call(Function::Coalesce, {ir::column(kWeight), ir::integer(0)});
  const Expr unlessNegative = ir::call(
      Function::If, {ir::call(Function::Less, {weight, ir::integer(0)}), ir::unbound(), weight});
  return updated(
      ir::leftJoin(moves, *costs),
      {{kWeight, ir::call(Function::Ensure,
                          {unlessNegative, stringConstant("`cheapest` has met a negative cost"),
                           ir::integer(0)})}});
}

Expr costAfterMove() { return ir::call(Function::Add, {ir::column(kCost), ir::column(kWeight)}); }

/// The walks after their moves, with a new value in one more column.
Plan afterMoves(const Plan& moves, const Var& column, const Expr& value) {
  return ir::select(moves, {{kLast, ir::column(kNext)},
                            {kState, ir::column(kNextState)},
                            {kFirst, ir::column(kFirst)},
                            {column, value}});
}

Plan startingPaths(const Plan& start) {
  return ir::extend(start, kPath, pathOf({ir::column(kFirst)}));
}

Plan longerPaths(const Plan& moves) {
  return afterMoves(moves, kPath, pathOf({ir::column(kPath), ir::column(kVia), ir::column(kNext)}));
}

/// Whether a move costs the same by whatever edge it enters its node.
bool areOfNodes(const std::optional<Plan>& costs) { return costs && !costs->schema().has(kVia); }

/// Adds kCost to rows with the cost kBefore their last node.
Plan withCostOfNode(const Plan& arrivals, const Plan& costs) {
  const Plan moves = weighed(ir::rename(arrivals, {{kLast, kNext}, {kBefore, kCost}}), costs);
  Selection columns = unchanged({kFirst, kState});
  columns.insert(
      columns.end(),
      {{kLast, ir::column(kNext)}, {kBefore, ir::column(kCost)}, {kCost, costAfterMove()}});
  return ir::filter(ir::select(moves, columns), isBound(kCost));
}

/// For each kPlace, the least value in `cost` that `seed` and any number of `step`s give.
Plan leastOf(const Plan& seed, const Var& cost, const PlanFunction& step) {
  std::vector<Var> columns = kPlace;
  columns.push_back(cost);
  ir::Relation relation = ir::relationFor("cheapest", seed, kPlace);
  relation.cells.push_back({Type::Value});
  const Plan known = ir::read(relation, columns);
  const ir::Member member{relation, columns, seed, step(known), Keeping{Keeping::Rule::Min}};
  return Plan(ir::Fixpoint{{member}, std::nullopt, known});
}

/// For each kPlace that a walk moves to, the least kCost of one. If `areOfNodes`, also kBefore.
Plan leastCosts(const Automaton& automaton, const Plan& start, const std::optional<Plan>& costs) {
  // A node's cost is then looked up once as walks leave it, and not for each edge that leads there.
  const bool addsLate = areOfNodes(costs);
  const auto moved = [&](const Plan& walks) {
    if (addsLate) return afterMoves(automaton.moves(walks), kBefore, ir::column(kCost));
    return ir::filter(afterMoves(weighed(automaton.moves(walks), costs), kCost, costAfterMove()),
                      isBound(kCost));
  };
  const auto paid = [&](const Plan& walks) {
    return addsLate ? withCostOfNode(walks, *costs) : walks;
  };
  return paid(leastOf(moved(ir::extend(start, kCost, ir::integer(0))), addsLate ? kBefore : kCost,
                      [&](const Plan& known) { return moved(paid(known)); }));
}

/// The rows whose kCost is the least for their kFirst and kLast. Equal numbers become one term.
Plan withLeastCost(const Plan& rows) {
  return ir::share(rows, [](const Plan& shared) {
    const Var own = ir::freshName("cost");
    const Plan all = ir::rename(shared, {{kCost, own}});
    const Plan least(ir::Aggregate{all, {kFirst, kLast}, {{kCost, Reducer::Min, own}}});
    return without(ir::filter(ir::join({all, least}),
                              ir::call(Function::Equal, {ir::column(own), ir::column(kCost)})),
                   own);
  });
}

/// Those of the moves of `walks`, which have their kCost, that cheapest walks make.
Plan tightMoves(const Automaton& automaton, const Plan& walks, const Plan& least,
                const std::optional<Plan>& costs) {
  const Var then = ir::freshName("cost");
  const bool addsLate = areOfNodes(costs);
  const Plan targets = ir::select(least, {{kFirst, ir::column(kFirst)},
                                          {kNextState, ir::column(kState)},
                                          {kNext, ir::column(kLast)},
                                          {then, ir::column(addsLate ? kBefore : kCost)}});
  const Plan moves = automaton.moves(walks);
  const Expr cost = addsLate ? ir::column(kCost) : costAfterMove();
  const Plan tight = ir::filter(ir::join({addsLate ? moves : weighed(moves, costs), targets}),
                                ir::call(Function::Equal, {cost, ir::column(then)}));
  return ir::project(tight, {kFirst, kState, kLast, kVia, kNext, kNextState});
}

/// Only moves that lead to one of the `ends` are made, as those towards others can be countless.
Plan allPathsTo(const Plan& ends, const Plan& firstPaths, const Plan& moves) {
  const auto movesInto = [&](const Plan& places) {
    return ir::join({moves, ir::rename(places, {{kState, kNextState}, {kLast, kNext}})});
  };
  return ir::share(ir::fixpoint(ends, movesInto), [&](const Plan& onTheWay) {
    return ir::share(movesInto(onTheWay), [&](const Plan& useful) {
      const Plan paths = ir::fixpoint(ir::join({firstPaths, onTheWay}), [&](const Plan& soFar) {
        return longerPaths(ir::join({soFar, useful}));
      });
      return ir::distinct(without(ir::join({paths, ends}), kState));
    });
  });
}

Plan withCosts(const Plan& paths, const Plan& costs) {
  const Var end = ir::freshName("end"), position = ir::freshName("position");
  const auto before = [&](int64_t distance) {
    return ir::call(Function::PathAt,
                    {ir::column(kPath), ir::call(Function::WrappingSubtract,
                                                 {ir::column(position), ir::integer(distance)})});
  };
  // The nodes stand at the odd positions.
  Plan moves = ir::filter(
      Plan(ir::Unnest{ir::rename(paths, {{kLast, end}}), kPath, position, kNext}),
      ir::allOf({sameTerm(ir::call(Function::BitAnd, {ir::column(position), ir::integer(1)}),
                          ir::integer(1)),
                 negation(sameTerm(ir::column(position), ir::integer(1)))}));
  moves = ir::filter(updated(moves, {{kLast, before(2)}, {kVia, before(1)}}),
                     ir::allOf({isBound(kLast), isBound(kVia)}));
  return ir::rename(
      Plan(ir::Aggregate{
          weighed(moves, costs), {kFirst, end, kPath}, {{kCost, Reducer::Sum, kWeight}}}),
      {{end, kLast}});
}

/// The reifiers, in kFirst, of the triples that a move along `edge` follows.
Plan reifiersOf(const Edge& edge) {
  const Var triple = ir::freshName("triple");
  const bool isForward = edge.from == Place::Subject;
  return without(ir::withPartsOf(Plan(ir::Scan{kFirst, Term::iri(rdf::kReifies), triple}), triple,
                                 {isForward ? kLast : kNext, kVia, isForward ? kNext : kLast}),
                 triple);
}

}  // namespace

Plan bestWalks(const Automaton& automaton, const Plan& start, const Choice& choice,
               const std::optional<Plan>& costs, bool needsPaths) {
  const auto leastPaths = [&](const Plan& seed, const PlanFunction& movesOf) {
    return ir::keyedFixpoint(
        seed, [&](const Plan& soFar) { return longerPaths(movesOf(soFar)); }, std::nullopt, kPath);
  };
  const auto onePerEnd = [&](const Plan& paths) {
    const Plan rows = without(paths, kState);
    return automaton.hasOneExit() ? rows : withLeastPath(rows, kPath);
  };
  if (choice.count && !costs) {
    return ir::share(
        leastPaths(startingPaths(start), [&](const Plan& soFar) { return automaton.moves(soFar); }),
        [&](const Plan& paths) { return onePerEnd(automaton.accepted(paths)); });
  }
  // First the costs alone, and then the paths that keep to them.
  return ir::share(leastCosts(automaton, start, costs), [&](const Plan& least) {
    const Plan accepted = automaton.accepted(without(least, kBefore));
    const Plan ends = automaton.hasOneExit() ? accepted : withLeastCost(accepted);
    if (!needsPaths) {
      const Plan rows = without(ends, kState);
      return automaton.hasOneExit() ? rows : ir::distinct(rows);
    }
    const Plan firstPaths = longerPaths(startingPaths(
        tightMoves(automaton, ir::extend(start, kCost, ir::integer(0)), least, costs)));
    return ir::share(
        tightMoves(automaton, without(least, kBefore), least, costs), [&](const Plan& tight) {
          if (!choice.count)
            return ir::share(without(ends, kCost), [&](const Plan& shared) {
              return allPathsTo(shared, firstPaths, tight);
            });
          const Plan paths =
              leastPaths(firstPaths, [&](const Plan& soFar) { return ir::join({soFar, tight}); });
          return onePerEnd(ir::join({paths, ends}));
        });
  });
}

Plan bestAmong(const Plan& paths, const Choice& choice, const std::optional<Plan>& costs) {
  if (costs) return withLeastPath(withLeastCost(withCosts(paths, *costs)), kPath);
  if (choice.count == 1) return withLeastPath(paths, kPath);
  const Plan measured =
      ir::extend(paths, kCost, ir::call(Function::PathLength, {ir::column(kPath)}));
  if (!choice.count) return without(withLeastCost(measured), kCost);
  const Var text = ir::freshName("text");
  const Plan ordered(
      ir::Order{ir::extend(measured, text, ir::call(Function::PathText, {ir::column(kPath)})),
                {{kCost}, {text}}});
  return ir::project(Plan(ir::Slice{ordered, 0, choice.count, {kFirst, kLast}}),
                     {kFirst, kLast, kPath});
}

Plan costsOf(const Cost& cost, const Path& path, const PlanLimit& limit) {
  const Var number = ir::freshName("number");
  const Paths found =
      trace(TermSet::all(), cost.steps,
            {.method = Method::Reach, .limit = limit, .keepsFirst = true, .wantsStandstill = true});
  const Plan numbers = ir::select(ir::filter(found.rows, isOrderedNumber(found.last())),
                                  {{kFirst, found.termAt(1)}, {number, found.last()}});
  const ir::Reduction least{kWeight, Reducer::Min, number};
  if (!cost.isOfEdges)
    return Plan(ir::Aggregate{ir::rename(numbers, {{kFirst, kNext}}), {kNext}, {least}});
  std::vector<Plan> reifiers;
  for (const Edge& edge : edgesOf(path))
    reifiers.push_back(ir::join({reifiersOf(edge), triplesOf(edge, kLast, kVia, kNext)}));
  if (reifiers.empty()) reifiers.push_back(reifiersOf({}));
  return Plan(
      ir::Aggregate{ir::join({ir::unionOf(reifiers), numbers}), {kLast, kVia, kNext}, {least}});
}

}  // namespace trivium::frontend::rdfpath
