#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "runtime/write/row_reader.h"
#include "runtime/write/writer.h"

namespace trivium::rt {

/// What most formats share: each thread spells rows into a buffer of its own, and takes a lock only
/// to write a full one. Nothing is written before the first is full, so a query that fails early
/// prints nothing.
class StreamingWriter : public ResultSink {
 public:
  /// `separator` goes between the texts of two rows.
  explicit StreamingWriter(WriterOptions options, std::string_view separator = {})
      : options_(std::move(options)), separator_(separator) {}

  void start(std::span<const ResultColumn> columns, const QueryTerms& terms,
             unsigned threads) override;
  void consume(unsigned thread, ColumnSpan rows) final;
  void consumeInOrder(ColumnSpan rows, ThreadPool& pool) override;
  void finish() override;

 protected:
  struct Row {
    RowReader::Row cells;
    /// As RowReader::text gives them.
    std::span<const std::string_view> texts;
  };
  struct Rows {
    ColumnSpan cells;
    /// Row after row, and the sum of their lengths.
    std::span<const std::string_view> texts;
    size_t bytes;
  };

  /// What one thread works on, apart from the others' cache lines.
  struct alignas(64) Lane {
    unsigned thread;
    RowReader cells;
    std::string out;
    /// The characters that the format could not hold.
    uint64_t losses = 0;
    size_t written = 0;
  };

  virtual std::string head() const { return {}; }
  /// A format overrides one of these two.
  virtual void appendRows(Lane& lane, const Rows& rows);
  virtual void appendRow(Lane& /*lane*/, const Row& /*row*/) {}
  /// Completes the lane's text, which may be followed by another lane's.
  virtual void endPiece(Lane& /*lane*/) {}
  virtual std::string tail() const { return {}; }
  /// The warning about all lanes' losses.
  virtual std::string describeLosses(uint64_t /*count*/) const { return {}; }

  void warn(std::string message) const;
  const WriterOptions& options() const { return options_; }
  /// The columns' names, without a `?`.
  const std::vector<std::string>& names() const { return names_; }

 private:
  /// Calls `whenFull` each time that the lane has a piece's worth of text.
  void spell(Lane& lane, ColumnSpan rows, const std::function<void()>& whenFull);
  void flush(Lane& lane);

  WriterOptions options_;
  std::string_view separator_;
  std::vector<std::string> names_;
  std::vector<Lane> lanes_;
  size_t mostPieceBytes_ = 0;
  std::mutex writing_;
  std::atomic<bool> isWriting_ = false;
  bool wroteHead_ = false;
};

}  // namespace trivium::rt
