#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/thread_pool.h"
#include "runtime/terms/dictionary.h"
#include "trivium/data_table.h"
#include "trivium/error.h"
#include "trivium/term.h"

namespace trivium::rt {

enum class Syntax { NTriples, NQuads, Turtle, TriG, RdfXml, JsonLd, Csv, Tsv };

constexpr bool isTable(Syntax syntax) { return syntax == Syntax::Csv || syntax == Syntax::Tsv; }

using Warn = std::function<void(const Diagnostic&)>;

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
  /// Skips bad statements instead of failing.
  bool isLenient = false;
  /// If present, it is read in place of the file.
  std::optional<std::string_view> content;
  /// If empty, that of the path.
  std::string baseIri;
  TableOptions table;
  /// If not empty, it is read in place of the file.
  std::span<const DataColumn> columns;
  /// Gives the text at an http or https URL, which JSON-LD names as a context. Throws Error.
  std::function<std::string(const std::string& url)> download;
};

struct Quad {
  TermId subject, predicate, object;
  TermId graph;  ///< Unbound for the default graph.
};

/// Where a reader puts what it reads, from one thread at a time.
class QuadSink {
 public:
  virtual ~QuadSink() = default;
  virtual Dictionary& dictionary() = 0;
  virtual void add(const Quad& quad) = 0;
  virtual void declarePrefix(std::string_view name, std::string_view iri) = 0;
  /// What the data has declared `:` to be so far.
  virtual std::optional<std::string> emptyPrefix() const { return std::nullopt; }
};

struct ReadProgress {
  uint64_t bytes = 0;                  ///< As they lie in the files, compressed or not.
  std::optional<uint64_t> bytesInAll;  ///< Unknown if there is a pipe.
  uint64_t statements = 0;
};

/// Each may be empty, and is called by one thread at a time.
struct ReadObserver {
  std::function<void(const ReadProgress&)> progress;
  Warn warn;
};

/// Reads files, compressed or not. The blank nodes of each differ from all that the dictionary has
/// or had. Throws Error if one cannot be read to its end.
void readFiles(const std::vector<DataFile>& files, QuadSink& sink, ThreadPool& pool,
               const ReadObserver& observer = {});
/// The same on the calling thread alone.
void readFile(const DataFile& file, QuadSink& sink);
/// A table whose header names variables. Of its options, only the columns that name nodes count.
ValueTable readValueTable(const DataFile& file, const Warn& warn);

}  // namespace trivium::rt
