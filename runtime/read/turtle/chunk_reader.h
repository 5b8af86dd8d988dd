#pragma once

#include <optional>
#include <string>

#include "runtime/read/bytes/byte_stream.h"
#include "runtime/read/reader.h"
#include "runtime/read/skipped_statements.h"

namespace trivium::rt {

struct TextFile {
  std::string name;
  Syntax syntax;  ///< Any but RDF/XML.
  std::string base;
  std::optional<Term> graph;
  bool isLenient = false;
  /// A chunk and its terms should fit a core's own cache.
  size_t chunkBytes = size_t{512} << 10;
};

/// Reads UTF-8 on all threads. Each in turn takes a chunk from the stream, and so unpacks it while
/// the others parse; then parses it, with a dictionary of its own. Chunks join the sink in the
/// order of the text, so the ids do not depend on the number of threads.
///
/// A chunk is parsed on the guess that it starts between two statements, with the prefixes known so
/// far. The chunk before it proves the first by parsing to its end; if the second was wrong, it is
/// parsed again. From a chunk that does not parse, one thread reads all the rest. That finds either
/// a cut within a statement, or a real mistake with its line.
SkippedStatements readInChunks(ByteStream& text, const TextFile& file, QuadSink& sink,
                               ThreadPool& pool);

}  // namespace trivium::rt
