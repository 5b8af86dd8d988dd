#include "driver/entail/owl/profile.h"

#include <algorithm>

#include "frontend/frontend.h"

namespace trivium::owl {

/// The build defines it.
extern const std::string_view kRuleText;

namespace {

constexpr std::string_view kAuxiliaryNamespace = "urn:trivium:owl2-rl:";

std::vector<Clause> readClauses() {
  constexpr std::string_view kOfEquality[] = {"eq-ref",   "eq-sym",   "eq-trans",
                                              "eq-rep-s", "eq-rep-p", "eq-rep-o"};
  std::vector<Clause> clauses;
  for (const auto& rule : frontend::readRules({"owl2-rl.srl", std::string(kRuleText)}))
    std::ranges::move(ir::rules::clausesOf(rule), std::back_inserter(clauses));
  std::erase_if(clauses, [&](const Clause& clause) {
    return std::ranges::count(kOfEquality, shortNameOf(clause)) > 0;
  });
  return clauses;
}

}  // namespace

const std::vector<Clause>& profileClauses() {
  static const std::vector<Clause> kClauses = readClauses();
  return kClauses;
}

std::set<Term> vocabulary() {
  std::set<Term> terms = {sameAs(), standsFor()};
  for (const Clause& clause : profileClauses()) terms.merge(constantsOf(clause));
  return terms;
}

Term sameAs() { return Term::iri("http://www.w3.org/2002/07/owl#sameAs"); }

Term standsFor() { return Term::iri(std::string(kAuxiliaryNamespace) + "standsFor"); }

bool isAuxiliary(std::string_view termText) {
  return termText.starts_with('<') && termText.substr(1).starts_with(kAuxiliaryNamespace);
}

bool marksUnsupported(const Clause& constraint) { return shortNameOf(constraint) == "too-long"; }

std::string_view shortNameOf(const Clause& clause) {
  return std::string_view(clause.name).substr(clause.name.rfind(':') + 1);
}

}  // namespace trivium::owl
