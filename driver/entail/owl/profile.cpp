#include "driver/entail/owl/profile.h"

#include <algorithm>

#include "driver/entail/owl/inconsistency.h"
#include "frontend/frontend.h"
#include "ir/build.h"

namespace trivium::owl {

namespace {

std::vector<Clause> readClauses() {
  constexpr std::string_view kOfEquality[] = {"eq-ref",   "eq-sym",   "eq-trans",
                                              "eq-rep-s", "eq-rep-p", "eq-rep-o"};
  std::vector<Clause> clauses;
  for (const auto& rule : frontend::readRules(Source{"owl2-rl.srl", std::string(kRuleText)}))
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

std::string_view shortNameOf(const Clause& clause) {
  return std::string_view(clause.name).substr(clause.name.rfind(':') + 1);
}

ir::Query distinctValuesOf(const Clause& guard, const std::vector<ir::Var>& variables) {
  ir::Query query{ir::distinct(ir::project(solutionsOf(guard), variables))};
  for (const ir::Var& name : variables) query.outputs.push_back({name, name});
  return query;
}

ir::Query firstMatchesOf(const Clause& constraint) {
  ir::Query query{ir::Plan(ir::Slice{solutionsOf(constraint), 0, kMatchesNeeded})};
  for (const ir::Var& name : query.plan.schema().names()) query.outputs.push_back({name, name});
  return query;
}

}  // namespace trivium::owl
