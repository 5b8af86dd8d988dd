#include "frontend/rules/cycle.h"

#include <fmt/core.h>

#include "frontend/rules/lower.h"

namespace trivium::frontend::rules {
namespace {

constexpr size_t kMostStepsShown = 20;

/// The step that a premise was lowered from, and the NOT around it if there is one.
struct Written {
  const Step* pattern = nullptr;
  const Step* negation = nullptr;
};

Written findPremise(const Steps& steps, const ir::rules::Premise& premise,
                    const Step* negation = nullptr) {
  for (const Step& step : steps) {
    Written found;
    if (const auto* triple = std::get_if<Triple>(&step.form)) {
      if (patternOf(*triple) == premise.pattern && premise.isNegated == (negation != nullptr))
        found = {&step, negation};
    } else if (const auto* grouping = std::get_if<Grouping>(&step.form)) {
      found = findPremise(grouping->inside, premise);
    } else if (const auto* inner = std::get_if<Negation>(&step.form); inner && !inner->isGround) {
      found = findPremise(inner->inside, premise, &step);
    }
    if (found.pattern) return found;
  }
  return {};
}

std::string nameOf(const Origin& origin) {
  const Location place = origin.reporter->source().locate(origin.rule->span);
  const std::optional<Term>& name = origin.rule->name;
  return fmt::format("the rule {}at {}:{}", name ? name->text() + ' ' : "", place.file, place.line);
}

std::string textOf(const Triple& triple, const Reporter& reporter) {
  const auto spelt = [&](const sparql::Node& node) {
    const auto* variable = std::get_if<Variable>(&node);
    return variable && variable->isBlank && !variable->quoted
               ? "[]"
               : reporter.text(sparql::placeOf(node));
  };
  return fmt::format("{} {} {}", spelt(triple.subject), spelt(triple.predicate),
                     spelt(triple.object));
}

std::string stepsOf(const ir::rules::Cycle& cycle, const std::map<size_t, Origin>& origins) {
  std::string text;
  for (size_t at = 0; at < cycle.size(); ++at) {
    if (at == kMostStepsShown)
      return text + fmt::format("; and so on, through {} more rules", cycle.size() - at);
    const auto& [number, premise] = cycle[at];
    const Origin& origin = origins.at(number);
    const Step& step = *findPremise(origin.rule->body, premise).pattern;
    text += fmt::format(
        "{} {} {} `{}`, which {} may infer", at == 0 ? "" : ";", nameOf(origin),
        premise.isNegated ? "negates" : "reads",
        textOf(std::get<Triple>(step.form), *origin.reporter),
        cycle.size() == 1 ? "it" : nameOf(origins.at(cycle[(at + 1) % cycle.size()].rule)));
  }
  return text;
}

}  // namespace

void failOnCycle(const ir::rules::Cycle& cycle, const std::map<size_t, Origin>& origins) {
  const auto& [number, premise] = cycle.front();
  const auto& [rule, reporter] = origins.at(number);
  const Written written = findPremise(rule->body, premise);
  const std::string steps = stepsOf(cycle, origins);
  if (written.negation) {
    reporter->fail(written.negation->span,
                   "the rules cannot be stratified: this NOT depends on what its own rule infers",
                   "test only the stated triples with `NOT GROUND`, or infer another predicate or "
                   "class. The cycle is:" +
                       steps);
  }
  const Note reason = *reasonToRunOnce(*rule);
  reporter->fail(reason.span,
                 fmt::format("the rules cannot be stratified: a rule with {} runs once, but this "
                             "one depends on what it infers",
                             reason.label),
                 "read only the stated triples with `WHERE GROUND`; for recursion that makes new "
                 "terms, use `WITH RECURSIVE` with `MAXRECURSION` in a query. The cycle is:" +
                     steps,
                 {written.pattern->span, "read here"});
}

}  // namespace trivium::frontend::rules
