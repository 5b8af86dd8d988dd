#pragma once

#include "runtime/store/dataset.h"
#include "trivium/store.h"

namespace trivium {

struct DumpOutcome {
  bool wroteRelativeIri = false;
};

/// Writes the graphs that the format can hold.
DumpOutcome dump(const rt::Dataset& data, DumpFormat format,
                 const std::function<void(std::string_view)>& write);

}  // namespace trivium
