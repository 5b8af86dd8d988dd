#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/terms/term_id.h"

namespace trivium::rt {

class Giant;

/// A graph of terms, with each strongly connected component as one node. An edge always leads to a
/// component with a lower number.
class Condensation {
 public:
  /// Below so many new nodes, all that is known of them stays in the cache.
  static constexpr uint32_t kNodesInCache = 50'000;

  explicit Condensation(uint32_t fewestNodesOfGiant = kNodesInCache)
      : fewestNodesOfGiant_(fewestNodesOfGiant) {}

  uint32_t components() const { return memberEnds_.size() - 1; }
  uint32_t nodes() const { return members_.size(); }
  uint64_t bytes() const;

  uint32_t componentOf(TermId term) const { return ~labels_[term]; }
  std::span<const TermId> membersOf(uint32_t component) const {
    return {members_.data() + memberEnds_[component], members_.data() + memberEnds_[component + 1]};
  }
  std::span<const TermId> allMembers() const { return members_; }
  std::span<const uint32_t> successorsOf(uint32_t component) const {
    return {successors_.data() + successorEnds_[component],
            successors_.data() + successorEnds_[component + 1]};
  }

  /// `steps` holds each new term, then the terms it steps to, then kEndOfTerms. All are below
  /// `termLimit`, and each is either new or was added before.
  void add(std::span<const TermId> steps, uint32_t termLimit) { add({&steps, 1}, termLimit); }
  /// Likewise in pieces, each of which has whole nodes.
  void add(std::span<const std::span<const TermId>> pieces, uint32_t termLimit);
  void assign(const Condensation& other);
  void clear();

 private:
  struct Visit {
    const TermId* next;
    uint32_t node;
    uint32_t leastOrder;
  };

  void addGiant(const Giant& giant);
  /// Does nothing if it has been visited.
  void explore(uint32_t root);
  /// Makes a component of the open nodes from `root` on.
  void close(uint32_t root);
  /// Of the component that is being made.
  void addSuccessor(TermId term);
  void endComponent();

  uint32_t fewestNodesOfGiant_;
  /// By term: its number among the new nodes until it is visited; then the order of that visit,
  /// which is greater; and at last the complement of its component, which is greater again.
  ByTerm<uint32_t> labels_{0, Density::Sparse};
  std::vector<TermId> members_;
  std::vector<uint32_t> memberEnds_{0};
  std::vector<uint32_t> successors_;
  std::vector<uint64_t> successorEnds_{0};
  /// By component: the last one that listed it as a successor.
  std::vector<uint32_t> listedBy_;

  /// By new node: its term and steps, and whether it steps into another component.
  std::vector<const TermId*> nodes_;
  std::vector<uint8_t> leaves_;
  std::vector<Visit> path_;
  std::vector<uint32_t> open_;
  uint32_t visited_ = 0;
};

}  // namespace trivium::rt
