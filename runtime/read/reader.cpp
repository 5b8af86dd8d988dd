#include "runtime/read/reader.h"

#include <atomic>
#include <filesystem>

#include "runtime/read/bytes/decompress.h"
#include "runtime/read/bytes/transcode.h"
#include "runtime/read/detect_syntax.h"
#include "runtime/read/turtle/chunk_reader.h"
#include "runtime/read/xml/rdf_xml.h"
#include "support/iri.h"

namespace trivium::rt {
namespace {

std::optional<uint64_t> bytesIn(const std::vector<DataFile>& files) {
  uint64_t bytes = 0;
  for (const DataFile& file : files) {
    std::error_code failure;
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

void readOne(const DataFile& file, Meter& sink, ThreadPool& pool, const ReadObserver& observer) {
  const bool isStandardInput = file.path == "-";
  const std::string name = isStandardInput ? "<stdin>" : file.path;
  std::unique_ptr<ByteStream> bytes =
      file.content ? std::make_unique<PeekableStream>(*file.content) : openFile(file.path);
  PeekableStream text(
      transcode(decompress(std::make_unique<MeteredStream>(std::move(bytes), sink), name),
                file.encoding, name));
  const Syntax syntax = detectSyntax(file, text.head(), name);
  std::string base =
      file.baseIri.empty() ? fileIri(isStandardInput ? "./" : file.path) : file.baseIri;

  if (syntax == Syntax::RdfXml) {
    TextWindow window(text, name);
    QuadQueue queue(sink, file.graph);
    SkippedStatements skipped;
    readRdfXml(window, std::move(base), queue, file.isLenient ? &skipped : nullptr);
    queue.flush();
    if (observer.warn) skipped.report(name, observer.warn);
    return;
  }
  const SkippedStatements skipped =
      readInChunks(text, {name, syntax, std::move(base), file.graph, file.isLenient}, sink, pool);
  if (observer.warn) skipped.report(name, observer.warn);
}

}  // namespace

void readFiles(const std::vector<DataFile>& files, QuadSink& sink, ThreadPool& pool,
               const ReadObserver& observer) {
  // A slip in the last path should not wait for the first file to be read.
  for (const DataFile& file : files) {
    std::error_code ignored;
    if (!file.content && file.path != "-" && !std::filesystem::exists(file.path, ignored))
      openFile(file.path);
  }
  Meter meter(files, sink, observer);
  for (const DataFile& file : files) readOne(file, meter, pool, observer);
}

void readFile(const DataFile& file, QuadSink& sink) {
  ThreadPool alone(1);
  readFiles({file}, sink, alone);
}

}  // namespace trivium::rt
