#include "runtime/read/reader.h"

#include <atomic>
#include <filesystem>

#include "runtime/read/bytes/decompress.h"
#include "runtime/read/bytes/transcode.h"
#include "runtime/read/detect_syntax.h"
#include "runtime/read/json_ld/json_ld.h"
#include "runtime/read/tables/table_loader.h"
#include "runtime/read/tables/value_table.h"
#include "runtime/read/turtle/chunk_reader.h"
#include "runtime/read/xml/rdf_xml.h"
#include "support/iri.h"

namespace trivium::rt {
namespace {

std::optional<uint64_t> bytesIn(const std::vector<DataFile>& files) {
  uint64_t bytes = 0;
  for (const DataFile& file : files) {
    std::error_code failure;
    if (!file.columns.empty()) continue;
    bytes += file.content
                 ? file.content->size()
                 : std::filesystem::file_size(file.path == "-" ? "/dev/stdin" : file.path, failure);
    if (failure) return std::nullopt;
  }
  return bytes;
}

/// Counts the statements on their way to a sink, and reports them with the bytes that were read.
class Meter final : public QuadSink {
 public:
  Meter(const std::vector<DataFile>& files, QuadSink& sink, const ReadObserver& observer)
      : sink_(sink), observer_(observer), progress_{.bytesInAll = bytesIn(files)} {}

  Dictionary& dictionary() override { return sink_.dictionary(); }
  void add(const Quad& quad) override {
    sink_.add(quad);
    // One thread adds at a time, while another may report.
    statements_.store(statements_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  }
  void declarePrefix(std::string_view name, std::string_view iri) override {
    sink_.declarePrefix(name, iri);
  }

  std::optional<std::string> emptyPrefix() const override { return sink_.emptyPrefix(); }

  void countBytes(size_t bytes) {
    progress_.bytes += bytes;
    progress_.statements = statements_.load(std::memory_order_relaxed);
    if (observer_.progress) observer_.progress(progress_);
  }

 private:
  QuadSink& sink_;
  const ReadObserver& observer_;
  ReadProgress progress_;
  std::atomic<uint64_t> statements_ = 0;
};

class MeteredStream final : public ByteStream {
 public:
  MeteredStream(std::unique_ptr<ByteStream> source, Meter& meter)
      : source_(std::move(source)), meter_(meter) {}

  size_t read(std::span<char> buffer) override {
    const size_t count = source_->read(buffer);
    meter_.countBytes(count);
    return count;
  }

 private:
  std::unique_ptr<ByteStream> source_;
  Meter& meter_;
};

std::string nameOf(const DataFile& file) { return file.path == "-" ? "<stdin>" : file.path; }

std::unique_ptr<ByteStream> bytesOf(const DataFile& file) {
  return file.content ? std::make_unique<PeekableStream>(*file.content) : openFile(file.path);
}

std::unique_ptr<ByteStream> textIn(std::unique_ptr<ByteStream> bytes, const DataFile& file) {
  return transcode(decompress(std::move(bytes), nameOf(file)), file.encoding, nameOf(file));
}

void readOne(const DataFile& file, Meter& sink, ThreadPool& pool, TableLoader& tables,
             const Warn& warn) {
  if (!file.columns.empty()) return tables.load(file);
  const std::string name = nameOf(file);
  PeekableStream text(textIn(std::make_unique<MeteredStream>(bytesOf(file), sink), file));
  const Syntax syntax = detectSyntax(file, text.head(), name);
  std::string base =
      file.baseIri.empty() ? fileIri(file.path == "-" ? "./" : file.path) : file.baseIri;

  SkippedStatements skipped;
  SkippedStatements* const lenience = file.isLenient ? &skipped : nullptr;
  if (isTable(syntax)) {
    TextWindow window(text, name, 1, lenience);
    tables.load(file, DelimitedTable(window, name, syntax, file.table, warn));
  } else if (syntax == Syntax::JsonLd) {
    TextWindow window(text, name);
    QuadQueue queue(sink, file.graph);
    readJsonLd(window, {name, std::move(base), !file.content, file.download, warn}, queue);
    queue.flush();
  } else if (syntax == Syntax::RdfXml) {
    TextWindow window(text, name);
    QuadQueue queue(sink, file.graph);
    readRdfXml(window, std::move(base), queue, lenience, warn);
    queue.flush();
  } else {
    skipped =
        readInChunks(text, {name, syntax, std::move(base), file.graph, file.isLenient}, sink, pool);
  }
  skipped.report(name, warn);
}

Warn orSilence(const Warn& warn) {
  return warn ? warn : [](const Diagnostic& /*unheard*/) {};
}

}  // namespace

void readFiles(const std::vector<DataFile>& files, QuadSink& sink, ThreadPool& pool,
               const ReadObserver& observer) {
  // A slip in the last path should not wait for the first file to be read.
  for (const DataFile& file : files) {
    std::error_code ignored;
    if (!file.content && file.columns.empty() && file.path != "-" &&
        !std::filesystem::exists(file.path, ignored))
      openFile(file.path);
  }
  Meter meter(files, sink, observer);
  const Warn warn = orSilence(observer.warn);
  TableLoader tables(meter, pool, warn);
  // Tables come last, as any other file may declare the prefix of their names.
  for (const bool readsTables : {false, true}) {
    for (const DataFile& file : files) {
      const bool holdsTable =
          !file.columns.empty() || isTable(statedSyntax(file).value_or(Syntax::Turtle));
      if (holdsTable == readsTables) readOne(file, meter, pool, tables, warn);
    }
  }
  tables.warnOfMissingColumns();
}

ValueTable readValueTable(const DataFile& file, const Warn& warn) {
  PeekableStream text(textIn(bytesOf(file), file));
  TextWindow window(text, nameOf(file));
  if (text.head().starts_with('?') && statedSyntax(file) != Syntax::Csv)
    return termsInResults(window, nameOf(file));
  const Syntax syntax = statedSyntax(file) == Syntax::Tsv ? Syntax::Tsv : Syntax::Csv;
  return valuesIn(DelimitedTable(window, nameOf(file), syntax, file.table, orSilence(warn)),
                  file.table, orSilence(warn));
}

void readFile(const DataFile& file, QuadSink& sink) {
  ThreadPool alone(1);
  readFiles({file}, sink, alone);
}

}  // namespace trivium::rt
