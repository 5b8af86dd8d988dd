#include "runtime/write/excerpt.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <mutex>

#include "support/text.h"

namespace trivium::rt {
namespace {

/// The longest start of `text` that takes at most `lines` on a terminal that wraps at `width`.
std::string_view startThatFits(std::string_view text, size_t lines, size_t width) {
  size_t at = 0;
  for (size_t line = 0, column = 0; at < text.size() && line < lines;) {
    size_t next = at;
    const char32_t code = nextCodePoint(text, next);
    const size_t columns = displayWidth(text.substr(at, next - at));
    if (code == '\x1b') {
      at = std::min(text.find('m', at), text.size() - 1) + 1;
    } else if (code == '\n' || (width > 0 && column > 0 && column + columns > width)) {
      ++line;
      column = 0;
      if (code == '\n') at = next;
    } else {
      column += columns;
      at = next;
    }
  }
  return text.substr(0, at);
}

class ExcerptWriter final : public ResultSink {
 public:
  ExcerptWriter(WriterOptions options, WriterFactory makeInner)
      : options_(std::move(options)), lines_(std::max<size_t>(*options_.mostLines, 1)) {
    WriterOptions inner = options_;
    inner.write = [this](std::string_view piece) { text_ += piece; };
    inner_ = makeInner(std::move(inner));
  }

  void start(std::span<const ResultColumn> columns, const QueryTerms& terms,
             unsigned /*threads*/) override {
    // A row takes at least one line, unless it has no cells.
    mostRows_ = columns.empty() ? UINT64_MAX : lines_;
    inner_->start(columns, terms, 1);
  }

  void consume(unsigned /*thread*/, ColumnSpan rows) override {
    const uint64_t before = rows_.fetch_add(rows.count, std::memory_order_relaxed);
    if (before >= mostRows_) return;
    const std::lock_guard lock(passing_);
    inner_->consume(0, rows.part(0, std::min(rows.count, mostRows_ - before)));
  }

  void finish() override {
    inner_->finish();
    if (rows_ <= mostRows_ && startThatFits(text_, lines_, options_.width).size() == text_.size())
      return options_.write(text_);
    std::string shown(startThatFits(text_, lines_ - 1, options_.width));
    if (!shown.empty() && !shown.ends_with('\n')) shown += '\n';
    options_.write(shown + footer());
  }

 private:
  std::string footer() const {
    const bool isTurtle = options_.format == Format::Turtle;
    const std::string text = fmt::format("{}… {} {}{} in all", isTurtle ? "# " : "", rows_.load(),
                                         isTurtle ? "triple" : "row", rows_ == 1 ? "" : "s");
    return options_.colour ? fmt::format("\x1b[0;2m{}\x1b[0m\n", text) : text + '\n';
  }

  WriterOptions options_;
  size_t lines_;
  uint64_t mostRows_ = 0;
  std::atomic<uint64_t> rows_ = 0;
  std::mutex passing_;
  std::string text_;
  std::unique_ptr<ResultSink> inner_;
};

}  // namespace

std::unique_ptr<ResultSink> makeExcerptWriter(WriterOptions options, WriterFactory makeInner) {
  return std::make_unique<ExcerptWriter>(std::move(options), makeInner);
}

}  // namespace trivium::rt
