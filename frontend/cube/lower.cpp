#include "frontend/cube/lower.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/common/limits.h"
#include "frontend/cube/instance.h"
#include "frontend/cube/lower_cube.h"

namespace trivium::frontend::cube {
namespace {

/// The writers of RDF leave out the triples with a literal subject, and count them in a warning.
ir::Query triplesOf(Instance& instance) {
  const Var s = "s", p = "p", o = "o";
  return {instance.match({s, p, o}), ResultForm::Triples, {{s, s}, {p, p}, {o, o}}};
}

Plan counted(const Plan& rows, const Var& name) {
  return Plan(ir::Aggregate{rows, {}, {{name, Reducer::Count}}});
}

/// One row, which lacks the columns that do not apply.
Plan descriptionOf(const View& view, const Schema& schema, Instance& instance) {
  const Var s = "s", o = "o";
  const auto rows = [&] {
    return view.isNode() ? instance.read(view, {s}) : instance.read(view, {s, o});
  };
  std::vector<Plan> parts = {valuesOf("label", {view.label.term}),
                             valuesOf("kind", {Term::string(view.isNode() ? "node" : "edge")}),
                             counted(rows(), "size")};
  const auto addEnd = [&](const std::optional<Constant>& node, const Var& name, const Var& end) {
    if (!node) return;
    parts.push_back(valuesOf(name, {node->term}));
    parts.push_back(
        counted(ir::join({rows(), instance.read(*schema.find(node->term), {end})}), name + "Hits"));
  };
  addEnd(view.from, "from", s);
  addEnd(view.to, "to", o);
  return ir::join(parts);
}

ir::Query descriptionOf(const Schema& schema, Instance& instance) {
  const Var position = "position";
  std::vector<Plan> rows;
  rows.reserve(schema.views.size());
  for (const View& view : schema.views) {
    rows.push_back(ir::extend(descriptionOf(view, schema, instance), position,
                              ir::integer(static_cast<int64_t>(rows.size()))));
  }
  const std::vector<Var> columns = {"label", "kind", "size", "from", "to", "fromHits", "toHits"};
  const Plan all = rows.empty() ? ir::nothing() : Plan(ir::Order{ir::unionOf(rows), {{position}}});
  ir::Query query{ir::project(all, columns)};
  for (const Var& name : columns) query.outputs.push_back({name, name});
  return query;
}

ir::Query lowerOver(Instance& instance, const Cube& cube, Reporter& reporter) {
  size_t operators = 0;
  const sparql::Dataset dataset([&](const sparql::TriplePattern& pattern) {
    const Plan matches = instance.match(pattern);
    operators += matches.size();
    if (operators > kLargestPlan) {
      reporter.exceedLimit(
          cube.span,
          fmt::format("the cube unfolds into more operators than the limit of {}", kLargestPlan),
          "use fewer variable predicates, or pass `--cube-plan materialize`");
    }
    return matches;
  });
  return lowerCube(cube, dataset, reporter);
}

bool isRestricted(const Cube& cube) {
  return std::ranges::any_of(cube.dimensions,
                             [](const Dimension& each) { return !each.allowed.empty(); });
}

}  // namespace

ir::Query lower(const Analysis& analysis, CubePlan plan, Reporter& reporter) {
  const auto& [schema, cube, describesSchema] = analysis;
  if (!schema) {
    const sparql::TemporaryGraphs none;
    return lowerCube(*cube, sparql::Dataset({}, none), reporter);
  }
  Instance instance(*schema, plan, cube && isRestricted(*cube), reporter);
  ir::Query query = cube              ? lowerOver(instance, *cube, reporter)
                    : describesSchema ? descriptionOf(*schema, instance)
                                      : triplesOf(instance);
  query.plan = instance.around(query.plan);
  return query;
}

}  // namespace trivium::frontend::cube
