#pragma once

#include "runtime/read/bytes/text_window.h"
#include "runtime/read/quad_queue.h"

namespace trivium::rt {

/// Reads RDF 1.1 XML Syntax. Open elements are kept on the heap, so they may nest to any depth.
void readRdfXml(TextWindow& window, std::string base, QuadQueue& queue);

}  // namespace trivium::rt
