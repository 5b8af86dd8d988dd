#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "runtime/store/changes.h"
#include "runtime/store/files/format.h"

namespace trivium::rt {

struct SegmentContent {
  const Dictionary& dictionary;
  /// The terms, by their ids in `dictionary`. In the segment they count on from `firstTerm`.
  std::span<const TermId> terms;
  uint32_t firstTerm;
  /// With the ids that the terms have in the store.
  const std::vector<Draft>& drafts;
  /// Likewise the three of the TripleIndex, or none if no term is a triple term.
  const std::vector<Draft>& parts;
};

/// Sorts the drafts and writes the segment with this number. It is on the disk on return.
/// `onProgress`, if any, hears which share of the work is done, from one thread at a time.
SegmentRecord writeSegment(const std::string& folder, uint64_t number,
                           const SegmentContent& content, ThreadPool& pool,
                           const std::function<void(double)>& onProgress);

}  // namespace trivium::rt
