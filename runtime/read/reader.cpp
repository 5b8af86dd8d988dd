#include "runtime/read/reader.h"

#include "runtime/read/decompress.h"
#include "runtime/read/detect_syntax.h"
#include "runtime/read/rdf_xml.h"
#include "runtime/read/serd_reader.h"
#include "runtime/read/transcode.h"
#include "support/iri.h"

namespace trivium::rt {

void readFile(const DataFile& file, QuadSink& sink) {
  const bool isStandardInput = file.path == "-";
  const std::string name = isStandardInput ? "<stdin>" : file.path;
  PeekableStream text(transcode(decompress(openFile(file.path), name), file.encoding, name));
  const Syntax syntax = detectSyntax(file, text.head(), name);
  std::string base = fileIri(isStandardInput ? "./" : file.path);

  TextWindow window(text, name);
  QuadQueue queue(sink, file.graph);
  if (syntax == Syntax::RdfXml) {
    readRdfXml(window, std::move(base), queue);
  } else {
    readWithSerd(window, syntax, std::move(base), queue);
  }
  queue.flush();
}

}  // namespace trivium::rt
