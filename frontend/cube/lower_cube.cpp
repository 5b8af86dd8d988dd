// The classified facts are left-joined with the values of a measure and grouped into cells.
// Measures of the same values share that work, and the cells of all the others are merged at the
// end.

#include "frontend/cube/lower_cube.h"

#include <algorithm>

#include "frontend/cube/instance.h"
#include "ir/rename.h"

namespace trivium::frontend::cube {
namespace {

using sparql::Scope;
using sparql::VariableList;

/// Measures that aggregate the same bag of values, or those that count facts.
struct Family {
  std::optional<Plan> values;  ///< Has the fact's column, `value`, and those of EACH.
  Var value;
  std::string identity;
  /// With the column that each is to fill.
  std::vector<std::pair<const Measure*, Var>> measures;
};

Plan restricted(const Plan& rows, const Dimension& dimension) {
  const Var& name = dimension.variable.name;
  const std::set<Term> allowed(dimension.allowed.begin(), dimension.allowed.end());
  if (allowed.empty()) return rows;
  if (allowed.size() == 1)
    return ir::filter(rows, sameTerm(ir::column(name), ir::constant(*allowed.begin())));
  // An unbound cell would match every term.
  const Plan bound = rows.schema().binds(name) ? rows : ir::filter(rows, isBound(name));
  return ir::join({bound, valuesOf(name, {allowed.begin(), allowed.end()})});
}

/// Each fact with the values of the dimensions of each of its cells.
Plan classified(const Cube& cube, const Scope& scope) {
  VariableList fact, columns;
  fact.add(cube.fact);
  columns.add(cube.fact);
  for (const Dimension& dimension : cube.dimensions) columns.add(dimension.variable);
  Plan rows = tuplesOf(cube.classifier, columns, fact, scope);
  for (const Dimension& dimension : cube.dimensions) rows = restricted(rows, dimension);
  return ir::distinct(rows);
}

Family familyOf(const Measure& measure, const Variable& fact, const Scope& scope) {
  if (!measure.input) return {};
  VariableList required;
  required.add(fact);
  required.add(*measure.input);
  VariableList variables = required;
  for (const Variable& key : measure.each) variables.add(key);
  const Plan tuples = ir::distinct(tuplesOf(measure.pattern, variables, required, scope));

  Family family{.value = ir::freshName(measure.input->name)};
  Selection columns = {{fact.name, ir::column(fact.name)},
                       {family.value, ir::column(measure.input->name)}};
  for (const Variable& key : variables) {
    if (!required.contains(key.name))
      columns.emplace_back(ir::freshName(key.name), ir::column(key.name));
  }
  family.values = ir::select(tuples, columns);
  family.identity = tuples.isVolatile()
                        ? family.value
                        : ir::fingerprint(*family.values, {fact.name, family.value});
  return family;
}

/// A row for each cell, with its `keys` and the measures of `family`.
Plan cellsOf(const Plan& facts, const std::vector<Var>& keys, const Family& family) {
  const Var& value = family.value;
  const Var addend = ir::freshName("addend");
  ir::Aggregate cells{family.values ? ir::leftJoin(facts, *family.values) : facts, keys};
  const auto reduced = [&](Reducer reducer, const std::optional<Var>& input, bool isDistinct) {
    std::vector<Var> distinctOn;
    if (isDistinct) distinctOn = {*input};
    for (const ir::Reduction& each : cells.reductions) {
      if (each.reducer == reducer && each.distinctOn == distinctOn) return ir::column(each.output);
    }
    const Var output = ir::freshName(std::string(nameOf(reducer)));
    cells.reductions.push_back({output, reducer, input, distinctOn});
    return ir::column(output);
  };
  const auto sum = [&](bool isDistinct) {
    // A fact without a value adds nothing, where an unbound cell would spoil the sum.
    if (!cells.input.schema().has(addend)) {
      cells.input = ir::extend(
          cells.input, addend,
          ir::call(Function::Coalesce, {ir::column(value), ir::constant(Term::integer(0))}));
    }
    return reduced(Reducer::Sum, addend, isDistinct);
  };
  const auto valueOf = [&](const Measure& measure) {
    const bool isDistinct = measure.isDistinct;
    if (!measure.input) return reduced(Reducer::Count, std::nullopt, false);
    switch (measure.reducer) {
      case Reducer::Count: return reduced(Reducer::Count, value, isDistinct);
      case Reducer::Sum: return sum(isDistinct);
      case Reducer::Average:
        return ir::call(Function::Divide,
                        {sum(isDistinct), reduced(Reducer::Count, value, isDistinct)});
      default: return reduced(measure.reducer, value, false);
    }
  };
  Selection columns = unchanged(keys);
  for (const auto& [measure, output] : family.measures)
    columns.emplace_back(output, valueOf(*measure));
  return ir::select(Plan(std::move(cells)), columns);
}

/// The cells of all families side by side. A join would not do, as unbound is a value of its own.
Plan merged(const Plan& facts, const std::vector<Var>& keys, const std::vector<Family>& families) {
  std::vector<Plan> parts;
  std::vector<ir::Reduction> reductions;
  std::map<Var, Var> names;
  for (const Family& family : families) {
    parts.push_back(cellsOf(facts, keys, family));
    for (const auto& [measure, output] : family.measures) {
      // One row of a cell has the value, and the others are unbound.
      reductions.push_back({ir::freshName(output), Reducer::Max, output});
      names.emplace(reductions.back().output, output);
    }
  }
  return ir::rename(Plan(ir::Aggregate{ir::unionOf(parts), keys, reductions}), names);
}

Plan cellsOf(const Cube& cube, const Scope& scope) {
  Plan facts = classified(cube, scope);
  std::vector<Var> keys;
  keys.reserve(cube.dimensions.size());
  for (const Dimension& dimension : cube.dimensions) keys.push_back(dimension.variable.name);
  Selection columns = unchanged(keys);
  // Without any key there would be a cell even if there are no facts.
  if (keys.empty()) {
    keys.push_back(ir::freshName("cell"));
    facts = ir::extend(facts, keys.back(), ir::constant(Term::boolean(true)));
  }

  std::vector<Family> families;
  for (const Measure& measure : cube.measures) {
    Family family = familyOf(measure, cube.fact, scope);
    auto same = std::ranges::find(families, family.identity, &Family::identity);
    if (same == families.end()) same = families.insert(same, std::move(family));
    same->measures.emplace_back(&measure, ir::freshName(measure.output.name));
    columns.emplace_back(measure.output.name, ir::column(same->measures.back().second));
  }
  const auto mergeAll = [&](const Plan& shared) { return merged(shared, keys, families); };
  return ir::select(
      families.size() == 1 ? cellsOf(facts, keys, families.front()) : ir::share(facts, mergeAll),
      columns);
}

}  // namespace

ir::Query lowerCube(const Cube& cube, const sparql::Dataset& dataset, Reporter& reporter) {
  Scope scope{reporter, sparql::ActiveGraph(dataset)};
  const sparql::Tables tables = {{kCells, cellsOf(cube, scope)}};
  scope.tables = &tables;
  const VariableList columns = resultVariables(cube.result);
  ir::Query query{sparql::projectOn(sparql::lowerSolutions(cube.result, scope), columns)};
  for (const Variable& column : columns) query.outputs.push_back({column.name, column.name});
  return query;
}

}  // namespace trivium::frontend::cube
