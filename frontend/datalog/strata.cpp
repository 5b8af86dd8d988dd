#include "frontend/datalog/strata.h"

#include "frontend/datalog/traverse.h"
#include "support/digraph.h"

namespace trivium::frontend::datalog {

std::vector<Stratum> strataFor(const Program& program, const std::vector<RelationId>& wanted) {
  Digraph reads(program.relations.size());
  for (const Rule& rule : program.rules) {
    forEachAtom(rule.body,
                [&](const Atom& atom) { reads[rule.relation].push_back(atom.relation); });
  }
  std::vector<Stratum> strata;
  std::vector<std::optional<size_t>> stratumOf(program.relations.size());
  for (std::vector<RelationId>& members : componentsFrom(reads, wanted)) {
    for (const RelationId member : members) stratumOf[member] = strata.size();
    strata.push_back({std::move(members)});
  }
  for (size_t index = 0; index < program.rules.size(); ++index) {
    const Rule& rule = program.rules[index];
    const std::optional<size_t> own = stratumOf[rule.relation];
    if (!own) continue;
    Stratum& stratum = strata[*own];
    (rule.dominator ? stratum.subsumptions : stratum.rules).push_back(index);
    if (rule.dominator) continue;
    forEachAtom(rule.body,
                [&](const Atom& atom) { stratum.isRecursive |= stratumOf[atom.relation] == own; });
  }
  return strata;
}

}  // namespace trivium::frontend::datalog
