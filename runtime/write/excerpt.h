#pragma once

#include "runtime/write/writer.h"

namespace trivium::rt {

using WriterFactory = std::unique_ptr<ResultSink> (*)(WriterOptions);

/// Shows what a writer from `makeInner` writes, as far as `options.mostLines` has room for it. Rows
/// beyond that are only counted.
std::unique_ptr<ResultSink> makeExcerptWriter(WriterOptions options, WriterFactory makeInner);

}  // namespace trivium::rt
