#include "frontend/datalog/rules/dependencies.h"

#include <fmt/core.h>

namespace trivium::frontend::datalog {
namespace {

std::optional<Span> findCounter(const Draft& draft) {
  std::optional<Span> found;
  const auto search = [&](const Goal& goal) {
    for (const ast::Term& term : goal.terms) {
      forEachPart(term, [&](const ast::Term& part) {
        if (part.form == ast::Term::Form::Call && part.functor == Functor::Counter)
          found = part.span;
      });
    }
  };
  for (const Goal& goal : draft.body) forEachGoal(goal, search);
  search(draft.head);
  return found;
}

}  // namespace

void Dependencies::add(const Draft& draft) {
  const RelationId reader = draft.head.relation;
  const size_t first = reads_[reader].size();
  for (const Goal& goal : draft.body) add(reader, goal, std::nullopt);
  if (const auto counter = findCounter(draft)) {
    for (size_t i = first; i < reads_[reader].size(); ++i) {
      barriers_.push_back({Barrier::Cause::Counter, reader, reads_[reader][i], *counter});
    }
  }
}

void Dependencies::add(RelationId reader, const Goal& goal, std::optional<Span> aggregate) {
  for (const Goal& inner : goal.body) add(reader, inner, goal.span);
  if (goal.form != Goal::Form::Atom) return;
  reads_[reader].push_back(goal.relation);
  if (aggregate) {
    barriers_.push_back({Barrier::Cause::Aggregate, reader, goal.relation, *aggregate});
  } else if (goal.isNegated) {
    barriers_.push_back({Barrier::Cause::Negation, reader, goal.relation, goal.span});
  }
}

void Dependencies::checkStratified(const Reporter& reporter) const {
  std::vector<size_t> leaders(reads_.size());
  for (const auto& members : componentsOf(reads_)) {
    for (const RelationId member : members) leaders[member] = members.front();
  }
  const Barrier* blamed = nullptr;  // Of those in a cycle, one that reads the earliest relation.
  for (const Barrier& barrier : barriers_) {
    if (leaders[barrier.reader] != leaders[barrier.read]) continue;
    if (!blamed || barrier.read < blamed->read) blamed = &barrier;
  }
  if (blamed) failOnCycle(*blamed, reporter);
}

void Dependencies::failOnCycle(const Barrier& barrier, const Reporter& reporter) const {
  const auto& [cause, reader, read, span] = barrier;
  const std::string& name = relations_.checked[reader].name;
  std::string cycle = name;
  for (const RelationId step : shortestPath(reads_, read, reader)) {
    const bool isNegated = step == read && cause == Barrier::Cause::Negation;
    cycle += fmt::format(" → {}{}", isNegated ? "!" : "", relations_.checked[step].name);
  }
  if (cause == Barrier::Cause::Counter) {
    reporter.fail(
        span, fmt::format("{} cannot stand in a recursive rule: {}", reporter.quote(span), cycle),
        "it would make new rows for ever; number the rows in a later relation");
  }
  reporter.fail(span,
                fmt::format("`{}` depends on itself through this {}: {}", name,
                            cause == Barrier::Cause::Negation ? "negation" : "aggregate", cycle),
                fmt::format("`{}` must be complete before it is read here, so break the cycle",
                            relations_.checked[read].name));
}

}  // namespace trivium::frontend::datalog
