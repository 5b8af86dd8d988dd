#include "frontend/common/syntax_error.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "frontend/common/characters.h"
#include "support/text.h"

namespace trivium::frontend {
namespace {

using antlr4::atn::ATNState;

std::string_view lookUp(const std::vector<Phrase>& phrases, std::string_view name) {
  const auto found = std::find_if(phrases.begin(), phrases.end(),
                                  [&](const Phrase& phrase) { return phrase.name == name; });
  return found == phrases.end() ? "" : found->text;
}

/// A token that may come next.
struct Option {
  const antlr4::atn::Transition* transition;
  size_t stack;
  std::string_view rule;  ///< The description of the outermost described rule that it would start.
};

/// Follows every way through a grammar at once. A parser knows only what its last decision wanted,
/// having skipped the optional parts before; this knows everything that may come next.
class Recogniser {
 public:
  explicit Recogniser(const Grammar& grammar) {
    for (const std::string& rule : grammar.parser.getRuleNames()) {
      descriptions_.push_back(lookUp(grammar.wording.descriptions, rule));
    }
    explore(grammar.parser.getATN().ruleToStartState[grammar.startRule], kEmptyStack, {});
  }

  const std::vector<Option>& options() const { return options_; }
  /// What could have stood in place of the last token.
  const std::vector<Option>& previousOptions() const { return previous_; }

  /// Moves past a token of this type, unless it cannot come next.
  bool accept(size_t type) {
    const auto fits = [&](const Option& option) { return option.transition->matches(type, 0, 0); };
    if (std::none_of(options_.begin(), options_.end(), fits)) return false;
    previous_.swap(options_);
    options_.clear();
    explored_.clear();
    for (const Option& option : previous_) {
      if (fits(option)) explore(option.transition->target, option.stack, {});
    }
    return true;
  }

 private:
  /// The state to return to, and the stack below. A stack is the index of its top frame.
  using Frame = std::pair<const ATNState*, size_t>;
  static constexpr size_t kEmptyStack = ~size_t{0};

  size_t push(Frame frame) {
    const auto [entry, isNew] = frameIndexes_.try_emplace(frame, frames_.size());
    if (isNew) frames_.push_back(frame);
    return entry->second;
  }

  void explore(const ATNState* state, size_t stack, std::string_view rule) {
    if (!explored_.emplace(state, stack).second) return;
    if (dynamic_cast<const antlr4::atn::RuleStopState*>(state)) {
      if (stack != kEmptyStack) explore(frames_[stack].first, frames_[stack].second, {});
      return;
    }
    for (const auto& each : state->transitions) {
      const antlr4::atn::Transition* transition = &*each;
      if (const auto* call = dynamic_cast<const antlr4::atn::RuleTransition*>(transition)) {
        explore(call->target, push({call->followState, stack}),
                rule.empty() ? descriptions_[call->target->ruleIndex] : rule);
      } else if (transition->isEpsilon()) {
        explore(transition->target, stack, rule);
      } else {
        options_.push_back({transition, stack, rule});
      }
    }
  }

  std::vector<std::string_view> descriptions_;
  std::vector<Frame> frames_;
  std::map<Frame, size_t> frameIndexes_;
  std::set<Frame> explored_;
  std::vector<Option> options_, previous_;
};

/// The token's name in the grammar, or its text in quotes if it has none.
std::string tokenName(const Grammar& grammar, size_t type) {
  const antlr4::dfa::Vocabulary& vocabulary = grammar.parser.getVocabulary();
  const std::string symbolic(vocabulary.getSymbolicName(type));
  return symbolic.empty() ? std::string(vocabulary.getLiteralName(type)) : symbolic;
}

std::string describeToken(const Grammar& grammar, size_t type) {
  if (type == antlr4::Token::EOF) return "the end of the text";
  const std::string name = tokenName(grammar, type);
  if (const auto text = lookUp(grammar.wording.descriptions, name); !text.empty()) {
    return std::string(text);
  }
  const std::string literal(grammar.parser.getVocabulary().getLiteralName(type));
  if (!literal.empty()) return fmt::format("`{}`", literal.substr(1, literal.size() - 2));
  return isKeyword(name) ? fmt::format("`{}`", name) : "";
}

std::string describeOptions(const Grammar& grammar, const std::vector<Option>& options) {
  std::vector<std::string> items;
  const auto add = [&](std::string item) {
    if (item.empty() || std::count(items.begin(), items.end(), item) > 0) return;
    items.push_back(std::move(item));
  };
  for (const Option& option : options) {
    add(std::string(option.rule));
    if (!option.rule.empty()) continue;
    for (const size_t type : option.transition->label().toList()) add(describeToken(grammar, type));
  }
  return listOf(items, "or");
}

std::vector<std::string> keywordsAmong(const Grammar& grammar, const std::vector<Option>& options) {
  std::vector<std::string> keywords;
  for (const Option& option : options) {
    for (const size_t type : option.transition->label().toList()) {
      std::string name = tokenName(grammar, type);
      if (name.size() > 1 && name != "EOF" && name.front() != '\'' && isKeyword(name)) {
        keywords.push_back(std::move(name));
      }
    }
  }
  return keywords;
}

/// Fails if the mistake at the lexeme `at` lies in signs that were meant as part of a name.
void refuseSignInName(const Reporter& reporter, const Lexemes& lexemes, size_t at,
                      const Grammar& grammar) {
  const auto continuesName = [&](size_t index) {
    if (index == 0 || index >= lexemes.size()) return false;
    const Span before = lexemes[index - 1].span, span = lexemes[index].span;
    return before.offset + before.length == span.offset &&
           reporter.text(span).find_first_of("+~@%") == 0;
  };
  size_t first = at;
  while (continuesName(first)) --first;
  const std::string kind = first < at ? tokenName(grammar, lexemes[first].type) : "";
  if (kind != "PrefixedName" && kind != "Name") return;
  while (continuesName(at + 1)) ++at;
  const Span name = between(lexemes[first].span, lexemes[at].span);
  reporter.fail(name,
                fmt::format("{} is not a name, as a name cannot hold `{}`", reporter.quote(name),
                            reporter.text(lexemes[first + 1].span).front()),
                std::string(lookUp(grammar.wording.hints, kSignInName)));
}

std::string helpFor(const Reporter& reporter, const Lexemes& lexemes, size_t at,
                    const Grammar& grammar, const Recogniser& recogniser) {
  const auto misspelt = [&](size_t index, const std::vector<Option>& options) -> std::string {
    if (index >= lexemes.size() || isKeyword(tokenName(grammar, lexemes[index].type))) return "";
    return suggest(reporter.text(lexemes[index].span), keywordsAmong(grammar, options));
  };
  std::string help = misspelt(at, recogniser.options());
  if (help.empty()) help = misspelt(at - 1, recogniser.previousOptions());
  if (help.empty()) help = lookUp(grammar.wording.hints, tokenName(grammar, lexemes.typeAt(at)));
  return help;
}

/// Whether the lexeme `at` could follow, if the one before it were this keyword.
bool followsKeyword(const Lexemes& lexemes, size_t at, const Grammar& grammar,
                    const std::string& keyword) {
  Recogniser recogniser(grammar);
  for (size_t before = 0; before + 1 < at; ++before) recogniser.accept(lexemes[before].type);
  size_t type = 1;
  while (tokenName(grammar, type) != keyword) ++type;
  return recogniser.accept(type) &&
         recogniser.accept(at < lexemes.size() ? lexemes[at].type : antlr4::Token::EOF);
}

/// A word that was meant as a keyword may have passed for a name, so that only the lexeme `at`
/// after it is refused. Fails at that word if so.
void refuseNameForKeyword(const Reporter& reporter, const Lexemes& lexemes, size_t at,
                          const Grammar& grammar, const Recogniser& recogniser) {
  if (at == 0 || tokenName(grammar, lexemes[at - 1].type) != "Name") return;
  const Span word = lexemes[at - 1].span;
  const std::vector<std::string> keywords = keywordsAmong(grammar, recogniser.previousOptions());
  const std::optional<std::string> meant = nearMiss(reporter.text(word), keywords);
  const std::string help(meant && followsKeyword(lexemes, at, grammar, *meant)
                             ? suggest(reporter.text(word), keywords)
                             : lookUp(grammar.wording.hints, asciiUpper(reporter.text(word))));
  if (!help.empty())
    reporter.fail(word, fmt::format("{} is not a keyword here", reporter.quote(word)), help);
}

/// The innermost bracket that is open before the lexeme `at`.
std::optional<Span> openBracket(const Reporter& reporter, const Lexemes& lexemes, size_t at) {
  size_t closed = 0;
  while (at-- > 0) {
    const std::string_view text = reporter.text(lexemes[at].span);
    if (closesBracket(text)) ++closed;
    if (opensBracket(text) && closed-- == 0) return lexemes[at].span;
  }
  return std::nullopt;
}

}  // namespace

Span endOf(const Lexemes& lexemes) {
  return {lexemes.empty() ? 0 : lexemes.back().span.offset + lexemes.back().span.length, 0};
}

void failOnSyntax(const Reporter& reporter, const Lexemes& lexemes, size_t stoppedAt,
                  const Grammar& grammar) {
  Recogniser recogniser(grammar);
  size_t at = 0;
  while (at < lexemes.size() && recogniser.accept(lexemes[at].type)) ++at;
  const bool atEnd = at == lexemes.size();
  if (atEnd && recogniser.accept(antlr4::Token::EOF)) {
    throw std::logic_error(fmt::format("the parser refused a valid text at token {}", stoppedAt));
  }

  refuseSignInName(reporter, lexemes, at, grammar);
  const Span span = atEnd ? endOf(lexemes) : lexemes[at].span;
  if (tokenName(grammar, lexemes.typeAt(at)) == "Stray") failOnStrayCharacter(reporter, span);
  refuseNameForKeyword(reporter, lexemes, at, grammar, recogniser);
  const std::string message =
      fmt::format("expected {}, but {}", describeOptions(grammar, recogniser.options()),
                  atEnd ? "the text ends" : "found " + reporter.quote(span));
  const std::string help = helpFor(reporter, lexemes, at, grammar, recogniser);
  const auto open = openBracket(reporter, lexemes, at);
  if (open && (atEnd || closesBracket(reporter.text(span)))) {
    reporter.fail(span, message, help, {*open, "opened here"});
  }
  reporter.fail(span, message, help);
}

}  // namespace trivium::frontend
