#pragma once

#include "trivium/query.h"

namespace trivium::cli {

/// The line of `--stats`, on standard error.
void printStats(double loadSeconds, const Timings& timings, uint64_t rows);
/// The same for a load or an update.
void printStats(double seconds, const ChangeCounts& counts);

}  // namespace trivium::cli
