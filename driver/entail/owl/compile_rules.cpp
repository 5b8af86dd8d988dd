#include "driver/entail/owl/linked_rules.h"
#include "ir/rules/inference.h"

namespace trivium::owl {
namespace {

LinkedRule::Patterns listed(const std::vector<Pattern>& patterns) {
  LinkedRule::Patterns lists;
  for (const Pattern& pattern : patterns) lists.emplace_back(pattern.begin(), pattern.end());
  return lists;
}

/// A rule that reads its own head becomes a fixpoint. Where only a run's terms make it do so, the
/// reasoner runs it again.
ir::Query inferenceOf(const Clause& clause) {
  if ((*clause.head)[1] == ir::Operand(sameAs())) {
    if (const std::optional<ir::Query> spanning = spanningTriplesOf(clause)) return *spanning;
  }
  const ir::rules::Rule rule{.body = solutionsOf(clause), .head = {*clause.head}};
  return inferredTriples(std::get<ir::rules::RuleSet>(ir::rules::stratify({rule})));
}

}  // namespace

LinkedRules compileRules(const std::function<size_t(const ir::Query&)>& generate) {
  LinkedRules linked{.vocabulary = vocabulary()};
  for (Clause clause : profileClauses()) {
    LinkedRule& rule = linked.rules.emplace_back(LinkedRule{std::string(shortNameOf(clause))});
    if (const std::vector<ir::Var> open = openPredicatesOf(clause); !open.empty()) {
      const Clause guard = guardOf(clause);
      rule.guard = {generate(distinctValuesOf(guard, open)), listed(guard.body)};
      for (size_t number = 0; number < open.size(); ++number)
        rule.guard->parameters.push_back(parameterNamed("p" + std::to_string(number)));
      clause = instanceOf(clause, rule.guard->parameters).value();
    }
    rule.body = listed(clause.body);
    if (clause.head) rule.head = listed({*clause.head}).front();
    const ir::Query query = clause.head ? inferenceOf(clause) : firstMatchesOf(clause);
    if (!clause.head) rule.columns = query.plan.schema().names();
    rule.program = generate(query);
  }
  return linked;
}

}  // namespace trivium::owl
