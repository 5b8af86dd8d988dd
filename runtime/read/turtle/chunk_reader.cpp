#include "runtime/read/turtle/chunk_reader.h"

#include <condition_variable>
#include <deque>
#include <mutex>

#include "runtime/read/turtle/chunk_cutter.h"
#include "runtime/read/turtle/lexer.h"
#include "runtime/read/turtle/serd_reader.h"

namespace trivium::rt {
namespace {

constexpr size_t kTermsPerBatch = 96;
/// So that no thread waits when the one with the oldest chunk is held up for a moment.
constexpr size_t kChunksPerThread = 8;

size_t chunksAtOnce(size_t chunkBytes, unsigned threads) {
  // A chunk takes some three times its text, and all of them may have a fifth of the budget.
  constexpr size_t kRoomPerByte = 15;
  size_t chunks = kChunksPerThread * threads;
  while (chunks > 2 && !hasRoomFor(chunks * chunkBytes * kRoomPerByte)) chunks -= chunks / 3;
  return chunks;
}

/// A piece of the text, and what it holds in terms of its own.
struct Chunk final : QuadSink {
  Dictionary& dictionary() override { return terms; }
  void add(const Quad& quad) override { quads.push_back(quad); }
  void declarePrefix(std::string_view name, std::string_view iri) override {
    prefixes.emplace_back(name, iri);
  }
  std::string_view view() const { return {text.data(), text.size()}; }

  size_t number = 0;
  ChunkText text;
  Declarations atStart, atEnd;
  bool isParsed = false;
  bool isWellFormed = false;

  Dictionary terms;
  std::vector<HashedText> keys;  ///< Of each term but Unbound, as are the values.
  std::vector<Value> values;
  std::vector<Quad> quads;
  std::vector<std::pair<std::string, std::string>> prefixes;
  SkippedStatements skipped;
  size_t lines = 0;
};

class ChunkReader {
 public:
  ChunkReader(ByteStream& text, const TextFile& file, QuadSink& sink, ThreadPool& pool)
      : file_(file),
        sink_(sink),
        pool_(pool),
        ids_{file.graph ? sink.dictionary().intern(file.graph->text()) : TermId::Unbound},
        age_(sink.dictionary().age()),
        cutter_(text, file.syntax, file.chunkBytes),
        declarations_{file.base} {}

  SkippedStatements read() && {
    // A small file needs no threads, and a large one mostly has its prefixes at the top.
    if (readOneChunk() && !cutter_.hasEnded()) pool_.onEveryThread([this](unsigned) { work(); });
    if (isStopped_) readTheRest();
    return std::move(skipped_);
  }

 private:
  void work() {
    try {
      while (readOneChunk()) {
      }
    } catch (...) {
      const std::lock_guard lock(mutex_);
      isStopped_ = true;
      hasRoom_.notify_all();
      throw;
    }
  }

  bool readOneChunk() {
    Chunk* chunk = take();
    if (chunk == nullptr) return false;
    parse(*chunk);
    return deliver(*chunk);
  }

  Chunk* take() {
    const std::lock_guard cutting(cutting_);
    std::unique_lock lock(mutex_);
    hasRoom_.wait(lock, [&] { return isStopped_ || open_.size() < mostChunks_; });
    if (isStopped_) return nullptr;
    if (spare_.empty()) spare_.push_back(std::make_unique<Chunk>());
    std::unique_ptr<Chunk> chunk = std::move(spare_.back());
    spare_.pop_back();
    lock.unlock();
    const bool hasText = cutNext(chunk->text);
    lock.lock();
    if (!hasText) return nullptr;
    chunk->number = chunksCut_++;
    chunk->atStart = declarations_;
    chunk->isParsed = false;
    return open_.emplace_back(std::move(chunk)).get();
  }

  /// A stream that has failed is not read again.
  bool cutNext(ChunkText& text) {
    if (std::exchange(hasStreamFailed_, true)) return false;
    const bool hasText = cutter_.next(text);
    hasStreamFailed_ = false;
    return hasText;
  }

  void parse(Chunk& chunk) const {
    chunk.terms.clear();
    chunk.keys.clear();
    chunk.values.clear();
    chunk.quads.clear();
    chunk.prefixes.clear();
    chunk.skipped = {};
    chunk.atEnd = chunk.atStart;
    // Where statements span lines, a bad cut would pass for bad statements.
    const bool skips = file_.isLenient && isLineBased(file_.syntax);
    JoinedStream stream({chunk.view()}, nullptr);
    TextWindow window(stream, file_.name, 1, skips ? &chunk.skipped : nullptr);
    QuadQueue queue(chunk, std::nullopt, BlankScope{age_, chunk.number});
    try {
      readWithSerd(window, file_.syntax, chunk.atEnd, queue);
      chunk.isWellFormed = true;
    } catch (const SyntaxError&) {
      chunk.isWellFormed = false;
      return;
    }
    queue.flush();
    chunk.lines = window.nextLine() - 1;
    for (uint32_t id = 1; id < chunk.terms.size(); ++id) {
      chunk.keys.emplace_back(chunk.terms.text(TermId{id}));
      chunk.values.push_back(chunk.terms.value(TermId{id}));
    }
  }

  /// Merges the chunks whose turn has come, unless another thread is doing so.
  bool deliver(Chunk& chunk) {
    std::unique_lock lock(mutex_);
    chunk.isParsed = true;
    if (std::exchange(isMerging_, true)) return true;
    while (!isStopped_ && !open_.empty() && open_.front()->isParsed) {
      Chunk& oldest = *open_.front();
      lock.unlock();
      if (oldest.atStart != declarations_) {
        oldest.atStart = declarations_;
        parse(oldest);
      }
      if (oldest.isWellFormed) merge(oldest);
      lock.lock();
      if (oldest.isWellFormed) {
        declarations_ = oldest.atEnd;
        spare_.push_back(std::move(open_.front()));
        open_.pop_front();
      } else {
        isStopped_ = true;
      }
      hasRoom_.notify_all();
    }
    isMerging_ = false;
    return !isStopped_;
  }

  void merge(const Chunk& chunk) {
    ids_.resize(chunk.terms.size());
    for (size_t first = 0; first < chunk.keys.size(); first += kTermsPerBatch) {
      const size_t count = std::min(kTermsPerBatch, chunk.keys.size() - first);
      sink_.dictionary().internAll({&chunk.keys[first], count}, {&ids_[first + 1], count},
                                   {&chunk.values[first], count});
    }
    const auto idOf = [&](TermId own) { return ids_[static_cast<size_t>(own)]; };
    for (const auto& [subject, predicate, object, graph] : chunk.quads) {
      sink_.add({idOf(subject), idOf(predicate), idOf(object), idOf(graph)});
    }
    for (const auto& [name, iri] : chunk.prefixes) sink_.declarePrefix(name, iri);
    skipped_.add(chunk.skipped, linesMerged_);
    linesMerged_ += chunk.lines;
  }

  void readTheRest() {
    std::vector<std::string_view> texts;
    texts.reserve(open_.size());
    for (const auto& chunk : open_) texts.push_back(chunk->view());
    JoinedStream stream(std::move(texts), &cutter_);
    TextWindow window(stream, file_.name, linesMerged_ + 1, file_.isLenient ? &skipped_ : nullptr);
    QuadQueue queue(sink_, file_.graph, BlankScope{age_, open_.front()->number});
    readWithSerd(window, file_.syntax, declarations_, queue);
    queue.flush();
  }

  const TextFile& file_;
  QuadSink& sink_;
  ThreadPool& pool_;
  const size_t mostChunks_ = chunksAtOnce(file_.chunkBytes, pool_.size());

  // Of the thread that merges
  /// The sink's id for each of a chunk's. The first, for Unbound, is the graph of triples.
  std::vector<TermId> ids_;
  const uint64_t age_;
  SkippedStatements skipped_;
  size_t linesMerged_ = 0;

  std::mutex cutting_;
  ChunkCutter cutter_;
  bool hasStreamFailed_ = false;

  std::mutex mutex_;
  std::condition_variable hasRoom_;
  std::deque<std::unique_ptr<Chunk>> open_;  ///< Cut but not merged, oldest first.
  std::vector<std::unique_ptr<Chunk>> spare_;
  Declarations declarations_;  ///< After the last chunk that was merged.
  size_t chunksCut_ = 0;
  bool isMerging_ = false;
  bool isStopped_ = false;
};

}  // namespace

SkippedStatements readInChunks(ByteStream& text, const TextFile& file, QuadSink& sink,
                               ThreadPool& pool) {
  return ChunkReader(text, file, sink, pool).read();
}

}  // namespace trivium::rt
