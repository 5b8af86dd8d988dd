#pragma once

#include "runtime/store/dataset.h"
#include "trivium/store.h"

namespace trivium {

/// Writes the graphs that the format can hold.
void dump(const rt::Dataset& data, DumpFormat format,
          const std::function<void(std::string_view)>& write);

}  // namespace trivium
