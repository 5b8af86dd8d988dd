#pragma once

#include <array>

#include "runtime/exec/lanes/condensation.h"

namespace trivium::rt {

/// What up to 512 searches reach in a Condensation. Each has one bit of a vector for each
/// component. One sweep in topological order passes the vectors on, so an edge is followed once for
/// them all.
class Reachability {
 public:
  static constexpr uint32_t kLanes = 512;

  explicit Reachability(const Condensation& graph) : graph_(graph) {}

  /// `seeds` holds the terms at which each search starts, and kEndOfTerms after each search.
  void solve(std::span<const TermId> seeds);
  /// How many components any of them reaches.
  size_t size() const { return reached_.size(); }
  uint64_t bytes() const {
    return lanes_.size() * sizeof(Vector) + byLane_.size() * sizeof(uint64_t);
  }

  /// Writes the terms that one search reaches, and returns their end. Lanes are best taken in
  /// order.
  TermId* list(uint32_t lane, TermId* out);

 private:
  using Vector = std::array<uint64_t, kLanes / 64>;

  /// The vector of a component, which joins those that are reached.
  Vector& vectorOf(uint32_t component);
  /// Fills `byLane_` for the 64 lanes of one word.
  void transpose(uint32_t word);

  const Condensation& graph_;
  /// By component: whether the sweep has yet to pass it, and its place in `reached_`.
  std::vector<uint64_t> pending_;
  std::vector<uint32_t> places_;

  std::vector<uint32_t> reached_;
  /// By place: the vector, and the first member.
  Array<Vector> lanes_{0, Density::Sparse};
  std::vector<TermId> terms_;
  /// A bitmap of the places whose component has further members.
  std::vector<uint64_t> plural_;

  /// For each lane of one word: a bitmap of the places that it reaches.
  std::vector<uint64_t> byLane_;
  uint32_t transposedWord_ = 0;
};

}  // namespace trivium::rt
