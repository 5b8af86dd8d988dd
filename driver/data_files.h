#pragma once

// From the public descriptions of data to the runtime's.

#include <vector>

#include "driver/options.h"
#include "driver/progress.h"
#include "runtime/read/reader.h"

namespace trivium {

/// Throws a usage Error for an unknown syntax or a bad graph name.
std::vector<rt::DataFile> filesFor(const std::vector<DataSource>& sources);
rt::ReadObserver readObserverFor(const Observer& observer);

}  // namespace trivium
