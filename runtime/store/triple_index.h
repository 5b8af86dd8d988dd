#pragma once

#include <mutex>

#include "runtime/store/changes.h"

namespace trivium::rt {

/// The partition that links triple terms to their parts at this position.
constexpr PartitionKey keyOfPart(size_t position) {
  return {TermId::Unbound, static_cast<TermId>(position + 1)};
}

/// Adds the three partitions' pairs for a triple term.
void addPartsOf(TermId triple, const Dictionary& dictionary, Changes& parts);

/// Links each triple term of a dictionary to its parts, in layers of its own. A segment of a store
/// has the layer for its terms. Those for later terms are made when they are first asked for, by
/// any thread.
class TripleIndex {
 public:
  TripleIndex() = default;
  /// The layers cover the ids below `end`.
  TripleIndex(Layers stored, uint32_t end)
      : layers_(std::move(stored)), stored_(layers_.size()), end_(end) {}
  TripleIndex(const TripleIndex& other);
  TripleIndex& operator=(const TripleIndex&) = delete;

  /// They stay valid for as long as the index, or until the dictionary gains a triple term.
  Layers layersFor(const Dictionary& dictionary) const;

 private:
  mutable std::mutex mutex_;
  mutable Layers layers_;
  size_t stored_ = 0;
  mutable uint32_t end_ = 0;
};

}  // namespace trivium::rt
