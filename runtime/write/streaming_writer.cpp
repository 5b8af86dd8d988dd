#include "runtime/write/streaming_writer.h"

#include <algorithm>

namespace trivium::rt {
namespace {

constexpr size_t kPieceBytes = size_t{64} << 10;
constexpr size_t kPrefetchedRows = 128;

}  // namespace

void StreamingWriter::start(std::span<const ResultColumn> columns, const QueryTerms& terms,
                            unsigned threads) {
  for (const ResultColumn& column : columns) names_.emplace_back(column.name());
  for (unsigned thread = 0; thread < threads; ++thread)
    lanes_.push_back({thread, {columns, terms}});
}

void StreamingWriter::consume(unsigned thread, const uint32_t* rows, size_t count) {
  Lane& lane = lanes_[thread];
  for (size_t row = 0; row < count; ++row, rows += lane.cells.width()) {
    if (row % kPrefetchedRows == 0)
      lane.cells.prefetch(rows, std::min(count - row, kPrefetchedRows));
    if (!separator_.empty()) lane.out += separator_;
    appendRow(lane, rows);
    if (lane.out.size() >= kPieceBytes) flush(lane);
  }
}

void StreamingWriter::flush(Lane& lane) {
  if (lane.out.empty()) return;
  endPiece(lane);
  const std::lock_guard lock(writing_);
  if (!wroteHead_) lane.out.replace(0, separator_.size(), head());
  wroteHead_ = true;
  options_.write(lane.out);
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
