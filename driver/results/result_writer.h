#pragma once

#include "runtime/write/writer.h"
#include "trivium/options.h"

namespace trivium {

/// Throws a usage Error if the format is unknown, or cannot hold this form of result.
std::unique_ptr<rt::ResultSink> writerFor(ResultForm form, const Prefixes& prefixes,
                                          const WriteOptions& options);

}  // namespace trivium
