#include "frontend/rdfpath/best_paths.h"

#include "frontend/rdfpath/functions.h"
#include "frontend/rdfpath/hops.h"
#include "ir/triple_terms.h"
#include "support/vocabulary.h"

namespace trivium::frontend::rdfpath {
namespace {

/// The cost of one move.
const Var kWeight = "weight";
const std::vector<Var> kPlace = {kFirst, kState, kLast};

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
  return ir::select(moves, {{kFirst, ir::column(kFirst)},
                            {kState, ir::column(kNextState)},
                            {kLast, ir::column(kNext)},
                            {column, value}});
}

Plan startingPaths(const Plan& start) {
  return ir::extend(start, kPath, pathOf({ir::column(kFirst)}));
}

Plan longerPaths(const Plan& moves) {
  return afterMoves(moves, kPath, pathOf({ir::column(kPath), ir::column(kVia), ir::column(kNext)}));
}

/// For each kPlace, the least kCost at which a walk gets there.
Plan leastCosts(const Automaton& automaton, const Plan& start, const std::optional<Plan>& costs) {
  std::vector<Var> columns = kPlace;
  columns.push_back(kCost);
  ir::Relation relation = ir::relationFor("cheapest", start, kPlace);
  relation.cells.push_back({Type::Value});
  const Plan known = ir::read(relation, columns);
  const Plan step = ir::filter(
      afterMoves(weighed(automaton.moves(known), costs), kCost, costAfterMove()), isBound(kCost));
  const ir::Member member{relation, columns, ir::extend(start, kCost, ir::integer(0)), step,
                          Keeping{Keeping::Rule::Min}};
  return Plan(ir::Fixpoint{{member}, std::nullopt, known});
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

/// The moves that cheapest walks make.
Plan tightMoves(const Automaton& automaton, const Plan& least, const std::optional<Plan>& costs) {
  const Var then = ir::freshName("cost");
  const Plan targets = ir::rename(least, {{kState, kNextState}, {kLast, kNext}, {kCost, then}});
  const Plan tight = ir::filter(ir::join({weighed(automaton.moves(least), costs), targets}),
                                ir::call(Function::Equal, {costAfterMove(), ir::column(then)}));
  return ir::project(tight, {kFirst, kState, kLast, kVia, kNext, kNextState});
}

/// Only moves that lead to one of the `ends` are made, as those towards others can be countless.
Plan allPathsTo(const Plan& ends, const Plan& start, const Plan& moves) {
  const auto movesInto = [&](const Plan& places) {
    return ir::join({moves, ir::rename(places, {{kState, kNextState}, {kLast, kNext}})});
  };
  const Plan onTheWay = ir::fixpoint(ends, movesInto);
  return ir::share(movesInto(onTheWay), [&](const Plan& useful) {
    const Plan paths = ir::fixpoint(startingPaths(start), [&](const Plan& soFar) {
      return longerPaths(ir::join({soFar, useful}));
    });
    return ir::distinct(without(ir::join({paths, ends}), kState));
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
               const std::optional<Plan>& costs) {
  const auto leastPaths = [&](const PlanFunction& movesOf) {
    return ir::keyedFixpoint(
        startingPaths(start), [&](const Plan& soFar) { return longerPaths(movesOf(soFar)); },
        std::nullopt, kPath);
  };
  if (choice.count && !costs) {
    return ir::share(leastPaths([&](const Plan& soFar) { return automaton.moves(soFar); }),
                     [&](const Plan& paths) {
                       return withLeastPath(without(automaton.accepted(paths), kState), kPath);
                     });
  }
  // First the costs alone, and then the paths that keep to them.
  return ir::share(leastCosts(automaton, start, costs), [&](const Plan& least) {
    return ir::share(tightMoves(automaton, least, costs), [&](const Plan& tight) {
      const Plan ends = withLeastCost(automaton.accepted(least));
      if (!choice.count)
        return ir::share(without(ends, kCost),
                         [&](const Plan& shared) { return allPathsTo(shared, start, tight); });
      const Plan paths = leastPaths([&](const Plan& soFar) { return ir::join({soFar, tight}); });
      return withLeastPath(without(ir::join({paths, ends}), kState), kPath);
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
