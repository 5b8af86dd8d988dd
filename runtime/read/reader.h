#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "runtime/terms/dictionary.h"
#include "support/term.h"

namespace trivium::rt {

enum class Syntax { NTriples, NQuads, Turtle, TriG, RdfXml };

/// By a file ending without its dot, such as `ttl`, or by a name such as `turtle`.
std::optional<Syntax> syntaxNamed(std::string_view name);

struct DataFile {
  std::string path;  ///< `-` is standard input.
  /// If absent, it comes from the path's ending, or else from the content.
  std::optional<Syntax> syntax;
  /// Where its triples go; if absent, to the default graph. Quads keep their graphs.
  std::optional<Term> graph;
  /// A legacy code page, by its name in iconv. Empty for UTF-8 and UTF-16, which are recognised.
  std::string encoding;
};

struct Quad {
  TermId subject, predicate, object;
  TermId graph;  ///< Unbound for the default graph.
};

/// Where a reader puts what it reads.
class QuadSink {
 public:
  virtual ~QuadSink() = default;
  virtual Dictionary& dictionary() = 0;
  virtual void add(const Quad& quad) = 0;
  virtual void declarePrefix(std::string_view name, std::string_view iri) = 0;
};

/// Reads one file, compressed or not. Its blank nodes differ from all that the dictionary has.
/// Throws Error if it cannot be read to its end.
void readFile(const DataFile& file, QuadSink& sink);

}  // namespace trivium::rt
