#include "driver/entail/kept/watchers.h"

#include "ir/terms.h"

namespace trivium {

using ir::rules::Watch;

Watchers::Watchers(ir::rules::RuleSet set) : set_(std::move(set)) {
  for (size_t number = 0; number < set_.rules.size(); ++number) {
    // Each triple of a head may depend on less than all do.
    const ir::rules::Rule& whole = set_.rules[number];
    for (size_t triple = 0; triple < std::max<size_t>(1, whole.head.size()); ++triple) {
      ir::rules::Rule& part = parts_.emplace_back(whole);
      if (!whole.head.empty()) part.head = {whole.head[triple]};
      add(part, set_.strata[number]);
    }
  }
}

void Watchers::add(const ir::rules::Rule& rule, size_t stratum) {
  if (stratum >= byStratum_.size()) byStratum_.resize(stratum + 1);
  std::vector<ir::rules::Pattern>& premises = premises_.emplace_back();
  for (Watch& watch : ir::rules::watchesOf(rule)) {
    if (watch.role == Watch::Role::Premise && !watch.isGround) premises.push_back(watch.pattern);
    if (watch.role == Watch::Role::Conclusion)
      constants_.merge(ir::termsOf(ir::rules::scanOf(watch.pattern)));
    const auto* predicate = std::get_if<Term>(&watch.pattern[1]);
    std::string text = predicate ? predicate->text() : "";
    ByPredicate& peers = byStratum_[stratum][watch.role];
    peers.emplace(std::move(text), Watcher{rule, premises, std::move(watch)});
  }
}

std::vector<Watcher*> Watchers::of(size_t stratum, Watch::Role role, std::string_view predicate) {
  std::vector<Watcher*> found;
  for (const std::string_view text : {predicate, std::string_view()}) {
    for (auto [each, end] = byStratum_[stratum][role].equal_range(text); each != end; ++each)
      found.push_back(&each->second);
  }
  return found;
}

}  // namespace trivium
