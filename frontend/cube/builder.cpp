#include "frontend/cube/builder.h"

#include <fmt/core.h>

#include <utility>

#include "frontend/cube/check.h"
#include "frontend/cube/warnings.h"

namespace trivium::frontend::cube {

CubeBuilder::CubeBuilder(Reading& reading, Parser::AnalysisContext* tree)
    : Builder(reading.reporter, reading.names), warner_(reading.reporter) {
  declare(tree->declaration());
}

Schema CubeBuilder::schema(Parser::SchemaContext* tree) {
  Schema result;
  // Each view may become a definition around the rest, but none reads another.
  for (Parser::ViewContext* each : tree->view()) chain_.addLink(spanOf(each->getStart()));
  chain_.forEachBranch(tree->view(), [&](auto* each) { result.views.push_back(view(each)); });
  checkSchema(result, warner_);
  return result;
}

View CubeBuilder::view(Parser::ViewContext* tree) {
  const auto named = [&](Parser::IriContext* name) { return Constant{iri(name), spanOf(name)}; };
  View result{tree->NODE() ? named(tree->iri(0))
                           : Constant{predicate(tree->predicate()), spanOf(tree->predicate())},
              variable(tree->Variable(0))};
  if (tree->EDGE()) result.object = variable(tree->Variable(1));
  if (tree->FROM()) {
    result.from = named(tree->iri(0));
    result.to = named(tree->iri(1));
  }
  result.pattern = separatePattern(tree->where());
  return result;
}

Cube CubeBuilder::cube(Parser::CubeContext* tree, const Schema* schema) {
  schema_ = schema;
  Cube cube{spanOf(tree->FACTS()), variable(tree->Variable())};
  Navigation navigation(cube.fact, pattern(tree->where()), reporter_);
  for (Parser::DimensionContext* each : tree->dimension()) addDimension(navigation, each);
  for (Parser::MeasureContext* each : tree->measure()) cube.measures.push_back(measure(each));
  for (Parser::NavigationContext* each : tree->navigation()) apply(navigation, each);
  navigation.finish(cube);
  cube.result = result(cube, tree->afterGrouping());
  checkCube(cube, warner_);
  warnOfLooseTriples(cube, warner_);
  if (schema) warnOfMisplacedVariables(cube, *schema, warner_);
  return cube;
}

Measure CubeBuilder::measure(Parser::MeasureContext* tree) {
  const Span name = spanOf(tree->FunctionName());
  chain_.addLink(name);
  const std::optional<Reducer> reducer = sparql::aggregateSpelt(reporter_.text(name));
  if (!reducer || reducer == Reducer::Sample || keepsInputs(*reducer)) {
    reporter_.fail(name, fmt::format("a measure is COUNT, SUM, AVG, MIN or MAX, not {}",
                                     reporter_.quote(name)));
  }
  if (tree->star && reducer != Reducer::Count) {
    reporter_.fail(spanOf(tree->star), "only COUNT takes `*`");
  }
  Measure result{.reducer = *reducer,
                 .isDistinct = tree->DISTINCT() != nullptr,
                 .output = variable(tree->Variable().back())};
  if (tree->star) return result;
  result.input = variable(tree->Variable(0));
  if (tree->each()) {
    for (auto* token : tree->each()->Variable()) result.each.push_back(variable(token));
  }
  result.pattern = separatePattern(tree->where());
  return result;
}

void CubeBuilder::addDimension(Navigation& navigation, Parser::DimensionContext* tree) {
  chain_.addLink(spanOf(tree->Variable()));
  const Variable dimension = variable(tree->Variable());
  navigation.add(dimension, pattern(tree->where()));
}

void CubeBuilder::apply(Navigation& navigation, Parser::NavigationContext* tree) {
  chain_.addLink(spanOf(tree->getStart()));
  if (tree->dimension()) return addDimension(navigation, tree->dimension());
  if (tree->ROLL()) return rollUp(navigation, tree);
  if (tree->DICE()) {
    for (Parser::ChoiceContext* choice : tree->choice()) {
      std::vector<Term> allowed;
      for (Parser::ConstantContext* each : choice->constant()) allowed.push_back(constant(each));
      navigation.restrict(variable(choice->Variable()), std::move(allowed));
    }
    return;
  }
  const Variable dimension = variable(tree->Variable(0));
  if (tree->SLICE()) return navigation.restrict(dimension, {constant(tree->constant())});
  if (tree->OUT()) return navigation.drillOut(dimension);
  if (tree->TO()) return navigation.drillDown(dimension, variable(tree->Variable(1)));
  navigation.drillDown(dimension);
}

void CubeBuilder::rollUp(Navigation& navigation, Parser::NavigationContext* tree) {
  const Variable dimension = variable(tree->Variable(0)), parent = variable(tree->Variable(1));
  const sparql::Element step{sparql::PathPattern{dimension, path(tree->path()), parent},
                             spanOf(tree->path())};
  if (schema_) checkLabels(Group{{step}}, *schema_, warner_);
  navigation.rollUp(dimension, parent, step);
}

sparql::Query CubeBuilder::result(const Cube& cube, Parser::AfterGroupingContext* tree) {
  sparql::Values cells{.table = kCells};
  for (const Dimension& dimension : cube.dimensions) cells.variables.push_back(dimension.variable);
  for (const Measure& measure : cube.measures) cells.variables.push_back(measure.output);
  sparql::Query query;
  for (const Variable& column : cells.variables) query.selected.push_back({column});
  query.pattern.elements.push_back({std::move(cells), cube.span});
  addAfterGrouping(query, tree);
  if (schema_) checkLabels(query, *schema_, warner_);
  return query;
}

Group CubeBuilder::pattern(Parser::WhereContext* tree) {
  Group result = tree ? group(tree->group()) : Group();
  if (schema_) checkLabels(result, *schema_, warner_);
  return result;
}

Group CubeBuilder::separatePattern(Parser::WhereContext* tree) {
  auto outer = std::exchange(labels_, {});
  Group result = pattern(tree);
  labels_ = std::move(outer);
  return result;
}

}  // namespace trivium::frontend::cube
