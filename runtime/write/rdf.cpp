// N-Triples, N-Quads and Turtle.

#include <fmt/core.h>

#include "runtime/write/abbreviator.h"
#include "runtime/write/formats.h"
#include "runtime/write/triple_writer.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

class NTriplesWriter final : public TripleWriter {
 public:
  using TripleWriter::TripleWriter;

 private:
  void appendStatement(Lane& lane, const Statement& statement) override {
    for (const std::string_view text : {statement.subject.text(), statement.predicate.text(),
                                        statement.object.text(), statement.graph}) {
      lane.out += text;
      if (!text.empty()) lane.out += ' ';
    }
    lane.out += ".\n";
  }
};

/// Joins neighbouring triples that share a subject. Each piece of text starts by declaring the
/// prefixes that its thread uses for the first time, so a short result has them all at the top.
class TurtleWriter final : public TripleWriter {
 public:
  explicit TurtleWriter(WriterOptions options)
      : TripleWriter(std::move(options)), abbreviator_(this->options().prefixes) {}

  void start(std::span<const ResultColumn> columns, const QueryTerms& terms,
             unsigned threads) override {
    TripleWriter::start(columns, terms, threads);
    states_.resize(threads);
  }

 private:
  struct alignas(64) State {
    std::string subject, predicate;  ///< Of the open statement, if there is one.
    Abbreviator::Used used, declared;
  };

  void appendStatement(Lane& lane, const Statement& statement) override {
    State& state = states_[lane.thread];
    std::string& out = lane.out;
    if (statement.subject.text() != state.subject) {
      if (!state.subject.empty()) out += " .\n";
      abbreviator_.append(out, statement.subject, &state.used);
      out += ' ';
      state.subject = statement.subject.text();
      appendPredicate(out, statement.predicate, state);
    } else if (statement.predicate.text() != state.predicate) {
      appendPredicate(out.append(" ;\n    "), statement.predicate, state);
    } else {
      out += " ,\n        ";
    }
    abbreviator_.append(out, statement.object, &state.used);
  }

  void appendPredicate(std::string& out, TermView predicate, State& state) const {
    if (predicate.escapedContent() == rdf::kType) {
      out += 'a';
    } else {
      abbreviator_.append(out, predicate, &state.used);
    }
    out += ' ';
    state.predicate = predicate.text();
  }

  void endPiece(Lane& lane) override {
    State& state = states_[lane.thread];
    lane.out += " .\n";
    state.subject.clear();
    std::string declarations;
    for (const std::string_view prefix : state.used) {
      if (!state.declared.insert(prefix).second) continue;
      declarations += fmt::format("@prefix {}: {} .\n", prefix, abbreviator_.iriOf(prefix));
    }
    if (!declarations.empty()) lane.out.insert(0, declarations + '\n');
  }

  Abbreviator abbreviator_;
  std::vector<State> states_;
};

}  // namespace

std::unique_ptr<ResultSink> makeNTriplesWriter(WriterOptions options) {
  return std::make_unique<NTriplesWriter>(std::move(options));
}

std::unique_ptr<ResultSink> makeTurtleWriter(WriterOptions options) {
  return std::make_unique<TurtleWriter>(std::move(options));
}

}  // namespace trivium::rt
