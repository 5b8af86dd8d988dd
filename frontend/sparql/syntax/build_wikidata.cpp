// The syntax that Wikidata's query service adds: named subqueries, and services of its own.

#include <fmt/core.h>

#include "frontend/sparql/syntax/builder.h"
#include "frontend/sparql/walker.h"
#include "frontend/sparql/wikidata/wikidata.h"

namespace trivium::frontend::sparql {

std::vector<NamedQuery> Builder::namedQueries(
    const std::vector<Parser::NamedQueryContext*>& trees) {
  named_.clear();
  isForWikidata_ |= !trees.empty();
  for (Parser::NamedQueryContext* tree : trees) {
    const Span name = spanOf(tree->QueryName());
    if (!unbuilt_.emplace(reporter_.text(name), tree).second)
      reporter_.fail(name, fmt::format("{} names two subqueries", reporter_.quote(name)),
                     "give each its own name");
    if (unbuilt_.size() > kDeepestNesting) {
      reporter_.exceedLimit(
          name,
          fmt::format("the query names more subqueries than the limit of {}", kDeepestNesting),
          "write some in the place of their INCLUDE");
    }
  }
  for (Parser::NamedQueryContext* tree : trees) namedQuery(tree->QueryName());
  return named_;
}

const Query& Builder::namedQuery(antlr4::tree::TerminalNode* name) {
  const std::string written(text(name));
  if (const auto built = std::ranges::find(named_, written, &NamedQuery::name);
      built != named_.end())
    return *built->query;
  const auto found = unbuilt_.find(written);
  if (found == unbuilt_.end())
    reporter_.fail(spanOf(name), fmt::format("no subquery is named `{}`", written),
                   fmt::format("write `WITH {{ SELECT … }} AS {}` before WHERE", written));
  if (!found->second)
    reporter_.fail(spanOf(name), fmt::format("`{}` includes itself", written),
                   "write recursion with a property path, or WITH RECURSIVE");
  std::shared_ptr<const Query> query = subquery(std::exchange(found->second, nullptr)->subquery());
  unbuilt_.erase(found);
  named_.push_back({written, std::move(query)});
  return *named_.back().query;
}

Values Builder::include(antlr4::tree::TerminalNode* name) {
  if (isRemote_)
    reporter_.fail(spanOf(name), "INCLUDE cannot stand inside SERVICE",
                   "put it before the SERVICE");
  return {.variables = resultVariables(namedQuery(name)).asWritten(),
          .table = std::string(text(name))};
}

std::optional<Labels> Builder::wikidataService(const Term& endpoint, Parser::ElementContext* tree) {
  if (!wikidata::isLabelService(endpoint)) {
    if (!tree->SILENT())
      wikidata::refuseOtherService(endpoint, spanOf(tree->variableOrIri()), reporter_);
    return std::nullopt;
  }
  isForWikidata_ = true;
  const bool outer = std::exchange(needsIrisNow_, true);
  const Group pattern = group(tree->group(0));
  needsIrisNow_ = outer;
  Labels labels = wikidata::labelsIn(pattern, spanOf(tree->variableOrIri()), reporter_);
  chain_.addOperator(spanOf(tree->getStart()));
  return labels;
}

}  // namespace trivium::frontend::sparql
