#include "frontend/datalog/syntax/words.h"

#include <DatalogParser.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/common/limits.h"

namespace trivium::frontend::datalog {
namespace {

struct DirectiveWord {
  std::string_view text;
  size_t type;
};

constexpr auto kDirectives = std::to_array<DirectiveWord>({
    {".comp", DatalogParser::Comp},
    {".decl", DatalogParser::Decl},
    {".functor", DatalogParser::Functor},
    {".init", DatalogParser::Init},
    {".input", DatalogParser::Input},
    {".limitsize", DatalogParser::LimitSize},
    {".number_type", DatalogParser::NumberType},
    {".output", DatalogParser::Output},
    {".override", DatalogParser::Override},
    {".plan", DatalogParser::Plan},
    {".pragma", DatalogParser::Pragma},
    {".printsize", DatalogParser::PrintSize},
    {".symbol_type", DatalogParser::SymbolType},
    {".type", DatalogParser::Type},
});

class WordSettler {
 public:
  WordSettler(const Lexemes& lexemes, const Reporter& reporter)
      : lexemes_(lexemes), reporter_(reporter) {}

  Lexemes run() const {
    Lexemes settled;
    for (size_t at = 0; at < lexemes_.size(); ++at) {
      if (lexemes_[at].type == DatalogParser::At) {
        at = endOfAnnotation(at);
      } else if (const auto directive = directiveAt(at)) {
        settled.push_back(*directive);
        ++at;
      } else {
        checkWord(at);
        settled.push_back(lexemes_[at]);
      }
    }
    return settled;
  }

 private:
  std::string_view text(size_t at) const {
    return at < lexemes_.size() ? reporter_.text(lexemes_[at].span) : "";
  }

  bool isWord(size_t at) const {
    return !text(at).empty() && std::isalpha(static_cast<unsigned char>(text(at).front()));
  }

  bool touchesNext(size_t at) const {
    return at + 1 < lexemes_.size() &&
           lexemes_[at].span.offset + lexemes_[at].span.length == lexemes_[at + 1].span.offset;
  }

  size_t endOfAnnotation(size_t start) const {
    size_t at = start + (text(start + 1) == "!" ? 2 : 1);
    if (text(at) != "[") refuseCall(start);
    for (size_t open = 0; at < lexemes_.size(); ++at) {
      if (text(at) == "[") ++open;
      if (text(at) == "]" && --open == 0) return at;
    }
    reporter_.fail(lexemes_[start].span, "this annotation is not closed", "end it with `]`");
  }

  [[noreturn]] void refuseCall(size_t start) const {
    const bool isAggregate = text(start + 1) == "@";
    const size_t name = start + (isAggregate ? 2 : 1);
    if (!isWord(name)) reporter_.fail(lexemes_[start].span, "unexpected character `@`");
    const Span span = between(lexemes_[start].span, lexemes_[name].span);
    reporter_.fail(span,
                   fmt::format("user-defined {} such as {} are not supported",
                               isAggregate ? "aggregates" : "functors", reporter_.quote(span)),
                   "compute the values with rules, or read them with `.input`");
  }

  std::optional<Lexeme> directiveAt(size_t at) const {
    if (text(at) != "." || !touchesNext(at) || !isWord(at + 1)) return std::nullopt;
    const Span span = between(lexemes_[at].span, lexemes_[at + 1].span);
    const std::string_view word = reporter_.text(span);
    const auto known = std::ranges::find(kDirectives, word, &DirectiveWord::text);
    if (!touchesNext(at + 1)) {
      if (known != kDirectives.end()) return Lexeme{known->type, span};
      if (word == ".lattice") {
        reporter_.fail(
            span, "`.lattice` is not supported, as it needs user-defined functors",
            "keep the best rows with a subsumptive rule, `r(x, a) <= r(x, b) :- b < a.`");
      }
    }
    const bool standsApart = at == 0 || !touchesNext(at - 1);
    if (standsApart && text(at + 2) != "(" && text(at + 2) != ".") refuseDirective(span);
    return std::nullopt;
  }

  [[noreturn]] void refuseDirective(Span span) const {
    if (reporter_.text(span) == ".include") {
      reporter_.fail(span, "`.include` needs the name of a file in quotes");
    }
    std::vector<std::string> known = {".include", ".once"};
    for (const DirectiveWord& directive : kDirectives) known.emplace_back(directive.text);
    if (std::ranges::count(known, reporter_.text(span)) > 0) {
      reporter_.fail(span, fmt::format("expected a space after {}", reporter_.quote(span)));
    }
    reporter_.fail(span, fmt::format("{} is not a directive", reporter_.quote(span)),
                   suggest(reporter_.text(span), known));
  }

  void checkWord(size_t at) const {
    if (!isWord(at)) return;
    const auto& [type, span] = lexemes_[at];
    const std::string_view word = text(at), before = text(at - 1), after = text(at + 1);
    if (word == "debug_delta" || word == "recursive_iteration_cnt") {
      reporter_.fail(span, fmt::format("`{}` is not supported", word),
                     "it shows the rounds of an evaluation, which are not fixed here");
    }
    const bool isListed = (before == "(" || before == ",") && (after == "," || after == ")");
    const bool isValue = word == "nil" || word == "true" || word == "false";
    const bool isDeclared = before == "decl" && text(at - 2) == "." && touchesNext(at - 2);
    if (type != DatalogParser::Name && !isValue && (isListed || isDeclared)) {
      reporter_.fail(span, fmt::format("`{}` is a reserved word", word), "choose another name");
    }
  }

  const Lexemes& lexemes_;
  const Reporter& reporter_;
};

/// In `sum sum x : a(x) : b()` aggregates nest without a bracket that checkNesting would count.
void checkAggregateNesting(const Lexemes& lexemes, const Reporter& reporter) {
  // For the text and each open bracket: how many aggregates there still wait for their `:`.
  struct Level {
    size_t waiting = 0;
    bool followsAggregator = false;
  };
  std::vector<Level> levels(1);
  size_t waiting = 0;
  bool followsAggregator = false;
  const auto settle = [&](Level& level) {
    if (level.waiting == 0) return;
    --level.waiting;
    --waiting;
  };
  for (const Lexeme& lexeme : lexemes) {
    const std::string_view text = reporter.text(lexeme.span);
    if (opensBracket(text)) levels.push_back({0, followsAggregator});
    if (closesBracket(text) && levels.size() > 1) levels.pop_back();
    if (text == ":") settle(levels.back());
    // A comma shows that `min(` or `max(` was a functor.
    if (text == "," && std::exchange(levels.back().followsAggregator, false)) {
      settle(levels[levels.size() - 2]);
    }
    followsAggregator =
        text == "count" || text == "sum" || text == "mean" || text == "min" || text == "max";
    if (!followsAggregator) continue;
    ++levels.back().waiting;
    if (++waiting > kDeepestNesting) {
      reporter.exceedLimit(
          lexeme.span,
          fmt::format("the nesting of aggregates is deeper than the limit of {}", kDeepestNesting),
          "give the inner ones rules of their own");
    }
  }
}

}  // namespace

void settleWords(Lexemes& lexemes, const Reporter& reporter) {
  lexemes = WordSettler(lexemes, reporter).run();
  checkAggregateNesting(lexemes, reporter);
}

Wording syntaxWording() {
  constexpr std::string_view kMissingDot = "a fact or a rule ends with `.`";
  constexpr std::string_view kReserved = "this word is reserved, and cannot be a name";
  Wording wording{.descriptions = {{"statement", "a statement"},
                                   {"literal", "an atom or a constraint"},
                                   {"term", "a term"},
                                   {"operand", "a term"},
                                   {"infix", "an operator"},
                                   {"comparator", "a comparison"},
                                   {"qualifier", "a qualifier"},
                                   {"field", "a name with its type"},
                                   {"Name", "a name"},
                                   {"String", "a string"},
                                   {"Integer", "an integer"}},
                  .hints = {{"Decl", kMissingDot},
                            {"Input", kMissingDot},
                            {"Output", kMissingDot},
                            {"Pragma", "a pragma stands outside all components and rules"},
                            {"Override", "`.override` stands inside a component"},
                            {"NOT", "negation is written `!`"}}};
  for (const char* word : {"'as'", "'cat'", "'contains'", "'count'", "'input'", "'match'", "'max'",
                           "'mean'", "'min'", "'ord'", "'output'", "'range'", "'sum'"}) {
    wording.hints.push_back({word, kReserved});
  }
  return wording;
}

}  // namespace trivium::frontend::datalog
