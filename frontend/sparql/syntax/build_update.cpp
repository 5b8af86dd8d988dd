#include "frontend/sparql/syntax/builder.h"
#include "frontend/sparql/walker.h"
#include "frontend/sparql/wikidata/wikidata.h"

namespace trivium::frontend::sparql {
namespace {

GraphCommand::Verb verbOf(Parser::OperationContext* tree) {
  using enum GraphCommand::Verb;
  switch (tree->getStart()->getType()) {
    case Parser::LOAD: return Load;
    case Parser::CLEAR: return Clear;
    case Parser::DROP: return Drop;
    case Parser::CREATE: return Create;
    case Parser::ADD: return Add;
    case Parser::MOVE: return Move;
    default: return Copy;
  }
}

std::vector<Quad> quadsOf(const Group& written) {
  std::vector<Quad> quads;
  for (const Element& element : written.elements) {
    if (const auto* graph = std::get_if<Graph>(&element.form)) {
      for (const Element& inner : graph->pattern.elements) {
        quads.push_back({std::get<Triple>(inner.form), graph->name});
      }
    } else {
      quads.push_back({std::get<Triple>(element.form)});
    }
  }
  return quads;
}

/// Makes WHERE select the variables of the templates.
void selectTemplateVariables(Modify& modify) {
  VariableList variables;
  const auto add = [&](const Node& node) {
    for (const Variable& each : variablesOf(node)) {
      if (!each.value) variables.add(each);
    }
  };
  for (const std::vector<Quad>* quads : {&modify.deleted, &modify.inserted}) {
    for (const auto& [triple, graph] : *quads) {
      for (const Node* node : {&triple.subject, &triple.predicate, &triple.object}) add(*node);
      if (graph) add(*graph);
    }
  }
  for (const Variable& variable : variables) modify.where->query.selected.push_back({variable});
}

}  // namespace

Update Builder::update(const std::vector<Parser::ClauseContext*>& clauses,
                       Parser::UpdateContext* tree) {
  Update result{.span = spanOf(tree->getStart())};
  result.operations.push_back(operation(clauses, tree->operation()));
  bool lacksOperation = false;
  chain_.forEachBranch(tree->nextOperation(), [&](Parser::NextOperationContext* next) {
    if (lacksOperation) {
      reporter_.fail(spanOf(next->getStart()), "expected an update, but found a second `;`");
    }
    declare(next->declaration());
    lacksOperation = next->operation() == nullptr;
    if (!lacksOperation) result.operations.push_back(operation(next->clause(), next->operation()));
  });
  return result;
}

Operation Builder::operation(const std::vector<Parser::ClauseContext*>& clauses,
                             Parser::OperationContext* tree) {
  if (!tree->modify() && !tree->WHERE()) {
    if (!clauses.empty()) {
      reporter_.fail(spanOf(tree->getStart()),
                     "this operation has no WHERE that could read what WITH RECURSIVE defines",
                     "use `INSERT { … } WHERE { … }` or `DELETE { … } WHERE { … }`");
    }
    if (!tree->DATA()) return graphCommand(tree);
    if (tree->INSERT()) {
      return Modify{.inserted = quadsOf(
                        quads(tree->quads(), {.place = "INSERT DATA", .allowsVariables = false}))};
    }
    return Modify{.deleted = quadsOf(quads(
                      tree->quads(),
                      {.place = "DELETE DATA", .allowsVariables = false, .allowsBlanks = false}))};
  }

  // Only the labels of INSERT DATA reach across operations.
  auto dataLabels = std::exchange(labels_, {});
  Modify result{.where = RecursiveQuery()};
  for (Parser::ClauseContext* each : clauses) result.where->clauses.push_back(clause(each));
  if (tree->modify()) {
    addModify(result, tree->modify());
  } else {
    Group& pattern = result.where->query.pattern;
    pattern = quads(tree->quads(), {.place = "DELETE WHERE", .allowsBlanks = false});
    result.deleted = quadsOf(pattern);
    const Span span = spanOf(tree->getStart());
    for (size_t links = result.deleted.size(); links > 0; --links) chain_.addLink(span);
  }
  selectTemplateVariables(result);
  wikidata::placeLabels(result.where->query);
  labels_ = std::move(dataLabels);
  return result;
}

void Builder::addModify(Modify& modify, Parser::ModifyContext* tree) {
  std::optional<Constant> with;
  if (tree->iri()) with = Constant{iri(tree->iri()), spanOf(tree->iri())};
  const auto addTemplate = [&](std::vector<Quad>& all, Parser::QuadsContext* written,
                               TripleRules rules) {
    if (written) all = quadsOf(quads(written, rules));
    for (Quad& quad : all) {
      if (with && !quad.graph) quad.graph = *with;
    }
  };
  addTemplate(modify.deleted, tree->deleted, {.place = "DELETE", .allowsBlanks = false});
  addTemplate(modify.inserted, tree->inserted, {.place = "INSERT"});
  labels_.clear();

  Query& query = modify.where->query;
  for (Parser::UsingClauseContext* each : tree->usingClause()) {
    query.dataset.push_back({iri(each->iri()), each->NAMED() != nullptr, spanOf(each->iri())});
  }
  if (with && query.dataset.empty()) {
    query.dataset.push_back({.graph = with->term, .span = with->span, .keepsNamedGraphs = true});
  }
  query.pattern = group(tree->group());
}

GraphCommand Builder::graphCommand(Parser::OperationContext* tree) {
  GraphCommand command{.verb = verbOf(tree),
                       .isSilent = tree->SILENT() != nullptr,
                       .span = spanOf(tree->getStart())};
  if (tree->NAMED()) command.reach = GraphCommand::Reach::Named;
  if (tree->ALL()) command.reach = GraphCommand::Reach::All;
  std::vector<Parser::IriContext*> names = tree->iri();
  for (Parser::GraphOrDefaultContext* graph : tree->graphOrDefault()) names.push_back(graph->iri());
  const auto graphAt = [&](size_t at) {
    return at < names.size() && names[at] ? std::optional(iri(names[at])) : std::nullopt;
  };
  if (!names.empty() && names.front()) command.span = spanOf(names.front());
  const bool hasSource = tree->LOAD() || tree->TO();
  if (hasSource) command.source = graphAt(0);
  command.target = graphAt(hasSource ? 1 : 0);
  return command;
}

Group Builder::quads(Parser::QuadsContext* tree, TripleRules rules) {
  Group result;
  Block block{result.elements, rules, ++blockCount_};
  for (Parser::TriplesBlockContext* triples : tree->triplesBlock()) addTriples(block, triples);
  for (Parser::GraphQuadsContext* graph : tree->graphQuads()) {
    if (auto* token = graph->variableOrIri()->Variable()) variable(rules, token);
    result.elements.push_back({Graph{variableOrIri(graph->variableOrIri()),
                                     {triplesTemplate(graph->triplesTemplate(), rules)}},
                               spanOf(graph->getStart())});
  }
  return result;
}

}  // namespace trivium::frontend::sparql
