#pragma once

#include <atomic>

#include "runtime/write/streaming_writer.h"

namespace trivium::rt {

/// Whether the term is a relative IRI, or a literal that has one as its datatype.
bool hasRelativeIri(TermView term);
inline constexpr std::string_view kRelativeIriWarning =
    "wrote a relative IRI, which will not load again as it is; make the base and the prefixes "
    "that it came from absolute";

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
  void appendRow(Lane& lane, const Row& row) final;

  std::atomic<uint64_t> leftOut_ = 0;
  std::atomic<bool> wroteRelativeIri_ = false;
};

}  // namespace trivium::rt
