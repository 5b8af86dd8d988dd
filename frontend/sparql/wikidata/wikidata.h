#pragma once

// What queries that were written for Wikidata's query service rely on.

#include "frontend/common/reporter.h"
#include "frontend/sparql/ast.h"

namespace trivium::frontend::sparql::wikidata {

/// A triple that only advises Blazegraph's planner.
bool isHint(const Element& element);

/// Blazegraph lets GROUP BY list a variable that only SELECT assigns. It parts no group.
void ignoreAliasesAmongKeys(Query& query);

/// Whether Wikidata's own services go by this prefix.
bool namesServices(std::string_view prefix);
bool isLabelService(const Term& endpoint);
/// Fails if `endpoint` is another of Wikidata's own services.
void refuseOtherService(const Term& endpoint, Span span, const Reporter& reporter);

/// What the pattern of the label service at `span` asks for.
Labels labelsIn(const Group& pattern, Span span, const Reporter& reporter);
/// Moves each label service to where its entities are bound, and gives those without lookups the
/// ones that the names of the query's variables ask for.
void placeLabels(Query& query);

/// The predicate that gives texts of this kind.
Term predicateFor(Labels::Kind kind);

}  // namespace trivium::frontend::sparql::wikidata
