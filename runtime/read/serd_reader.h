#pragma once

#include "runtime/read/quad_queue.h"
#include "runtime/read/text_window.h"

namespace trivium::rt {

/// Whether lines that need no parser may skip serd. The result is the same.
enum class PlainLines { Bypass, Parse };

/// Reads N-Triples, N-Quads, Turtle or TriG.
void readWithSerd(TextWindow& window, Syntax syntax, std::string base, QuadQueue& queue,
                  PlainLines plainLines = PlainLines::Bypass);

}  // namespace trivium::rt
