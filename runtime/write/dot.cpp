// Paths and triples as a Graphviz graph.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "runtime/write/abbreviator.h"
#include "runtime/write/formats.h"
#include "runtime/write/streaming_writer.h"
#include "support/text.h"

namespace trivium::rt {
namespace {

/// Draws each node and edge once, however many rows hold it, and so has to remember them.
class DotWriter final : public StreamingWriter {
 public:
  explicit DotWriter(WriterOptions options)
      : StreamingWriter(std::move(options)), abbreviator_(this->options().prefixes) {}

  void start(std::span<const ResultColumn> columns, const QueryTerms& terms,
             unsigned threads) override {
    StreamingWriter::start(columns, terms, threads);
    // The word beside a triple is no walk through the graph, so there the triple is drawn.
    const auto path = std::ranges::find(columns, Type::Path, &ResultColumn::type);
    if (path != columns.end() && path->name() != "prov") {
      pathColumn_ = path - columns.begin();
    } else if (columns.size() != (path == columns.end() ? 3 : 4)) {
      throw Error({.message = "`dot` draws paths and triples, and this result has neither",
                   .help = "ask for whole paths or for three columns, or choose another format"},
                  Failure::Usage);
    }
  }

  /// Nodes are numbered as they come.
  void consumeInOrder(ColumnSpan rows, ThreadPool& /*pool*/) override { consume(0, rows); }

 private:
  std::string head() const override { return "digraph result {\n  rankdir=LR;\n"; }
  std::string tail() const override { return "}\n"; }

  void appendRow(Lane& lane, const Row& row) override {
    const std::lock_guard lock(drawing_);
    if (pathColumn_) {
      drawPath(lane.out, lane.cells.path(row.cells, *pathColumn_));
      return;
    }
    const std::array triple = {row.texts[0], row.texts[1], row.texts[2]};
    if (!triple[0].empty() && !triple[2].empty()) drawPath(lane.out, triple);
  }

  /// Nodes and predicates cannot alternate in an even number of terms, so then each is a node.
  void drawPath(std::string& out, std::span<const std::string_view> terms) {
    if (terms.empty()) return;
    const size_t stride = terms.size() % 2 == 1 ? 2 : 1;
    size_t from = drawNode(out, terms.front());
    for (size_t at = stride; at < terms.size(); at += stride) {
      const size_t to = drawNode(out, terms[at]);
      const std::string_view predicate = stride == 2 ? terms[at - 1] : "";
      if (edges_.emplace(from, to, predicate).second) {
        out += fmt::format("  n{} -> n{} [label=\"{}\"];\n", from, to, label(predicate));
      }
      from = to;
    }
  }

  size_t drawNode(std::string& out, std::string_view term) {
    if (const auto known = nodes_.find(term); known != nodes_.end()) return known->second;
    const size_t number = nodes_.size() + 1;
    nodes_.emplace(term, number);
    out += fmt::format("  n{} [label=\"{}\"{}];\n", number, label(term),
                       TermView(term).isLiteral() ? ", shape=box" : "");
    return number;
  }

  std::string label(std::string_view term) const {
    std::string shown;
    if (!term.empty()) abbreviator_.append(shown, TermView(term));
    std::string escaped;
    for (const char c : printable(shown)) {
      if (c == '"' || c == '\\') escaped += '\\';
      escaped += c;
      if (c == '&') escaped += "amp;";  // Graphviz reads HTML's entities in any label.
    }
    return escaped;
  }

  Abbreviator abbreviator_;
  std::optional<size_t> pathColumn_;
  std::mutex drawing_;
  std::map<std::string, size_t, std::less<>> nodes_;
  std::set<std::tuple<size_t, size_t, std::string>> edges_;
};

}  // namespace

std::unique_ptr<ResultSink> makeDotWriter(WriterOptions options) {
  return std::make_unique<DotWriter>(std::move(options));
}

}  // namespace trivium::rt
