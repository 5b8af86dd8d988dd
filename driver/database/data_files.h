#pragma once

// From the public descriptions of data to the runtime's.

#include <vector>

#include "runtime/read/reader.h"
#include "runtime/store/dataset.h"
#include "trivium/options.h"

namespace trivium {

/// They refer to the sources. Throws a usage Error for an unknown syntax or a bad graph name.
std::vector<rt::DataFile> filesFor(const std::vector<DataSource>& sources);
rt::ReadObserver readObserverFor(const Observer& observer);

/// Returns the number of triples that are new.
uint64_t addFiles(rt::Dataset& data, const std::vector<DataSource>& sources, unsigned threads,
                  const Observer& observer);

}  // namespace trivium
