#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "driver/explain/figures.h"
#include "support/text.h"

namespace trivium::explain {
namespace {

/// Unchanged lines of a rewrite show only this close to a changed one.
constexpr size_t kContextLines = 2;

class TextWriter {
 public:
  explicit TextWriter(bool colour) : colour_(colour) {}

  std::string write(const Explanation& explanation) && {
    if (explanation.rewrites) addRewrites(*explanation.rewrites);
    if (explanation.listing) return text_ + *explanation.listing;
    if (explanation.stop) text_ += paint("1;33", printable(caveatOf(explanation))) + "\n\n";
    if (explanation.entailment) text_ += explanation.entailment->inWords() + "\n\n";
    addOutline(explanation);
    for (const std::string& advice : explanation.advice)
      text_ += "\n" + paint("1;36", "note: ") + printable(advice) + "\n";
    for (const Finding& finding : explanation.findings)
      text_ += "\n" + render(finding.diagnostic, colour_);
    if (const auto& totals = explanation.totals) {
      text_ += fmt::format("\n{}{}; parsing {}, planning {}, compiling {}, running {}{}\n",
                           counted(totals->rows, "row", "rows"), explanation.stop ? " so far" : "",
                           duration(totals->parseSeconds), duration(totals->planSeconds),
                           duration(totals->compileSeconds), duration(totals->runSeconds),
                           totals->serialSeconds ? fmt::format(", of which {} on one thread",
                                                               duration(*totals->serialSeconds))
                                                 : "");
    }
    return std::move(text_);
  }

 private:
  /// The figures stand on the left, so that they line up however long the words are.
  struct Row {
    std::string expected, real, words;
  };

  std::string paint(std::string_view style, const std::string& text) const {
    return colour_ ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : text;
  }

  void addRewrites(const std::vector<Rewrite>& rewrites) {
    if (rewrites.empty()) text_ += "No rewrite changed the query.\n\n";
    for (const auto& [pass, lines] : rewrites) {
      text_ += paint("1", "== " + pass) + "\n";
      bool isSkipping = false;
      for (size_t at = 0; at < lines.size(); ++at) {
        const bool isNear =
            std::any_of(&lines[at - std::min(at, kContextLines)],
                        &lines[std::min(at + kContextLines, lines.size() - 1)] + 1,
                        [](const std::string& line) { return line.front() != ' '; });
        const std::string line = printable(lines[at]);
        if (isNear)
          text_ +=
              (line.front() == ' ' ? line : paint(line.front() == '+' ? "32" : "31", line)) + "\n";
        if (!std::exchange(isSkipping, !isNear) && !isNear) text_ += paint("2", " …") + "\n";
      }
      text_ += "\n";
    }
  }

  void addOutline(const Explanation& explanation) {
    const bool isMeasured = explanation.totals.has_value();
    rows_.push_back({"expected", explanation.stop ? "so far" : "real", ""});
    addRows(explanation.outline, "");
    size_t expectedWidth = 0;
    size_t realWidth = 0;
    for (const Row& row : rows_) {
      expectedWidth = std::max(expectedWidth, row.expected.size());
      realWidth = std::max(realWidth, row.real.size());
    }
    for (const Row& row : rows_) {
      text_ += paint("2", fmt::format("{:>{}}", row.expected, expectedWidth));
      if (isMeasured) text_ += fmt::format("  {:>{}}", row.real, realWidth);
      text_ += (row.words.empty() ? " rows" : "  " + row.words) + "\n";
    }
  }

  void addRows(const std::vector<Item>& items, const std::string& indent) {
    for (const Item& item : items) {
      const bool isHeading = item.kind == "pipeline" || item.kind == "rounds";
      const std::string words = printable(item.text);
      rows_.push_back({item.expectedRows ? roughCount(*item.expectedRows) : "",
                       item.rows ? grouped(*item.rows) : "",
                       indent + (isHeading ? paint("1", words) : words)});
      if (!item.marks.empty()) rows_.back().words += "  " + paint("1;33", marksOf(item));
      const auto addNote = [&](const std::string& line) {
        rows_.push_back({.words = indent + paint("36", "│ " + printable(line))});
      };
      if (const std::string figures = measurementsOf(item); !figures.empty()) addNote(figures);
      for (const Chart& chart : item.charts) std::ranges::for_each(linesOf(chart), addNote);
      addRows(item.children, indent + "  ");
    }
  }

  bool colour_;
  std::string text_;
  std::vector<Row> rows_;
};

}  // namespace

std::string asText(const Explanation& explanation, bool colour) {
  return TextWriter(colour).write(explanation);
}

}  // namespace trivium::explain
