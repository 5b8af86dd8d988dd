#include "frontend/cube/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "frontend/sparql/check/check.h"
#include "support/overloaded.h"
#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::frontend::cube {
namespace {

/// Whether the last step of `path` is `rdf:type`, so that it ends at a class.
bool endsAtClass(const sparql::Path& path) {
  if (const auto* steps = std::get_if<sparql::Sequence>(&path.form))
    return endsAtClass(steps->steps.back());
  const auto* link = std::get_if<sparql::Link>(&path.form);
  return link && isRdfType(link->predicate);
}

std::string_view localNameOf(const Term& label) {
  const std::string_view iri = label.view().escapedContent();
  return iri.substr(iri.find_last_of("/#:") + 1);
}

class LabelChecker final : public sparql::Walker {
 public:
  LabelChecker(const Schema& schema, Reporter& reporter) : schema_(schema), reporter_(reporter) {}

  void walkElement(const sparql::Element& element) override {
    if (const auto* triple = std::get_if<sparql::Triple>(&element.form)) {
      if (const Term* predicate = termOf(triple->predicate)) {
        checkPredicate(*predicate, placeOf(triple->predicate));
        if (isRdfType(*predicate)) checkClass(triple->object);
      }
    } else if (const auto* pattern = std::get_if<sparql::PathPattern>(&element.form)) {
      checkPath(pattern->path, element.span);
      if (endsAtClass(pattern->path)) checkClass(pattern->object);
    } else if (std::holds_alternative<sparql::Graph>(element.form)) {
      reporter_.warn(element.span, "a schema's instance has no named graph, so GRAPH finds nothing",
                     "read the graph in a view");
    }
    Walker::walkElement(element);
  }

 private:
  void checkPath(const sparql::Path& path, Span span) {
    const auto checkAll = [&](const std::vector<sparql::Path>& paths) {
      for (const sparql::Path& each : paths) checkPath(each, span);
    };
    std::visit(Overloaded{[&](const sparql::Link& link) { checkPredicate(link.predicate, span); },
                          [&](const sparql::NegatedSet& set) {
                            for (const Term& each : set.predicates) checkPredicate(each, span);
                          },
                          [&](const sparql::Sequence& sequence) { checkAll(sequence.steps); },
                          [&](const sparql::Alternatives& any) { checkAll(any.paths); },
                          [&](const auto& around) { checkPath(*around.path, span); }},
               path.form);
  }

  void checkPredicate(const Term& predicate, Span span) {
    if (!isRdfType(predicate)) checkLabel(predicate, span, /*asClass=*/false);
  }

  void checkClass(const sparql::Node& node) {
    if (const Term* term = termOf(node)) checkLabel(*term, placeOf(node), /*asClass=*/true);
  }

  void checkLabel(const Term& term, Span span, bool asClass) {
    if (isParameter(term)) return;
    const View* view = schema_.find(term);
    if (!view) {
      reporter_.fail(span,
                     fmt::format("the {} {} is not a label of the schema",
                                 asClass ? "class" : "predicate", term.text()),
                     helpFor(term, asClass));
    }
    if (view->isNode() == asClass) return;
    reporter_.warn(span,
                   fmt::format("{} is {}, so as a {} it matches nothing", term.text(),
                               asClass ? "an edge" : "a node", asClass ? "class" : "predicate"));
  }

  std::string helpFor(const Term& term, bool asClass) const {
    std::map<std::string, std::string> labels;
    std::vector<std::string> names;
    for (const View& view : schema_.views) {
      if (view.isNode() != asClass) continue;
      labels.emplace(names.emplace_back(localNameOf(view.label.term)), view.label.term.text());
    }
    const std::string name(localNameOf(term));
    const std::optional<std::string> close = labels.contains(name) ? name : nearMiss(name, names);
    if (close) return fmt::format("did you mean {}?", labels.at(*close));
    return fmt::format("a cube sees only its schema; define it there as {}",
                       asClass ? "a NODE" : "an EDGE");
  }

  const Schema& schema_;
  Reporter& reporter_;
};

void checkMeasure(const Measure& measure, const Variable& fact, Reporter& reporter) {
  if (measure.output.value) {
    reporter.fail(measure.output.span,
                  fmt::format("`?{}` is a parameter, so AS cannot assign it", measure.output.name));
  }
  if (!measure.input) return;
  checkPattern(measure.pattern, reporter);
  if (!variablesInScope(measure.pattern).contains(fact.name)) {
    reporter.fail(measure.output.span,
                  fmt::format("the pattern of the measure `?{}` does not bind the fact variable "
                              "`?{}`",
                              measure.output.name, fact.name),
                  "that is the only variable which it shares with the rest of the cube",
                  {fact.span, "the facts are named here"});
  }
  requireInScope(reporter, *measure.input, measure.pattern, "the pattern of its measure");
  for (const Variable& key : measure.each) {
    requireInScope(reporter, key, measure.pattern, "the pattern of its measure");
  }
}

void checkResult(const sparql::Query& result, Reporter& reporter) {
  const sparql::VariableList columns = resultVariables(result);
  for (const sparql::Expression* expression : resultExpressionsOf(result)) {
    for (const sparql::Expression* aggregate : aggregatesIn(*expression)) {
      reporter.fail(aggregate->span,
                    fmt::format("the aggregate {} cannot stand in a cube's HAVING or ORDER BY",
                                reporter.quote(aggregate->span)),
                    "compute it as a MEASURE, and use its name here");
    }
    for (const Variable& used : unaggregatedVariables(*expression)) {
      if (used.value || columns.contains(used.name)) continue;
      reporter.warn(
          used.span,
          fmt::format("`?{}` is no dimension or measure, so it is unbound here", used.name));
    }
  }
  sparql::checkScopes(sparql::RecursiveQuery{.query = result}, reporter);
}

}  // namespace

void checkSchema(const Schema& schema, Reporter& reporter) {
  for (const View& view : schema.views) {
    const auto& [label, span] = view.label;
    if (const View* first = schema.find(label); first != &view) {
      reporter.fail(span, fmt::format("two views have the label {}", reporter.quote(span)),
                    "unite their patterns in one view: `{ { … } UNION { … } }`",
                    {first->label.span, "first defined here"});
    }
    if (!view.isNode() && isRdfType(label)) {
      reporter.fail(span, "`rdf:type` cannot be the label of an edge",
                    "it says which nodes a term is in; define those with NODE");
    }
    for (const std::optional<Constant>& end : {view.from, view.to}) {
      const View* node = end ? schema.find(end->term) : nullptr;
      if (!end || (node && node->isNode())) continue;
      reporter.fail(end->span,
                    fmt::format("{} is not a node of the schema", reporter.quote(end->span)),
                    "FROM and TO take the labels of NODEs");
    }
    checkPattern(view.pattern, reporter);
    requireInScope(reporter, view.subject, view.pattern, "the pattern of its view");
    if (view.object)
      requireInScope(reporter, *view.object, view.pattern, "the pattern of its view");
  }
}

void checkCube(const Cube& cube, Reporter& reporter) {
  checkPattern(cube.classifier, reporter);
  sparql::VariableList columns;
  for (const Dimension& dimension : cube.dimensions) columns.add(dimension.variable);
  for (const Measure& measure : cube.measures) {
    if (const Variable* other = columns.find(measure.output.name)) {
      const auto [first, second] = std::minmax(
          *other, measure.output, [](auto& a, auto& b) { return a.span.offset < b.span.offset; });
      failOnRepeatedColumn(reporter, second, first);
    }
    columns.add(measure.output);
    checkMeasure(measure, cube.fact, reporter);
  }
  checkResult(cube.result, reporter);
}

void checkLabels(const Group& pattern, const Schema& schema, Reporter& reporter) {
  LabelChecker(schema, reporter).walkGroup(pattern);
}

void checkLabels(const sparql::Query& result, const Schema& schema, Reporter& reporter) {
  LabelChecker(schema, reporter).walkQuery(result);
}

void checkPattern(const Group& pattern, Reporter& reporter) {
  sparql::checkScopes(sparql::RecursiveQuery{.query = {.pattern = pattern}}, reporter);
}

void requireInScope(const Reporter& reporter, const Variable& variable, const Group& pattern,
                    std::string_view place) {
  const sparql::VariableList inScope = variablesInScope(pattern);
  if (inScope.contains(variable.name)) return;
  reporter.fail(variable.span, fmt::format("`?{}` is not in scope in {}", variable.name, place),
                inScope.suggestFor(variable));
}

void failOnRepeatedColumn(const Reporter& reporter, const Variable& second, const Variable& first) {
  reporter.fail(second.span, fmt::format("two output columns are named `?{}`", second.name),
                "give each dimension and measure its own name", {first.span, "first named here"});
}

bool isRdfType(const Term& term) { return term == Term::iri(rdf::kType); }

}  // namespace trivium::frontend::cube
