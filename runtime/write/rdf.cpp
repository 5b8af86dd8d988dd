// N-Triples, N-Quads and Turtle.

#include <fmt/core.h>

#include "runtime/write/abbreviator.h"
#include "runtime/write/formats.h"
#include "runtime/write/streaming_writer.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

/// Passes on only the triples that RDF allows, and counts the others.
class RdfWriter : public StreamingWriter {
 public:
  using StreamingWriter::StreamingWriter;

 protected:
  struct Statement {
    TermView subject, predicate, object;
    std::string_view graph;  ///< Empty for the default graph.
  };

  virtual void appendStatement(Lane& lane, const Statement& statement) = 0;

 private:
  void appendRow(Lane& lane, Row row) final {
    const TermView subject(lane.cells.text(row, 0));
    const TermView predicate(lane.cells.text(row, 1));
    const TermView object(lane.cells.text(row, 2));
    if (subject.text().empty() || predicate.text().empty() || object.text().empty()) return;
    if (subject.isLiteral() || !predicate.isIri()) {
      ++lane.losses;
      return;
    }
    const bool hasGraph = options().format == Format::NQuads && lane.cells.size() > 3;
    appendStatement(lane, {subject, predicate, object, hasGraph ? lane.cells.text(row, 3) : ""});
  }

  std::string describeLosses(uint64_t count) const final {
    return fmt::format(
        "left out {} triple{} that RDF forbids (a literal subject, or a predicate that is no IRI)",
        count, count == 1 ? "" : "s");
  }
};

class NTriplesWriter final : public RdfWriter {
 public:
  using RdfWriter::RdfWriter;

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
class TurtleWriter final : public RdfWriter {
 public:
  explicit TurtleWriter(WriterOptions options)
      : RdfWriter(std::move(options)), abbreviator_(this->options().prefixes) {}

  void start(std::span<const ResultColumn> columns, const QueryTerms& terms,
             unsigned threads) override {
    RdfWriter::start(columns, terms, threads);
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
