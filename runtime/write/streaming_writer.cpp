#include "runtime/write/streaming_writer.h"

#include <algorithm>
#include <atomic>

#include "runtime/base/memory.h"

namespace trivium::rt {
namespace {

/// The first pieces are small, so that a reader soon has rows. A file system takes large ones a
/// third faster.
constexpr size_t kPieceBytes = size_t{64} << 10;
constexpr size_t kMostPieceBytes = size_t{512} << 10;
/// A buffer holds two pieces and grows by doubling. Buffers may have a quarter of the budget.
constexpr size_t kRoomPerPiece = 16;
constexpr size_t kMostWaitingBytes = size_t{4} << 20;
constexpr size_t kRowsPerTurn = 2048;
constexpr size_t kRowsAtOnce = 128;

}  // namespace

void StreamingWriter::start(std::span<const ResultColumn> columns, const QueryTerms& terms,
                            unsigned threads) {
  const bool hasRoom = hasRoomFor(kRoomPerPiece * kMostPieceBytes * threads);
  mostPieceBytes_ = hasRoom ? kMostPieceBytes : kPieceBytes;
  for (const ResultColumn& column : columns) names_.emplace_back(column.name());
  for (unsigned thread = 0; thread < threads; ++thread)
    lanes_.push_back({thread, {columns, terms}});
}

void StreamingWriter::consume(unsigned thread, ColumnSpan rows) {
  Lane& lane = lanes_[thread];
  spell(lane, rows, [&] {
    // Waiting for another thread's write would cost a sleep.
    if (!isWriting_ || lane.out.size() >= 2 * mostPieceBytes_) flush(lane);
  });
}

void StreamingWriter::consumeInOrder(ColumnSpan rows, ThreadPool& pool) {
  const size_t count = rows.count;
  if (count < 2 * kRowsPerTurn || lanes_.size() < 2) return consume(0, rows);
  // Threads spell a part each, and take turns to write.
  constexpr size_t kFailed = ~size_t{0};
  std::atomic<size_t> next = 0, turn = 0;
  flush(lanes_.front());
  pool.onEveryThread([&](unsigned thread) {
    Lane& lane = lanes_[thread];
    for (size_t part = next++; part * kRowsPerTurn < count && turn != kFailed; part = next++) {
      const auto writeInTurn = [&] {
        for (size_t now = turn; now < part; now = turn) turn.wait(now);
        turn == kFailed ? lane.out.clear() : flush(lane);
      };
      try {
        const size_t first = part * kRowsPerTurn;
        spell(lane, rows.part(first, std::min(kRowsPerTurn, count - first)), [&] {
          if (turn == part || lane.out.size() > kMostWaitingBytes) writeInTurn();
        });
        writeInTurn();
        size_t own = part;
        turn.compare_exchange_strong(own, part + 1);
        turn.notify_all();
      } catch (...) {
        turn = kFailed;
        turn.notify_all();
        throw;
      }
    }
  });
}

void StreamingWriter::spell(Lane& lane, ColumnSpan rows, const std::function<void()>& whenFull) {
  const size_t columns = lane.cells.size();
  for (size_t first = 0; first < rows.count; first += kRowsAtOnce) {
    ColumnSpan left = rows.part(first, std::min(rows.count - first, kRowsAtOnce));
    std::span<const std::string_view> texts = lane.cells.texts(left);
    while (left.count > 0) {
      size_t count = 0, bytes = 0;
      for (; count < left.count && bytes < kPieceBytes; ++count) {
        for (const std::string_view text : texts.subspan(count * columns, columns))
          bytes += text.size();
      }
      appendRows(lane, {left.part(0, count), texts.first(count * columns), bytes});
      if (lane.out.size() >= std::clamp(lane.written / 4, kPieceBytes, mostPieceBytes_)) whenFull();
      texts = texts.subspan(count * columns);
      left = left.from(count);
    }
  }
}

void StreamingWriter::appendRows(Lane& lane, const Rows& rows) {
  const size_t columns = lane.cells.size();
  for (size_t row = 0; row < rows.cells.count; ++row) {
    if (!separator_.empty()) lane.out += separator_;
    const size_t before = lane.out.size();
    appendRow(lane, {rows.cells.from(row), rows.texts.subspan(row * columns, columns)});
    if (lane.out.size() == before) lane.out.resize(before - separator_.size());
  }
}

void StreamingWriter::flush(Lane& lane) {
  if (lane.out.empty()) return;
  endPiece(lane);
  const std::lock_guard lock(writing_);
  if (!wroteHead_) lane.out.replace(0, separator_.size(), head());
  wroteHead_ = true;
  isWriting_ = true;
  options_.write(lane.out);
  isWriting_ = false;
  lane.written += lane.out.size();
  lane.out.clear();
}

void StreamingWriter::finish() {
  uint64_t losses = 0;
  for (Lane& lane : lanes_) {
    flush(lane);
    losses += lane.losses;
  }
  const std::string rest = wroteHead_ ? tail() : head() + tail();
  if (!rest.empty()) options_.write(rest);
  if (losses > 0) warn(describeLosses(losses));
}

void StreamingWriter::warn(std::string message) const {
  if (options_.warn) options_.warn({.message = std::move(message), .severity = Severity::Warning});
}

}  // namespace trivium::rt
