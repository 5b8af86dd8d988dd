#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/store/layer.h"

namespace trivium::rt {

/// What happens to one partition. Removing comes first.
struct Change {
  Pairs added, removed;
};

/// The triples of one graph that have one predicate, as some layers hold them.
struct Partition {
  TermId graph;  ///< Unbound for the default graph.
  TermId predicate;
  std::vector<Piece> pieces;  ///< Oldest first.
  Holds holds = Holds::Stated;

  PartitionKey key() const { return {graph, predicate, holds}; }
  uint64_t rows() const;
  uint64_t rowsWith(Side side, TermId key) const;
  /// Exact if there is one piece, and otherwise an upper bound.
  uint64_t distinctKeys(Side side) const;
  bool contains(Pair pair) const;
  /// Subject, predicate, object and graph.
  std::array<TermId, 4> quadOf(Side side, Pair pair) const {
    const bool isBySubject = side == Side::Subject;
    return {isBySubject ? pair.key : pair.value, predicate, isBySubject ? pair.value : pair.key,
            graph};
  }

  /// What the pieces amount to, sorted; for all keys, or for one.
  Change net(Side side, std::optional<TermId> key = std::nullopt) const;
  /// The same for a partition of a whole stack of layers, which removes nothing.
  Pairs pairs(Side side, std::optional<TermId> key = std::nullopt) const {
    return net(side, key).added;
  }
  Pairs pairsWith(Side side, KeyRange keys) const;
};

inline constexpr PartitionKey kBeyondKeys{kBeyondTerms, kBeyondTerms, Holds::Saturated};

/// The rows of an index of two columns.
Pairs pairsIn(const IndexView& view);
void sortAsSet(Pairs& pairs);
/// Takes the pairs that two sorted lists share out of both.
void cancelOut(Pairs& some, Pairs& others);

}  // namespace trivium::rt
