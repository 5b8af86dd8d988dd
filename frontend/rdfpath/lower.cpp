#include "frontend/rdfpath/lower.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/common/rdf_mapping.h"
#include "frontend/rdfpath/best_paths.h"
#include "frontend/rdfpath/functions.h"
#include "frontend/rdfpath/search.h"
#include "support/vocabulary.h"

namespace trivium::frontend::rdfpath {
namespace {

const TripleColumns kTriple = {"s", "p", "o"};

/// How much of each path a result depends on, from the least to the most.
enum class Sight { Last, Ends, EndsAndSecond, Whole };

Sight sightOf(const Query& query) {
  switch (query.table) {
    case Table::Nodes: return Sight::Last;
    case Table::Triple: return Sight::EndsAndSecond;
    case Table::Project: {
      const uint64_t farthest = std::ranges::max(query.positions);
      if (farthest == 1) return Sight::Ends;
      return farthest == 2 ? Sight::EndsAndSecond : Sight::Whole;
    }
    case Table::Rdfs: return Sight::Whole;
    case Table::Paths:
    case Table::Quad: break;
  }
  if (query.aggregate == Reducer::Min || query.aggregate == Reducer::Max) return Sight::Last;
  // There is one best path for each pair of ends, so counting them needs none.
  return query.aggregate && query.choice && query.choice->count == 1 ? Sight::Ends : Sight::Whole;
}

Paths pathsOf(const Query& query, Reporter& reporter) {
  const Search search(query, reporter);
  const Sight sight = query.length ? Sight::Whole : sightOf(query);
  if (query.choice && (query.choice->cost || sight > Sight::Ends))
    return search.bestPaths(sight > Sight::Ends);
  if (sight == Sight::Whole) return search.allPaths();
  Paths ends = search.ends(sight >= Sight::Ends, sight == Sight::EndsAndSecond);
  if (sight != Sight::Ends || query.table == Table::Project) return ends;
  return {ir::distinct(ir::select(ends.rows, {{kFirst, ends.termAt(1)}, {kLast, ends.last()}}))};
}

/// A plan, and the names of its columns in the order of the header.
struct Rows {
  Plan plan;
  std::vector<Var> header;
};

Rows selected(const Plan& plan, const Selection& columns) {
  Rows rows{ir::select(plan, columns)};
  for (const auto& [name, value] : columns) rows.header.push_back(name);
  return rows;
}

/// The distinct values of `columns`. None need removing if they hold all that tells paths apart.
Rows distinctRows(const Paths& paths, const Selection& columns) {
  Rows rows = selected(paths.rows, columns);
  const auto isKept = [&](const Var& name) {
    return std::ranges::count(columns, ir::column(name), &Selection::value_type::second) > 0;
  };
  if (paths.spelt.empty() || !std::ranges::all_of(columnsAmong(paths.spelt), isKept)) {
    rows.plan = ir::distinct(rows.plan);
  }
  return rows;
}

Selection followedBy(Selection columns, const Selection& more) {
  columns.insert(columns.end(), more.begin(), more.end());
  return columns;
}

/// The columns that `cheapest` and `length` add to any table.
Selection measuresOf(const Query& query, const Paths& paths) {
  Selection columns;
  if (paths.rows.schema().has(kCost)) columns.emplace_back(kCost, ir::column(kCost));
  // A path of n steps has 2n + 1 terms.
  if (query.length)
    columns.emplace_back(
        "length", ir::call(Function::ShiftRight,
                           {ir::call(Function::PathLength, {paths.whole()}), ir::integer(1)}));
  return columns;
}

Rows projected(Paths paths, const std::vector<uint64_t>& positions, const Selection& measures) {
  Selection columns;
  for (const uint64_t position : positions) {
    columns.emplace_back(fmt::format("c{}", columns.size() + 1), paths.termAt(position));
  }
  const uint64_t nearest = std::ranges::min(positions);
  if (nearest > std::max<size_t>(paths.spelt.size(), 2)) {
    paths.rows = ir::filter(paths.rows, ir::call(Function::Bound, {paths.termAt(nearest)}));
  }
  return distinctRows(paths, followedBy(columns, measures));
}

Rows mapped(const Paths& paths) {
  const Expr first = paths.termAt(1), last = paths.last();
  return {mapToRdf(paths.rows,
                   {.kind = "path",
                    .hashed = paths.whole(),
                    .from = first,
                    .to = last,
                    .properties = {{"first", first}, {"last", last}},
                    .members = paths.whole()},
                   kTriple),
          {kTriple.begin(), kTriple.end()}};
}

Rows tableOf(const Query& query, const Paths& paths) {
  const Selection measures = measuresOf(query, paths);
  const auto triple = [&]() -> Selection {
    return {
        {kTriple[0], paths.termAt(1)}, {kTriple[1], paths.termAt(2)}, {kTriple[2], paths.last()}};
  };
  switch (query.table) {
    case Table::Project: return projected(paths, query.positions, measures);
    case Table::Triple: return distinctRows(paths, followedBy(triple(), measures));
    case Table::Nodes: return distinctRows(paths, followedBy({{"node", paths.last()}}, measures));
    case Table::Rdfs: return mapped(paths);
    case Table::Quad: {
      Selection columns = triple();
      columns.emplace_back(kPath, paths.whole());
      return selected(paths.rows, followedBy(columns, measures));
    }
    case Table::Paths: break;
  }
  return selected(
      paths.rows,
      followedBy({{kFirst, paths.termAt(1)}, {kLast, paths.last()}, {kPath, paths.whole()}},
                 measures));
}

Rows counted(const Plan& rows) {
  const Var count = "count";
  return {Plan(ir::Aggregate{ir::project(rows, {}), {}, {{count, Reducer::Count}}}), {count}};
}

/// Sums are doubles where SPARQL's would be floats.
Expr widened(const Expr& number) {
  const Expr isFloat =
      sameTerm(ir::call(Function::Datatype, {number}), ir::constant(Term::iri(xsd::kFloat)));
  const Expr asDouble = ir::call(Function::Cast, {number, ir::constant(Term::iri(xsd::kDouble))});
  return ir::call(Function::If, {isFloat, asDouble, number});
}

Rows reduced(const Paths& paths, Reducer reducer) {
  const Var header(reducer == Reducer::Average ? "avg" : nameOf(reducer));
  const Var number = ir::freshName("number"), count = ir::freshName("count");
  const bool adds = reducer == Reducer::Sum || reducer == Reducer::Average;
  const Plan numbers = ir::select(ir::filter(paths.rows, isOrderedNumber(paths.last())),
                                  {{number, adds ? widened(paths.last()) : paths.last()}});
  if (reducer == Reducer::Sum) {
    return {Plan(ir::Aggregate{numbers, {}, {{header, reducer, number}}}), {header}};
  }
  const Plan folded(
      ir::Aggregate{numbers, {}, {{header, reducer, number}, {count, Reducer::Count}}});
  return {without(ir::filter(folded, negation(sameTerm(ir::column(count), ir::integer(0)))), count),
          {header}};
}

Rows resultOf(const Query& query, const Paths& paths, bool wantsTriples) {
  if (query.aggregate == Reducer::Count) {
    const bool hasRowPerPath = query.table == Table::Paths || query.table == Table::Quad;
    return counted(hasRowPerPath ? paths.rows : tableOf(query, paths).plan);
  }
  if (query.aggregate) return reduced(paths, *query.aggregate);
  Rows rows = tableOf(query, paths);
  if (query.limit) rows.plan = Plan(ir::Slice{rows.plan, 0, query.limit});
  return wantsTriples && query.table == Table::Paths ? mapped({rows.plan}) : rows;
}

}  // namespace

ir::Query lower(const Query& query, bool wantsTriples, Reporter& reporter) {
  if (wantsTriples && query.nonRdfFunction) {
    reporter.fail(*query.nonRdfFunction,
                  fmt::format("the result of {} is a table, and cannot be written as RDF",
                              reporter.quote(*query.nonRdfFunction)),
                  "choose a format such as tsv, or end the query with `triple()` or `rdfs()`");
  }
  Paths paths = pathsOf(query, reporter);
  if (wantsTriples) paths.rows = without(paths.rows, kCost);
  const auto [plan, header] = resultOf(query, paths, wantsTriples);
  ir::Query lowered{plan, wantsTriples ? ResultForm::Triples : ResultForm::Solutions};
  for (const Var& name : header) lowered.outputs.push_back({name, name});
  return lowered;
}

}  // namespace trivium::frontend::rdfpath
