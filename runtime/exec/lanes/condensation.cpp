#include "runtime/exec/lanes/condensation.h"

#include <algorithm>

#include "runtime/exec/lanes/giant.h"

namespace trivium::rt {

uint64_t Condensation::bytes() const {
  return (2 * members_.size() + 4 * memberEnds_.size() + successors_.size()) * sizeof(uint32_t) +
         nodes_.capacity() * (sizeof(TermId*) + 1);
}

void Condensation::add(std::span<const std::span<const TermId>> pieces, uint32_t termLimit) {
  labels_.grow(termLimit);
  nodes_.clear();
  uint64_t words = 0;
  for (const std::span<const TermId> steps : pieces) {
    words += steps.size();
    for (const TermId* at = steps.data(); at != steps.data() + steps.size(); ++at) {
      labels_[*at] = nodes_.size();
      nodes_.push_back(at);
      while (*at != kEndOfTerms) ++at;
    }
  }
  leaves_.assign(nodes_.size(), 0);
  visited_ = nodes_.size();
  // With fewer than two edges for each node, paths are too long for a few sweeps.
  if (nodes_.size() >= fewestNodesOfGiant_ && words >= 4 * nodes_.size()) {
    if (const std::optional<Giant> giant = Giant::find(nodes_, termLimit)) addGiant(*giant);
  }
  for (uint32_t node = 0; node < nodes_.size(); ++node) explore(node);
}

void Condensation::addGiant(const Giant& giant) {
  for (uint32_t node = 0; node < nodes_.size(); ++node) {
    if (giant.reaches(*nodes_[node]) && !giant.has(*nodes_[node])) explore(node);
  }
  const uint32_t component = components();
  giant.forEachMember([&](TermId term) {
    members_.push_back(term);
    labels_[term] = ~component;
  });
  listedBy_.push_back(component);
  for (const TermId* node : nodes_) {
    if (!giant.has(*node)) continue;
    while (*++node != kEndOfTerms) {
      if (!giant.has(*node)) addSuccessor(*node);
    }
  }
  endComponent();
}

void Condensation::addSuccessor(TermId term) {
  const uint32_t successor = componentOf(term);
  if (std::exchange(listedBy_[successor], components()) != components())
    successors_.push_back(successor);
}

void Condensation::endComponent() {
  memberEnds_.push_back(members_.size());
  successorEnds_.push_back(successors_.size());
}

void Condensation::assign(const Condensation& other) {
  members_ = other.members_;
  memberEnds_ = other.memberEnds_;
  successors_ = other.successors_;
  successorEnds_ = other.successorEnds_;
  listedBy_ = other.listedBy_;
  labels_.grow(other.labels_.size());
  for (uint32_t component = 0; component < components(); ++component) {
    for (const TermId member : membersOf(component)) labels_[member] = ~component;
  }
}

void Condensation::explore(uint32_t root) {
  if (labels_[*nodes_[root]] != root) return;
  const uint32_t firstOrder = nodes_.size();
  const bool isLarge = firstOrder > kNodesInCache;
  const auto enter = [&](uint32_t node) {
    labels_[*nodes_[node]] = visited_;
    open_.push_back(node);
    for (const TermId* next = nodes_[node] + 1; *next != kEndOfTerms; ++next)
      __builtin_prefetch(&labels_[*next]);
    // A visit is three cache misses in a row. Here those of all successors overlap.
    for (const TermId* next = nodes_[node] + 1; isLarge && *next != kEndOfTerms; ++next) {
      const uint32_t label = labels_[*next];
      __builtin_prefetch(nodes_[label < firstOrder ? label : node]);
    }
    return Visit{nodes_[node] + 1, node, visited_++};
  };
  for (Visit visit = enter(root);;) {
    while (*visit.next != kEndOfTerms) {
      const uint32_t label = labels_[*visit.next++];
      if (label < firstOrder) {
        path_.push_back(visit);
        visit = enter(label);
      } else {
        visit.leastOrder = std::min(visit.leastOrder, label);
        if (label >= visited_) leaves_[visit.node] = 1;
      }
    }
    const bool isRoot = visit.leastOrder == labels_[*nodes_[visit.node]];
    if (isRoot) close(visit.node);
    if (path_.empty()) return;
    const uint32_t leastBelow = visit.leastOrder;
    visit = path_.back();
    path_.pop_back();
    visit.leastOrder = std::min(visit.leastOrder, leastBelow);
    if (isRoot) leaves_[visit.node] = 1;
  }
}

void Condensation::close(uint32_t root) {
  const uint32_t component = components();
  const auto first = std::find(open_.rbegin(), open_.rend(), root).base() - 1;
  const std::span<const uint32_t> closed(first, open_.end());
  for (const uint32_t node : closed) {
    members_.push_back(*nodes_[node]);
    labels_[members_.back()] = ~component;
  }
  // In this order, the loops after a search read the indexes from front to back.
  std::sort(members_.begin() + memberEnds_.back(), members_.end());
  listedBy_.push_back(component);
  for (const uint32_t node : closed) {
    if (leaves_[node] == 0) continue;
    for (const TermId* next = nodes_[node] + 1; *next != kEndOfTerms; ++next) addSuccessor(*next);
  }
  endComponent();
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
