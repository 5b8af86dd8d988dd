#pragma once

#include "runtime/read/bytes/text_window.h"
#include "runtime/read/quad_queue.h"

namespace trivium::rt {

/// Reads RDF 1.1 XML Syntax. Open elements are kept on the heap, so they may nest to any depth.
/// With `skipped` it goes on after what breaks the rules of RDF/XML, though not those of XML.
void readRdfXml(TextWindow& window, std::string base, QuadQueue& queue, SkippedStatements* skipped,
                const Warn& warn = {});

}  // namespace trivium::rt
