#include <fmt/format.h>

#include <sstream>

#include "driver/explain/figures.h"
#include "support/text.h"

namespace trivium::explain {
namespace {

/// A line of a label, set flush left.
std::string labelLine(std::string_view text) {
  std::string line;
  for (const char c : printable(text)) {
    if (c == '"' || c == '\\') line += '\\';
    line += c;
    if (c == '&') line += "amp;";  // Graphviz reads HTML's entities in any label.
  }
  return line + "\\l";
}

std::string labelOf(const Item& item) {
  std::string label = labelLine(item.text);
  if (const std::string figures = measurementsOf(item); !figures.empty())
    label += labelLine(figures);
  if (!item.marks.empty()) label += labelLine(marksOf(item));
  for (const Chart& chart : item.charts) {
    for (const std::string& line : linesOf(chart)) label += labelLine(line);
  }
  return label;
}

std::string captionOf(const Explanation& explanation) {
  std::string caption;
  if (explanation.stop) caption += labelLine(caveatOf(explanation));
  if (explanation.entailment) caption += labelLine(explanation.entailment->inWords());
  for (const Finding& finding : explanation.findings) {
    std::istringstream text(render(finding.diagnostic));
    for (std::string line; std::getline(text, line);) caption += labelLine(line);
  }
  return caption;
}

std::string rowsOf(const Item& item) {
  if (item.rows) return counted(*item.rows, "row", "rows");
  return item.expectedRows ? roughCount(*item.expectedRows) + " rows" : "";
}

class DotWriter {
 public:
  std::string write(const Explanation& explanation) && {
    text_ =
        "digraph plan {\n  compound=true; labeljust=l; ranksep=0.3; fontname=monospace; "
        "fontsize=10;\n"
        "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=monospace, "
        "fontsize=10, height=0.3];\n"
        "  edge [fontname=monospace, fontsize=9];\n";
    if (const std::string caption = captionOf(explanation); !caption.empty())
      text_ += fmt::format("  label=\"{}\";\n", caption);
    if (explanation.listing) {
      addTree(explanation.outline.front());
    } else {
      addFlow(explanation.outline);
    }
    return text_ + "}\n";
  }

 private:
  /// The first and the last node of some items.
  struct Ends {
    size_t first, last;
  };

  size_t addNode(const Item& item, std::string_view style = "") {
    text_ += fmt::format("  n{} [label=\"{}\"{}];\n", ++nodes_, labelOf(item),
                         item.marks.empty() ? style : ", fillcolor=\"#ffd6d6\"");
    return nodes_;
  }

  size_t addTree(const Item& item) {
    const size_t node = addNode(item);
    for (const Item& child : item.children) {
      const size_t input = addTree(child);
      text_ += fmt::format("  n{} -> n{} [dir=back];\n", node, input);
    }
    return node;
  }

  /// Rows flow from each item to the next.
  Ends addFlow(const std::vector<Item>& items) {
    Ends ends = addPart(items.front());
    for (size_t i = 1; i < items.size(); ++i) {
      const Ends next = addPart(items[i]);
      text_ += fmt::format(
          "  n{} -> n{} [label=\" {}\", weight=8{}{}];\n", ends.last, next.first,
          isFrame(items[i - 1]) ? "" : rowsOf(items[i - 1]),
          isFrame(items[i - 1]) ? fmt::format(", ltail=cluster{}", frames_.at(&items[i - 1])) : "",
          isFrame(items[i]) ? fmt::format(", lhead=cluster{}, minlen=2", frames_.at(&items[i]))
                            : "");
      ends.last = next.last;
    }
    return ends;
  }

  static bool isFrame(const Item& item) {
    return (item.kind == "pipeline" || item.kind == "rounds") && !item.children.empty();
  }

  Ends addPart(const Item& item) {
    if (isFrame(item)) {
      const size_t frame = frames_.emplace(&item, frames_.size()).first->second;
      text_ += fmt::format(
          "  subgraph cluster{} {{\n  label=\"{}\"; style=\"rounded,filled\"; fillcolor=\"{}\";\n",
          frame, labelOf(item), item.kind == "rounds" ? "#fff3d6" : "#eef3fa");
      const Ends ends = addFlow(item.children);
      text_ += "  }\n";
      return ends;
    }
    const bool isFixpoint = item.kind == "search" || item.kind == "meet" || item.kind == "walk";
    const size_t node = addNode(item, isFixpoint ? ", fillcolor=\"#fff3d6\"" : "");
    const auto hang = [&](size_t child) {
      text_ += fmt::format("  n{} -> n{} [style=dashed, arrowhead=none];\n", node, child);
    };
    // Arms run side by side. Other children are one chain.
    if (!item.children.empty() && isArm(item.children.front())) {
      for (const Item& arm : item.children) hang(addPart(arm).first);
    } else if (!item.children.empty()) {
      hang(addFlow(item.children).first);
    }
    return {node, node};
  }

  static bool isArm(const Item& item) {
    return item.kind == "arm" || item.kind == "seed" || item.kind == "step";
  }

  std::string text_;
  size_t nodes_ = 0;
  std::map<const Item*, size_t> frames_;
};

}  // namespace

std::string asDot(const Explanation& explanation) { return DotWriter().write(explanation); }

}  // namespace trivium::explain
