#include "driver/entail/owl/inconsistency.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/vocabulary.h"

namespace trivium::owl {
namespace {

/// The triples of each of the first matches, in the order of the rule.
std::vector<std::vector<Triple>> matchesOf(const Constraint& constraint,
                                           const WorkingGraph& graph) {
  std::vector<std::vector<Triple>> matches;
  if (!std::ranges::all_of(constraint.body,
                           [&](const Pattern& each) { return graph.mayMatch(each); }))
    return matches;
  const auto [cells, columns] = constraint.firstMatches();
  for (size_t row = 0; row < cells.size(); row += columns.size()) {
    const auto termOf = [&](const ir::Operand& operand) {
      if (const auto* term = std::get_if<Term>(&operand)) return *term;
      const auto column = std::ranges::find(columns, std::get<ir::Var>(operand)) - columns.begin();
      return graph.termOf(cells[row + column]);
    };
    std::vector<Triple>& triples = matches.emplace_back();
    for (const auto& [subject, predicate, object] : constraint.body) {
      const Triple triple = {termOf(subject), termOf(predicate), termOf(object)};
      if (!isOwlHelper(triple[1].text()) && std::ranges::count(triples, triple) == 0)
        triples.push_back(triple);
    }
  }
  return matches;
}

std::string textOf(const Triple& triple) {
  return fmt::format("`{} {} {}`", triple[0].text(),
                     triple[1] == Term::iri(rdf::kType) ? "a" : triple[1].text(), triple[2].text());
}

/// With the terms that the user wrote, and the equalities by which those meet.
std::vector<Triple> evidenceFor(const std::vector<Triple>& match, WorkingGraph& graph) {
  std::vector<Triple> evidence;
  const auto add = [&](const Triple& triple) {
    const bool isTrivial = triple[1] == sameAs() && triple[0] == triple[2];
    if (!isTrivial && std::ranges::count(evidence, triple) == 0) evidence.push_back(triple);
  };
  std::set<Term> terms;
  for (const Triple& triple : match) {
    const Triple stated = graph.asStated(triple);
    add(stated);
    terms.insert(stated.begin(), stated.end());
  }
  for (const Term& term : terms) add({graph.representativeOf(term), sameAs(), term});
  return evidence;
}

Diagnostic warningAbout(std::string_view rule, const std::vector<Triple>& match,
                        WorkingGraph& graph) {
  std::vector<std::string> texts;
  std::ranges::transform(evidenceFor(match, graph), std::back_inserter(texts), textOf);
  return {.message = fmt::format("the data is inconsistent by the OWL 2 RL rule {}: {}", rule,
                                 fmt::join(texts, ", ")),
          .help = "each of these is stated or entailed; the answer has all that the rules infer",
          .severity = Severity::Warning};
}

}  // namespace

std::vector<Diagnostic> inconsistenciesIn(WorkingGraph& graph,
                                          const std::vector<Constraint>& constraints) {
  std::vector<Diagnostic> warnings;
  std::map<std::string_view, std::set<std::set<Triple>>> seen;
  for (const Constraint& constraint : constraints) {
    const std::string_view rule = constraint.rule;
    std::set<std::set<Triple>>& cases = seen[rule];
    if (cases.size() > kMostShown) continue;
    for (const std::vector<Triple>& triples : matchesOf(constraint, graph)) {
      if (rule == "too-long") {
        throw Error({.message = fmt::format("the list of {} is too long for `--entail owl2-rl`",
                                            textOf(triples.front())),
                     .help = "a chain may have eight properties, and a key six; give a part of a "
                             "chain a property of its own, or write a rule for `--rules`"});
      }
      if (!cases.emplace(triples.begin(), triples.end()).second) continue;
      if (cases.size() > kMostShown) {
        warnings.push_back(
            {.message = fmt::format("the data has more inconsistencies by the rule {}", rule),
             .severity = Severity::Warning});
        break;
      }
      warnings.push_back(warningAbout(rule, triples, graph));
    }
  }
  return warnings;
}

}  // namespace trivium::owl
