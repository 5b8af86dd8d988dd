#pragma once

#include <atomic>

#include "runtime/write/streaming_writer.h"

namespace trivium::rt {

/// What RDF's syntaxes share: it passes on only the triples that RDF allows, and counts the others.
class TripleWriter : public StreamingWriter {
 public:
  using StreamingWriter::StreamingWriter;

  void finish() final;

 protected:
  struct Statement {
    TermView subject, predicate, object;
    std::string_view graph;  ///< Empty for the default graph.
  };

  virtual void appendStatement(Lane& lane, const Statement& statement) = 0;

 private:
  void appendRow(Lane& lane, Row row) final;

  std::atomic<uint64_t> leftOut_ = 0;
};

}  // namespace trivium::rt
