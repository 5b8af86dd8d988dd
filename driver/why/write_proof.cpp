// A proof as text, JSON and dot. Each is as long as the proof has steps and premises.

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <deque>

#include "support/text.h"
#include "trivium/proof.h"

namespace trivium {
namespace {

using Step = Proof::Step;
using Take = std::function<void(std::string_view)>;

std::string_view wordFor(Proof::Kind kind) {
  switch (kind) {
    case Proof::Kind::Stated: return "stated";
    case Proof::Kind::Derived: return "derived";
    case Proof::Kind::Negation: return "negation";
    case Proof::Kind::Constraint: return "constraint";
    case Proof::Kind::Aggregate: break;
  }
  return "aggregate";
}

std::string reasonFor(const Step& step, const Proof& proof) {
  std::string reason(wordFor(step.kind));
  if (step.rule) {
    const auto& [name, place] = proof.rules[*step.rule];
    reason = fmt::format("{}{}{}:{}", name, name.empty() ? "" : ", ", place.file, place.line);
  }
  return step.isSubsumed ? reason + "; subsumed later" : reason;
}

/// Draws a tree. A derived step that is needed again gets a number, and is drawn once. So does one
/// that lies too deep, whose own tree follows at the margin.
class TreeWriter {
 public:
  TreeWriter(const Proof& proof, const Take& take)
      : proof_(proof), take_(take), marks_(proof.steps.size()) {
    for (const Step& step : proof.steps) {
      for (const size_t premise : step.premises) ++marks_[premise].readers;
    }
  }

  void write() {
    draw(0, "", "", 0);
    for (; !postponed_.empty(); postponed_.pop_front()) {
      take_("\n");
      draw(postponed_.front(), "", "", 0);
    }
  }

 private:
  static constexpr size_t kDeepestTree = 16;

  struct Mark {
    size_t readers = 0, number = 0;
    bool isDrawn = false;
  };

  void draw(size_t at, const std::string& lead, const std::string& indent, size_t depth) {
    const Step& step = proof_.steps[at];
    Mark& mark = marks_[at];
    const std::string text = printable(step.text);
    const bool isCut = depth == kDeepestTree && !step.premises.empty();
    const bool isKnown = depth > 0 && mark.number > 0;
    if (mark.number == 0 && (isCut || (mark.readers > 1 && !step.premises.empty())))
      mark.number = ++numbers_;
    if (isKnown || isCut) {
      if (!isKnown) postponed_.push_back(at);
      return take_(fmt::format("{}{}  [see #{} {}]\n", lead, text, mark.number,
                               mark.isDrawn ? "above" : "below"));
    }
    mark.isDrawn = true;
    take_(fmt::format("{}{}  [{}]{}\n", lead, text, printable(reasonFor(step, proof_)),
                      mark.number > 0 ? fmt::format(" #{}", mark.number) : ""));
    for (const size_t& premise : step.premises) {
      const bool isLast = &premise == &step.premises.back();
      draw(premise, indent + (isLast ? "└─ " : "├─ "), indent + (isLast ? "   " : "│  "),
           depth + 1);
    }
  }

  const Proof& proof_;
  const Take& take_;
  std::vector<Mark> marks_;
  std::deque<size_t> postponed_;
  size_t numbers_ = 0;
};

/// A list of steps and not a tree, as readers of JSON limit its nesting.
void writeJson(const Proof& proof, const Take& take) {
  using Json = nlohmann::ordered_json;
  // A symbol of Datalog may be any bytes.
  const auto spelt = [](const Json& value) {
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
  };
  take(fmt::format(R"({{"fact":{},"holds":{},"steps":[)", spelt(proof.fact), proof.holds()));
  for (size_t at = 0; at < proof.steps.size(); ++at) {
    const Step& step = proof.steps[at];
    Json object = {{"id", at}, {"kind", wordFor(step.kind)}, {"text", step.text}};
    if (step.kind == Proof::Kind::Stated || step.rule) object["values"] = step.values;
    object["height"] = step.height;
    if (step.rule) {
      const auto& [name, place] = proof.rules[*step.rule];
      object["rule"] = {{"file", place.file}, {"line", place.line}};
      if (!name.empty()) object["rule"]["name"] = name;
    }
    object["premises"] = step.premises;
    if (step.isSubsumed) object["subsumed"] = true;
    take((at == 0 ? "\n" : ",\n") + spelt(object));
  }
  take("\n]}\n");
}

std::string inLabel(std::string_view text) {
  std::string label;
  for (const char c : printable(text)) {
    if (c == '"' || c == '\\') label += '\\';
    label += c;
    if (c == '&') label += "amp;";  // Graphviz reads HTML's entities in any label.
  }
  return label;
}

void writeDot(const Proof& proof, const Take& take) {
  take("digraph proof {\n  node [shape=box, fontname=\"monospace\"];\n  edge [dir=back];\n");
  if (!proof.holds()) take(fmt::format("  label=\"{} does not hold\";\n", inLabel(proof.fact)));
  for (size_t at = 0; at < proof.steps.size(); ++at) {
    const Step& step = proof.steps[at];
    const char* style = step.rule                          ? "rounded"
                        : step.kind == Proof::Kind::Stated ? "filled"
                                                           : "dashed";
    take(fmt::format("  s{} [label=\"{}\\n{}\", style={}];\n", at, inLabel(step.text),
                     inLabel(reasonFor(step, proof)), style));
    for (const size_t premise : step.premises) take(fmt::format("  s{} -> s{};\n", at, premise));
  }
  take("}\n");
}

}  // namespace

void Proof::write(ExplainFormat format, const Take& take) const {
  constexpr size_t kBytesAtOnce = size_t{1} << 16;
  std::string waiting;
  const Take gather = [&](std::string_view piece) {
    waiting += piece;
    if (waiting.size() >= kBytesAtOnce) take(std::exchange(waiting, {}));
  };
  if (format == ExplainFormat::Json) {
    writeJson(*this, gather);
  } else if (format == ExplainFormat::Dot) {
    writeDot(*this, gather);
  } else if (holds()) {
    TreeWriter(*this, gather).write();
  } else {
    gather(printable(fact) + " does not hold\n");
  }
  take(waiting);
}

std::string Proof::text(ExplainFormat format) const {
  std::string all;
  write(format, [&](std::string_view piece) { all += piece; });
  return all;
}

}  // namespace trivium
