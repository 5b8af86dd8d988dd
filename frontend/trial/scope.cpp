#include "frontend/trial/scope.h"

#include <fmt/core.h>

#include <algorithm>

namespace trivium::frontend::trial {

Scope::Scope(Reporter& reporter, const std::vector<Span>& targets, const Relations& earlier)
    : reporter_(reporter), earlier_(earlier) {
  for (const auto& [name, relation] : earlier.byName)
    bindings_[name] = {.relation = relation, .wasDroppedEarlier = !relation};
  for (const Span target : targets) bindings_.try_emplace(reporter.text(target), Binding{target});
}

RelationId Scope::read(Span name) {
  const auto found = bindings_.find(reporter_.text(name));
  if (found == bindings_.end()) {
    const auto isSame = [&](Span input) { return reporter_.text(input) == reporter_.text(name); };
    if (std::ranges::none_of(inputs_, isSame)) inputs_.push_back(name);
    return kInputGraph;
  }
  const Binding& binding = found->second;
  if (binding.relation) return *binding.relation;
  const std::string afterDrop =
      fmt::format("the relation {} is used after it was dropped", reporter_.quote(name));
  if (binding.dropped) reporter_.fail(name, afterDrop, "", {*binding.dropped, "dropped here"});
  if (binding.wasDroppedEarlier) reporter_.fail(name, afterDrop);
  reporter_.fail(
      name, fmt::format("the relation {} is used before it is assigned", reporter_.quote(name)),
      "a statement reads only earlier ones; to recurse, write `ON … USING right`",
      {binding.firstBound, "assigned here"});
}

bool Scope::isKnown(Span name) const {
  const auto found = bindings_.find(reporter_.text(name));
  return found != bindings_.end() && (found->second.relation || found->second.dropped);
}

void Scope::adopt(Span name, RelationId relation) {
  bindings_[reporter_.text(name)] = {.relation = relation, .adopted = relation};
}

RelationId Scope::readBound(Span name, std::string_view statement) {
  const auto found = bindings_.find(reporter_.text(name));
  if (found == bindings_.end() || (!found->second.relation && !found->second.dropped)) {
    reporter_.fail(name,
                   fmt::format("{} needs a relation that is already assigned, and {} is not",
                               statement, reporter_.quote(name)),
                   suggest(reporter_.text(name), boundNames()));
  }
  return read(name);
}

void Scope::bind(std::optional<Span> name, RelationId relation) {
  result_ = name ? reporter_.text(*name) : "";
  bindings_[*result_].relation = relation;
}

void Scope::replace(Span name, RelationId relation) {
  bindings_.at(reporter_.text(name)).relation = relation;
}

void Scope::drop(Span name) {
  Binding& binding = bindings_.at(reporter_.text(name));
  binding.relation.reset();
  binding.dropped = name;
}

RelationId Scope::finish(Span end) {
  if (!result_) {
    reporter_.fail(end, "the program has no result, as no statement defines a relation",
                   "add one, such as `SELECT s, p, o FROM E`");
  }
  const Binding& result = bindings_.at(*result_);
  if (!result.relation) {
    reporter_.fail(*result.dropped,
                   fmt::format("the relation `{}` is the result, but is dropped", *result_),
                   "the result is the relation that is assigned last");
  }
  warnOfSeveralInputs();
  return *result.relation;
}

Sequel Scope::leave(std::vector<Definition> definitions) {
  warnOfSeveralInputs();
  Sequel sequel{{std::move(definitions), {}, earlier_.inputName}, bindings_.erase("") > 0};
  Relations& left = sequel.relations;
  for (const auto& [name, binding] : bindings_) {
    if (!binding.adopted || binding.adopted != binding.relation)
      left.byName.emplace(name, binding.relation);
  }
  if (!sequel.asksForResult && left.inputName.empty() && !inputs_.empty())
    left.inputName = reporter_.text(inputs_.front());
  return sequel;
}

std::vector<std::string> Scope::boundNames() const {
  std::vector<std::string> names;
  for (const auto& [name, binding] : bindings_) {
    if (binding.relation && !name.empty()) names.emplace_back(name);
  }
  return names;
}

std::string Scope::likelyMeaning(Span input) const {
  return suggestName(reporter_.text(input), boundNames());
}

void Scope::warnOfNewInput(Span input) {
  if (earlier_.inputName.empty() || earlier_.inputName == reporter_.text(input)) return;
  reporter_.warn(input,
                 fmt::format("{} is not assigned, so like `{}` it is the input graph",
                             reporter_.quote(input), earlier_.inputName),
                 likelyMeaning(input));
}

void Scope::warnOfSeveralInputs() {
  if (inputs_.size() == 1) warnOfNewInput(inputs_.front());
  if (inputs_.size() < 2) return;
  std::vector<std::string> quoted;
  quoted.reserve(inputs_.size());
  for (const Span input : inputs_) quoted.push_back(reporter_.quote(input));

  Span suspect = inputs_[1];
  std::string help = "check that none of them is misspelt";
  for (const Span input : inputs_) {
    std::string guess = likelyMeaning(input);
    if (guess.empty()) continue;
    suspect = input;
    help = std::move(guess);
  }
  reporter_.warn(
      suspect,
      fmt::format("{} are never assigned, so each is the input graph", listOf(quoted, "and")),
      help);
}

}  // namespace trivium::frontend::trial
