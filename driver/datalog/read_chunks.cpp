// Reads a delimited file on all threads, some chunks at a time. While these are parsed the
// dictionary rests, so all threads can look terms up in it. Then one thread adds the new terms, in
// the order of the file, while another cuts the next chunks.

#include <algorithm>
#include <deque>

#include "driver/datalog/chunk_values.h"
#include "driver/datalog/inputs.h"
#include "support/control/checkpoint.h"

namespace trivium::datalog {
namespace {

constexpr size_t kBytesPerChunk = size_t{128} << 10;
constexpr size_t kChunksPerThread = 8;

/// Whole lines. It keeps its memory from one use to the next.
struct Lines {
  std::string_view view() const { return {bytes.data(), length}; }

  rt::Array<char> bytes;
  size_t length = 0;
};

class LineCutter {
 public:
  explicit LineCutter(rt::ByteStream& stream) : stream_(stream) {}

  /// False at the end of the file.
  bool next(Lines& lines) {
    lines.bytes.grow(rest_.size() + kBytesPerChunk);
    lines.length = rest_.copy(lines.bytes.data(), rest_.size());
    rest_.clear();
    while (!hasEnded_) {
      const size_t count = stream_.read(std::span(lines.bytes).subspan(lines.length));
      hasEnded_ = count == 0;
      lines.length += count;
      if (lines.length < lines.bytes.size()) continue;
      if (const size_t last = lines.view().rfind('\n'); last != std::string_view::npos) {
        rest_ = lines.view().substr(last + 1);
        lines.length = last + 1;
        break;
      }
      lines.bytes.grow(2 * lines.length);
    }
    return lines.length > 0;
  }

 private:
  rt::ByteStream& stream_;
  /// The start of the next line.
  std::string rest_;
  bool hasEnded_ = false;
};

struct Chunk {
  explicit Chunk(ValueMaker& shared) : values(shared) {}

  Lines lines, nextLines;
  ChunkValues values;
  RowWords rows;
  /// Nothing if it has a mistake.
  std::optional<size_t> lineCount;
};

class ChunkReader {
 public:
  ChunkReader(const FactFile& file, ValueMaker& values, RowWords& rows, rt::ThreadPool& pool)
      : file_(file), values_(values), rows_(rows), pool_(pool), cutter_(file.bytes) {}

  void read() {
    // A small file needs no threads, and only the first line can be a header.
    Lines first;
    if (!cutter_.next(first)) return;
    line_ = readLines(file_, first.view(), 1, values_, rows_);
    for (size_t count = cut(); count > 0;) {
      checkpoint();
      pool_.forEach(count, true, [&](size_t number) { parse(chunks_[number]); });
      // Cutting may add chunks meanwhile.
      std::vector<Chunk*> parsed(count);
      for (size_t number = 0; number < count; ++number) parsed[number] = &chunks_[number];
      pool_.forEach(2, true, [&](size_t job) {
        if (job == 1) count = cut();
        if (job == 0) std::ranges::for_each(parsed, [&](Chunk* chunk) { merge(*chunk); });
      });
    }
  }

 private:
  /// Returns the number of chunks that have got their next lines.
  size_t cut() {
    size_t count = 0;
    for (; count < kChunksPerThread * pool_.size(); ++count) {
      if (count == chunks_.size()) chunks_.emplace_back(values_);
      if (!cutter_.next(chunks_[count].nextLines)) break;
    }
    return count;
  }

  void parse(Chunk& chunk) const {
    // Its real number is not known yet.
    constexpr size_t kLaterLine = 2;
    std::swap(chunk.lines, chunk.nextLines);
    chunk.rows.truncate(0);
    chunk.values.clear();
    try {
      chunk.lineCount =
          readLines(file_, chunk.lines.view(), kLaterLine, chunk.values, chunk.rows) - kLaterLine;
      chunk.values.lookUp(chunk.rows);
    } catch (const Error& error) {
      if (error.failure() != Failure::Input) throw;
      chunk.lineCount.reset();
    }
  }

  void merge(Chunk& chunk) {
    if (!chunk.lineCount) {
      // This reports the mistake, with its line.
      line_ = readLines(file_, chunk.lines.view(), line_, values_, rows_);
      return;
    }
    chunk.values.addNew(chunk.rows);
    rows_.append(chunk.rows.data(), chunk.rows.size());
    line_ += *chunk.lineCount;
  }

  const FactFile& file_;
  ValueMaker& values_;
  RowWords& rows_;
  rt::ThreadPool& pool_;
  LineCutter cutter_;
  std::deque<Chunk> chunks_;
  size_t line_ = 1;
};

}  // namespace

void readInChunks(const FactFile& file, ValueMaker& values, RowWords& rows, rt::ThreadPool& pool) {
  const bool hasCompounds = std::ranges::any_of(
      file.relation.columns,
      [](const checked::Field& column) { return column.type > checked::kSymbol; });
  // A quoted field may hold line breaks, so that only reading from the start tells where rows end.
  if (hasCompounds || file.channel.isRfc4180 || pool.size() == 1)
    return readDelimited(file, values, rows);
  ChunkReader(file, values, rows, pool).read();
}

}  // namespace trivium::datalog
