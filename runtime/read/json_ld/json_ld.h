#pragma once

#include "runtime/read/bytes/text_window.h"
#include "runtime/read/quad_queue.h"

namespace trivium::rt {

struct JsonLdFile {
  std::string name, base;
  /// It is a local file itself, and so may name others as its contexts.
  bool mayReadFiles;
  /// As in DataFile. It may be empty.
  std::function<std::string(const std::string& url)> download;
  Warn warn;
};

/// Reads JSON-LD 1.1, all of which has to fit in memory. Warns of what the standard has it drop.
void readJsonLd(TextWindow& window, const JsonLdFile& file, QuadQueue& queue);

}  // namespace trivium::rt
