#include "driver/query/hints.h"

#include <fmt/core.h>

#include <map>

#include "driver/database/data_counts.h"
#include "driver/entail/data_facts.h"
#include "ir/entail/vocabulary.h"
#include "ir/traverse.h"
#include "support/parameter.h"
#include "support/text.h"

namespace trivium {
namespace {

std::string localNameOf(std::string_view term) {
  const std::string_view iri = TermView(term).escapedContent();
  return std::string(iri.substr(iri.find_last_of("/#:") + 1));
}

bool mayBeDerived(const Term& predicate, const rt::Dataset& data) {
  const ir::rdfs::Vocabulary& builtIns = ir::rdfs::builtIns();
  return builtIns.has(predicate) ||
         DataFacts::ofAllGraphs(data).mayHave(builtIns.subPropertyOf, predicate);
}

}  // namespace

std::set<Term> predicatesOf(const ir::Plan& plan) {
  std::set<Term> predicates;
  ir::forEachPlan(plan, [&](const ir::Plan& part) {
    const auto* scan = part.getIf<ir::Scan>();
    const Term* predicate = scan ? std::get_if<Term>(&scan->predicate) : nullptr;
    if (predicate && !isParameter(*predicate)) predicates.insert(*predicate);
  });
  return predicates;
}

std::vector<Diagnostic> unknownPredicates(const std::set<Term>& predicates, const rt::Dataset& data,
                                          bool isEntailed) {
  std::set<std::string_view> known;
  for (const rt::Partition& partition : allPartitions(data))
    known.insert(data.dictionary().text(partition.predicate));
  // Comparing local names finds a wrong namespace as well as a slip of the pen.
  std::map<std::string, std::string_view> byLocalName;
  std::vector<std::string> localNames;
  for (const std::string_view predicate : known)
    byLocalName.emplace(localNames.emplace_back(localNameOf(predicate)), predicate);

  std::vector<Diagnostic> warnings;
  for (const Term& term : predicates) {
    const std::string& predicate = term.text();
    if (known.contains(predicate) || (isEntailed && mayBeDerived(term, data))) continue;
    const std::string name = localNameOf(predicate);
    const std::optional<std::string> nearest =
        byLocalName.contains(name) ? name : nearMiss(name, localNames);
    warnings.push_back(
        {.message = fmt::format("the data has no triple with the predicate `{}`", predicate),
         .help = nearest ? fmt::format("did you mean `{}`?", byLocalName.at(*nearest)) : "",
         .severity = Severity::Warning});
  }
  return warnings;
}

}  // namespace trivium
