#pragma once

// Data is a stack of layers that never change. Each adds triples that those below it lack, or
// removes triples that they hold. So a triple is present if it was added once more than removed,
// counts are exact sums, and neighbouring layers merge without a look at the others.

#include <array>
#include <compare>
#include <memory>
#include <span>
#include <tuple>
#include <vector>

#include "runtime/base/checked_file.h"
#include "runtime/base/growing_array.h"
#include "runtime/store/index.h"

namespace trivium::rt {

/// Saturated data has a second partition for each predicate of which rules may infer triples. If
/// that has any, it has all of them, the stated ones too, so that a query reads only one.
enum class Holds : uint8_t { Stated, Saturated };

/// Triples are partitioned by graph and predicate.
struct PartitionKey {
  TermId graph;  ///< Unbound for the default graph.
  TermId predicate;
  Holds holds = Holds::Stated;

  bool operator==(const PartitionKey&) const = default;
  auto operator<=>(const PartitionKey& other) const {
    return std::tie(holds, graph, predicate) <=>
           std::tie(other.holds, other.graph, other.predicate);
  }
};

/// The partition without a predicate holds the pair (g, g) for each named graph g, even an empty
/// one. So graphs come and go in layers just as triples do.
inline constexpr PartitionKey kGraphList{TermId::Unbound, TermId::Unbound};

/// Which end of a triple comes first.
enum class Side { Subject, Object };
inline constexpr std::array kSides = {Side::Subject, Side::Object};

/// The two ends of a triple. The key is the subject, unless a Side says otherwise.
struct Pair {
  TermId key, value;

  auto operator<=>(const Pair&) const = default;
};
using Pairs = GrowingArray<Pair>;

inline RowSpan asRows(const Pairs& pairs) {
  return {reinterpret_cast<const uint32_t*>(pairs.data()), pairs.size()};
}

/// The keys from `first` up to, but without, `end`.
struct KeyRange {
  TermId first, end;
};

/// Sorted pairs as adjacency arrays, in memory or in a file.
struct Adjacency {
  /// If there is a file, its arrays may be read only through the methods below.
  IndexView view;
  uint32_t distinctKeys;
  const CheckedFile* file = nullptr;

  /// Checks all of it first.
  const IndexView& whole() const;
  const IndexView& whole(ThreadPool& pool) const;
  /// Its long arrays. It must lie in a file.
  std::vector<FileRange> ranges() const;
  /// Whether `whole` would have little left to do.
  bool seemsChecked() const;
  /// These check only what they read.
  std::span<const uint32_t> valuesOf(TermId key) const;
  uint32_t rowsWith(TermId key) const;
  Pairs pairsWith(TermId key) const;
  bool contains(Pair pair) const;
  Pairs pairsWith(KeyRange keys) const;
  uint32_t firstRowOf(TermId key) const { return uncheckedValuesOf(key).data() - view.rest; }
  TermId valueAt(uint32_t row) const { return TermId{*checked(view.rest + row)}; }
  TermId keyAt(uint32_t position) const;
  /// Starts the first cache miss of a look-up.
  void prefetch(TermId key) const {
    if (view.keys != nullptr)
      return __builtin_prefetch(view.slots + firstSlot(raw(key), view.slotMask));
    __builtin_prefetch(view.offsets + std::min(raw(key) - view.firstKey, view.positions));
  }

 private:
  /// The first whose key is at least this one.
  uint32_t positionFrom(TermId key) const;
  std::span<const uint32_t> uncheckedValuesOf(TermId key) const;
  template <class T>
  const T* checked(const T* items, size_t count = 1) const {
    if (file != nullptr) file->require(items, count * sizeof(T));
    return items;
  }
};

enum class Objects : uint8_t { Unknown, Nodes, SomeLiterals };

/// What one layer adds to a partition, or removes from it.
struct Piece {
  PartitionKey key;
  bool removes;
  std::array<Adjacency, 2> sides;
  /// Any thread that finds it out may note it here, atomically. It lasts as long as the layer.
  Objects* objects = nullptr;

  const Adjacency& by(Side side) const { return sides[static_cast<size_t>(side)]; }
  uint32_t rows() const { return sides[0].view.rows; }
};

/// For a layer of many pieces: from a term to the numbers of the pieces that have it, so that the
/// others need not be asked.
struct PieceDirectory {
  /// In place of their subjects and objects, large pieces are listed under this. They are few, and
  /// their terms would make the directory as large as they are.
  static constexpr TermId kAnyTerm = TermId::Unbound;

  std::array<Adjacency, 2> ends;
  Adjacency predicates;

  const Adjacency& by(Side side) const { return ends[static_cast<size_t>(side)]; }
};

/// Pieces in the order of their keys.
class Layer {
 public:
  virtual ~Layer() = default;

  virtual size_t size() const = 0;
  virtual PartitionKey keyAt(size_t at) const = 0;
  virtual Piece pieceAt(size_t at) const = 0;
  /// Its rows and terms together: a measure of the work that merging it takes.
  virtual uint64_t weight() const = 0;
  /// Null if it has none.
  virtual const PieceDirectory* directory() const { return nullptr; }
};

using Layers = std::vector<std::shared_ptr<const Layer>>;

/// How many layers at the bottom stay as they are when one of this weight goes on top; the others
/// merge with it. Each layer then far outweighs the next, so there are few, and a triple is
/// rewritten a logarithmic number of times.
size_t layersToKeep(const Layers& layers, uint64_t weight);

}  // namespace trivium::rt
