#pragma once

#include <cstdint>

namespace trivium {

/// The triples by which the data after a load or an update differs from that before, in all graphs.
/// One that was there already does not count, nor one that came and went, nor an entailed one.
struct ChangeCounts {
  uint64_t added = 0;
  uint64_t removed = 0;
};

}  // namespace trivium
