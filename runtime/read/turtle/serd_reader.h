#pragma once

#include "runtime/read/bytes/text_window.h"
#include "runtime/read/quad_queue.h"

namespace trivium::rt {

/// Whether lines that need no parser may skip serd. The result is the same.
enum class PlainLines { Bypass, Parse };

/// What directives have set. IRIs are held as they stand in a term's text, with escapes.
struct Declarations {
  std::string base;
  Prefixes prefixes;
  bool isVersion12 = false;

  bool operator==(const Declarations&) const = default;
};

/// Reads N-Triples, N-Quads, Turtle or TriG, starting from `declarations` and updating them.
void readWithSerd(TextWindow& window, Syntax syntax, Declarations& declarations, QuadQueue& queue,
                  PlainLines plainLines = PlainLines::Bypass);

}  // namespace trivium::rt
