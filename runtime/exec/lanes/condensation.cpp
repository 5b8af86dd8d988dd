#include "runtime/exec/lanes/condensation.h"

#include <algorithm>

#include "runtime/exec/interface.h"

namespace trivium::rt {

uint64_t Condensation::bytes() const {
  return (2 * members_.size() + 4 * memberEnds_.size() + successors_.size()) * sizeof(uint32_t) +
         nodes_.capacity() * sizeof(Node);
}

void Condensation::add(std::span<const TermId> steps, uint32_t termLimit) {
  labels_.grow(termLimit);
  nodes_.clear();
  for (const TermId* at = steps.data(); at != steps.data() + steps.size(); ++at) {
    labels_[*at] = nodes_.size();
    nodes_.push_back({at});
    while (*at != kEndOfTerms) ++at;
  }
  visited_ = nodes_.size();
  for (uint32_t node = 0; node < nodes_.size(); ++node) {
    if (labels_[*nodes_[node].steps] == node) explore(node);
  }
}

void Condensation::explore(uint32_t root) {
  const uint32_t firstOrder = nodes_.size();
  constexpr uint32_t kNodesInCache = 50'000;
  const bool isLarge = firstOrder > kNodesInCache;
  const auto enter = [&](uint32_t node) {
    labels_[*nodes_[node].steps] = visited_;
    open_.push_back(node);
    for (const TermId* next = nodes_[node].steps + 1; *next != kEndOfTerms; ++next)
      __builtin_prefetch(&labels_[*next]);
    // A visit is three cache misses in a row. Here those of all successors overlap.
    for (const TermId* next = nodes_[node].steps + 1; isLarge && *next != kEndOfTerms; ++next) {
      const uint32_t label = labels_[*next];
      __builtin_prefetch(nodes_[label < firstOrder ? label : node].steps);
    }
    return Visit{nodes_[node].steps + 1, node, visited_++};
  };
  for (Visit visit = enter(root);;) {
    while (*visit.next != kEndOfTerms) {
      const uint32_t label = labels_[*visit.next++];
      if (label < firstOrder) {
        path_.push_back(visit);
        visit = enter(label);
      } else {
        visit.leastOrder = std::min(visit.leastOrder, label);
        if (label >= visited_) nodes_[visit.node].leaves = true;
      }
    }
    const bool isRoot = visit.leastOrder == labels_[*nodes_[visit.node].steps];
    if (isRoot) close(visit.node);
    if (path_.empty()) return;
    const uint32_t leastBelow = visit.leastOrder;
    visit = path_.back();
    path_.pop_back();
    visit.leastOrder = std::min(visit.leastOrder, leastBelow);
    if (isRoot) nodes_[visit.node].leaves = true;
  }
}

void Condensation::close(uint32_t root) {
  const uint32_t component = components();
  const auto first = std::find(open_.rbegin(), open_.rend(), root).base() - 1;
  const std::span<const uint32_t> closed(first, open_.end());
  for (const uint32_t node : closed) {
    members_.push_back(*nodes_[node].steps);
    labels_[members_.back()] = ~component;
  }
  // In this order, the loops after a search read the indexes from front to back.
  std::sort(members_.begin() + memberEnds_.back(), members_.end());
  listedBy_.push_back(component);
  for (const uint32_t node : closed) {
    if (!nodes_[node].leaves) continue;
    for (const TermId* next = nodes_[node].steps + 1; *next != kEndOfTerms; ++next) {
      const uint32_t successor = componentOf(*next);
      if (listedBy_[successor] == component) continue;
      listedBy_[successor] = component;
      successors_.push_back(successor);
    }
  }
  memberEnds_.push_back(members_.size());
  successorEnds_.push_back(successors_.size());
  open_.erase(first, open_.end());
}

void Condensation::clear() {
  members_.clear();
  memberEnds_.resize(1);
  successors_.clear();
  successorEnds_.resize(1);
  listedBy_.clear();
}

}  // namespace trivium::rt
