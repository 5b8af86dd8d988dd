#include <fmt/core.h>

#include <limits>

#include "frontend/common/characters.h"
#include "frontend/sparql/syntax/builder.h"
#include "frontend/sparql/walker.h"
#include "frontend/sparql/wikidata/wikidata.h"

namespace trivium::frontend::sparql {
namespace {

/// The names by which queries written for Apache Jena ask for the default graph.
bool namesDefaultGraph(std::string_view written, const Term& graph, Names& names) {
  return written == "<Quad.defaultGraphIRI>" || graph == names.iri("urn:x-arq:DefaultGraph") ||
         graph == names.iri("urn:x-arq:DefaultGraphNode");
}

std::vector<Triple> triplesOf(const std::vector<Element>& elements) {
  std::vector<Triple> triples;
  triples.reserve(elements.size());
  for (const Element& element : elements) triples.push_back(std::get<Triple>(element.form));
  return triples;
}

}  // namespace

Request Builder::request(Parser::RequestContext* tree) {
  declare(tree->declaration());
  if (tree->query()) return recursiveQuery(tree->clause(), tree->query());
  if (tree->update()) return update(tree->clause(), tree->update());
  // An update may be empty, but in any other file a missing query is the likelier story.
  const Span end = spanOf(tree->EOF());
  if (!reporter_.source().name.ends_with(".ru")) {
    reporter_.fail(end, "expected `SELECT`, `CONSTRUCT`, `DESCRIBE` or `ASK`, but the text ends");
  }
  return Update{.span = end};
}

void Builder::declare(const std::vector<Parser::DeclarationContext*>& trees) {
  for (Parser::DeclarationContext* tree : trees) {
    if (auto* version = tree->String()) {
      if (text(version).starts_with(R"(""")") || text(version).starts_with("'''"))
        reporter_.fail(spanOf(version), "a version stands in one pair of quotes",
                       "write `VERSION \"1.2\"`");
      declaresVersion12_ = stringContent(reporter_, spanOf(version)).starts_with("1.2");
      continue;
    }
    std::string iri = iriReference(tree->Iri());
    if (auto* token = tree->Prefix()) {
      const Span span = spanOf(token);
      names_.declarePrefix(nameAt({span.offset, span.length - 1}), std::move(iri), span);
    } else {
      names_.setBase(std::move(iri));
    }
  }
}

RecursiveQuery Builder::recursiveQuery(const std::vector<Parser::ClauseContext*>& clauses,
                                       Parser::QueryContext* tree) {
  RecursiveQuery result{clauseList(clauses)};
  Query& query = result.query;
  if (tree->selectQuery()) {
    query = select(tree->selectQuery());
  } else if (tree->askQuery()) {
    query = ask(tree->askQuery());
  } else if (tree->constructQuery()) {
    query = construct(tree->constructQuery(), /*isClauseBody=*/false);
  } else {
    query = describe(tree->describeQuery());
  }
  return result;
}

std::vector<Clause> Builder::clauseList(const std::vector<Parser::ClauseContext*>& trees) {
  std::vector<Clause> clauses;
  clauses.reserve(trees.size());
  for (Parser::ClauseContext* tree : trees) clauses.push_back(clause(tree));
  return clauses;
}

Clause Builder::clause(Parser::ClauseContext* tree) {
  const Constant graph = tree->iri()
                             ? Constant{iri(tree->iri()), spanOf(tree->iri())}
                             : Constant{names_.iri(text(tree->BareIri())), spanOf(tree->BareIri())};
  chain_.addLink(graph.span);
  if (auto* intruder = tree->NotConstruct()) {
    reporter_.fail(
        spanOf(intruder),
        fmt::format("the definition of {} must be exactly one CONSTRUCT query, but found {}",
                    graph.term.text(), reporter_.quote(spanOf(intruder))),
        "write `CONSTRUCT { … } WHERE { … }`, and close the clause with `}`");
  }
  Clause result{graph, construct(tree->constructQuery(), /*isClauseBody=*/true)};
  labels_.clear();
  if (tree->roundLimit()) result.maxRounds = roundLimit(tree->roundLimit());
  return result;
}

uint64_t Builder::roundLimit(Parser::RoundLimitContext* tree) {
  const bool isInteger = tree->number() && tree->number()->Integer();
  const uint64_t rounds = isInteger ? countOf(text(tree->number())) : 0;
  if (rounds == 0) {
    reporter_.fail(spanOf(tree->getStop()), "MAXRECURSION needs a whole number of at least 1");
  }
  return rounds;
}

Query Builder::select(Parser::SelectQueryContext* tree) {
  std::vector<From> graphs = dataset(tree->from());
  std::vector<NamedQuery> named = namedQueries(tree->namedQuery());
  Query query = select(tree->projection(), tree->where(), tree->modifiers());
  query.dataset = std::move(graphs);
  query.named = std::move(named);
  return query;
}

std::shared_ptr<const Query> Builder::subquery(Parser::SubqueryContext* tree) {
  return std::make_shared<const Query>(
      select(tree->projection(), tree->where(), tree->modifiers()));
}

Query Builder::select(Parser::ProjectionContext* tree, Parser::WhereContext* where,
                      Parser::ModifiersContext* modifiers) {
  Query query{.isDistinct = tree->DISTINCT() != nullptr, .reusesNames = isProcedure()};
  if (tree->star) query.star = spanOf(tree->star);
  for (Parser::SelectedContext* each : tree->selected()) {
    chain_.addLink(spanOf(each));
    Selected& selected = query.selected.emplace_back(Selected{variable(each->Variable())});
    if (each->expression()) selected.value = expression(each->expression());
  }
  query.pattern = group(where->group());
  addModifiers(query, modifiers);
  return query;
}

Query Builder::construct(Parser::ConstructQueryContext* tree, bool isClauseBody) {
  Query query{.form = Query::Form::Construct};
  const std::vector<Element> written =
      tree->result ? triplesTemplate(tree->result, {.place = "a CONSTRUCT template"})
                   : triplesTemplate(tree->pattern, {.place = "CONSTRUCT WHERE"});
  query.constructed = triplesOf(written);
  for (const Variable& blank : blanksIn(query.constructed)) chain_.addLink(blank.span);
  labels_.clear();  // The labels of a template are its own.
  query.dataset = dataset(tree->from());
  if (isClauseBody && tree->namedQuery(0)) {
    reporter_.fail(spanOf(tree->namedQuery(0)->getStart()),
                   "a named subquery cannot stand in WITH RECURSIVE",
                   "write the subquery in the place of its INCLUDE");
  }
  query.named = namedQueries(tree->namedQuery());

  if (tree->pattern) {
    for (const Element& element : written) chain_.addLink(element.span);
    query.pattern.elements = written;
  } else if (!tree->UNION(0)) {
    query.pattern = group(tree->where()->group());
  } else {
    const Span span = spanOf(tree->UNION(0));
    if (!isClauseBody) {
      reporter_.fail(span, "UNION must stand inside the braces of WHERE",
                     "write `WHERE { { … } UNION { … } }`");
    }
    Union either{{group(tree->where()->group())}};
    chain_.forEachBranch(tree->group(),
                         [&](auto* each) { either.branches.push_back(group(each)); });
    query.pattern.elements.push_back({std::move(either), span});
  }
  addModifiers(query, tree->modifiers());
  return query;
}

Query Builder::ask(Parser::AskQueryContext* tree) {
  Query query{.form = Query::Form::Ask};
  query.dataset = dataset(tree->from());
  query.named = namedQueries(tree->namedQuery());
  query.pattern = group(tree->where()->group());
  addModifiers(query, tree->modifiers());
  return query;
}

Query Builder::describe(Parser::DescribeQueryContext* tree) {
  Query query{.form = Query::Form::Describe};
  if (tree->star) query.star = spanOf(tree->star);
  for (auto* each : tree->variableOrIri()) query.described.push_back(variableOrIri(each));
  query.dataset = dataset(tree->from());
  query.named = namedQueries(tree->namedQuery());
  if (tree->where()) query.pattern = group(tree->where()->group());
  addModifiers(query, tree->modifiers());
  return query;
}

std::vector<From> Builder::dataset(const std::vector<Parser::FromContext*>& trees) {
  std::vector<From> graphs;
  for (Parser::FromContext* tree : trees) {
    From& from =
        graphs.emplace_back(From{iri(tree->iri()), tree->NAMED() != nullptr, spanOf(tree->iri())});
    if (!from.isNamed && namesDefaultGraph(text(tree->iri()), *from.graph, names_))
      from.graph.reset();
  }
  return graphs;
}

void Builder::addModifiers(Query& query, Parser::ModifiersContext* tree) {
  for (Parser::GroupKeyContext* key : tree->groupKey()) {
    chain_.addLink(spanOf(key));
    if (key->expression()) {
      query.groupKeys.push_back({expression(key->expression())});
      if (key->AS()) query.groupKeys.back().alias = variable(key->Variable());
    } else {
      query.groupKeys.push_back(
          {key->call() ? call(key->call()) : Expression{variable(key->Variable()), spanOf(key)}});
    }
  }
  addAfterGrouping(query, tree->afterGrouping());
  if (tree->values()) query.values.push_back(values(tree->values()));
  wikidata::placeLabels(query);
  if (isForWikidata_ && !query.reusesNames) wikidata::ignoreAliasesAmongKeys(query);
}

void Builder::addAfterGrouping(Query& query, Parser::AfterGroupingContext* tree) {
  for (Parser::ConstraintContext* each : tree->constraint())
    query.having.push_back(condition(constraint(each)));
  if (tree->ordering()) query.sortKeys = sortKeys(tree->ordering());
  addSlice(query, tree->limit(), tree->offset());
}

std::vector<SortKey> Builder::sortKeys(Parser::OrderingContext* tree) {
  std::vector<SortKey> keys;
  for (Parser::SortKeyContext* key : tree->sortKey()) {
    chain_.addLink(spanOf(key));
    if (key->Variable()) {
      keys.push_back({{variable(key->Variable()), spanOf(key)}});
    } else if (key->constraint()) {
      keys.push_back({constraint(key->constraint())});
    } else {
      keys.push_back({expression(key->expression()), key->DESC() != nullptr});
    }
  }
  return keys;
}

void Builder::addSlice(Query& query, Parser::LimitContext* limit, Parser::OffsetContext* offset) {
  const auto count = [&](auto* clause, int64_t otherwise) {
    if (!clause) return Term::integer(otherwise);
    query.slice = spanOf(clause);
    if (clause->Integer())
      return Term::integer(static_cast<int64_t>(countOf(text(clause->Integer()))));
    const Span span = spanOf(clause->Variable());
    return names_.rowCount(nameAt(span).substr(1), span);
  };
  const RowCounts counts{count(offset, 0), count(limit, std::numeric_limits<int64_t>::max())};
  if (names_.isOpen(counts.offset) || names_.isOpen(counts.limit)) {
    query.counts = counts;
    return;
  }
  query.offset = countOf(counts.offset.view().escapedContent());
  if (limit) query.limit = countOf(counts.limit.view().escapedContent());
}

}  // namespace trivium::frontend::sparql
