#include "driver/entail/kept/rule_sets.h"

#include <fmt/core.h>

#include "driver/entail/owl/profile.h"
#include "driver/query/translate.h"
#include "driver/typed_errors.h"
#include "ir/build.h"
#include "ir/terms.h"
#include "ir/traverse.h"

namespace trivium {
namespace {

using KeptKind = rt::KeptRules::Kind;

bool readsClock(const ir::Expr& expr) {
  const auto* call = expr.getIf<ir::Call>();
  return call &&
         (call->function == Function::Now || std::ranges::any_of(call->arguments, readsClock));
}

/// What such a rule has given could not be told from the data later.
void refuseIfUnsteady(const ir::rules::Rule& rule) {
  bool isUnsteady = rule.body.isVolatile();
  ir::forEachPlan(rule.body, [&](const ir::Plan& part) {
    if (const auto* op = part.getIf<ir::Extend>()) isUnsteady |= readsClock(op->value);
    if (const auto* op = part.getIf<ir::Filter>()) isUnsteady |= readsClock(op->condition);
  });
  if (!isUnsteady) return;
  throw QueryError(
      {.message = fmt::format("a rule{} uses NOW, UUID, STRUUID or BNODE, and so cannot be kept",
                              rule.name.empty() ? "" : ", <" + rule.name + ">,"),
       .help = "give it with each query; a blank node in its head can be kept"});
}

/// All triples are listed under all equal terms, so that a query reads them as it reads any.
ir::rules::RuleSet ruleSetOfOwl() {
  std::vector<ir::rules::Rule> rules =
      frontend::readRules(Source{"owl2-rl.srl", std::string(owl::kRuleText)});
  for (ir::rules::Rule& rule : rules) {
    if (!rule.name.ends_with(":eq-ref")) continue;
    const ir::Expr predicate = ir::valueOf(ir::rules::premisesOf(rule.body).front().pattern[1]);
    for (const Term& term : owl::vocabulary()) {
      if (isOwlHelper(term.text()))
        rule.body =
            ir::filter(rule.body, ir::negation(ir::sameTerm(predicate, ir::constant(term))));
    }
  }
  const size_t count = rules.size();
  return {std::move(rules), std::vector<size_t>(count)};
}

}  // namespace

rt::KeptRules keptRulesFor(const Inference& inference, const Prefixes& ofData,
                           const Observer& observer) {
  const Entailment entailment = inference.entailment.value_or(Entailment::None);
  if (entailment != Entailment::None && !inference.rules.empty()) {
    throw UsageError({.message = "data can keep an entailment or rules, but not both",
                      .help = "keep the entailment, and give the rules with each query"});
  }
  if (entailment == Entailment::RdfsReformulate)
    throw UsageError(
        {.message = "`rdfs-reformulate` derives nothing that could be kept", .help = "use `rdfs`"});
  if (entailment == Entailment::Owl2Rl) return {KeptKind::Owl2Rl};
  if (entailment != Entailment::None) return {KeptKind::Rdfs};
  if (inference.rules.empty()) return {};
  return blaming<QueryError>([&] {
    rt::KeptRules kept{KeptKind::Own};
    std::vector<Diagnostic> warnings;
    const frontend::Options options =
        frontEndOptions({.prefixes = inference.prefixes, .rules = inference.rules}, ofData);
    for (Source& each : frontend::selfContainedRules(options, warnings))
      kept.texts.push_back({std::move(each.name), std::move(each.text)});
    std::ranges::for_each(ruleSetOf(kept).rules, refuseIfUnsteady);
    if (observer.warn) std::ranges::for_each(warnings, observer.warn);
    return kept;
  });
}

Inference inferenceOf(const rt::KeptRules& kept) {
  Inference inference;
  if (kept.kind == KeptKind::Rdfs) inference.entailment = Entailment::Rdfs;
  if (kept.kind == KeptKind::Owl2Rl) inference.entailment = Entailment::Owl2Rl;
  for (const auto& [name, text] : kept.texts) inference.rules.push_back({{name, text}});
  return inference;
}

ir::rules::RuleSet ruleSetOf(const rt::KeptRules& kept) {
  if (kept.kind == KeptKind::Owl2Rl) return ruleSetOfOwl();
  QueryOptions options{.rules = inferenceOf(kept).rules};
  if (kept.kind != KeptKind::Own) options.rules = {{{"rdfs.srl", std::string(kRdfsRuleText)}}};
  return frontend::readRules(frontEndOptions(options, {}));
}

}  // namespace trivium
