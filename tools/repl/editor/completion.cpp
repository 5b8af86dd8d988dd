#include "tools/repl/editor/completion.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "support/text.h"
#include "tools/repl/command_words.h"
#include "tools/repl/datalog/statements.h"
#include "tools/repl/dot_commands.h"
#include "tools/repl/session.h"

namespace trivium::cli {
namespace {

using Kind = Token::Kind;

/// Collects those offers that go on from what is typed, in the order of offering.
class Candidates {
 public:
  Candidates(size_t start, std::string_view typed) : typed_(typed), found_{start} {}

  const std::string& typed() const { return typed_; }

  void offer(const std::string& text) {
    // A name that could steer the terminal would not show as what it is.
    if (text.starts_with(typed_) && printable(text) == text && seen_.insert(text).second)
      found_.candidates.push_back(text);
  }

  /// In the case that the typing has begun in.
  void offerInAnyCase(std::string_view word, std::string_view suffix) {
    if (typed_.empty() || !asciiLower(word).starts_with(asciiLower(typed_))) return;
    std::string rest(word.substr(typed_.size()));
    if (word == asciiUpper(word) && typed_ == asciiLower(typed_)) rest = asciiLower(rest);
    offer(typed_ + rest.append(suffix));
  }

  bool isEmpty() const { return found_.candidates.empty(); }
  Completions take() { return std::move(found_); }

 private:
  std::string typed_;
  Completions found_;
  std::unordered_set<std::string> seen_;
};

void offerFiles(Candidates& candidates, const CommandWord& word) {
  const CommandWord folder{word.text.substr(0, word.text.rfind('/') + 1)};
  const bool wantsHidden = word.text.substr(folder.text.size()).starts_with('.');
  std::vector<std::string> paths;
  std::error_code failure;
  for (std::filesystem::directory_iterator entry(folder.text.empty() ? "." : folder.path(),
                                                 failure);
       entry != std::filesystem::directory_iterator(); entry.increment(failure)) {
    const std::string name = entry->path().filename();
    if (name.starts_with('.') && !wantsHidden) continue;
    paths.push_back(asCommandWord(folder.text + name) + (entry->is_directory(failure) ? '/' : ' '));
  }
  std::ranges::sort(paths);
  for (const std::string& path : paths) candidates.offer(path);
}

void offerNames(Candidates& candidates, Session& session, bool allowsBare) {
  const std::string& typed = candidates.typed();
  const Schema& schema = session.schema();
  for (const auto* entries : {&schema.predicates, &schema.classes}) {
    for (const SchemaEntry& entry : *entries) {
      if (!TermView(entry.term).isIri()) continue;
      candidates.offer(typed.starts_with('<') ? entry.term : entry.name);
      if (allowsBare && !typed.empty() && entry.name.starts_with(':'))
        candidates.offer(entry.name.substr(1));
    }
  }
}

/// Once some of the name is typed, since there may be millions.
void offerNodes(Candidates& candidates, Session& session, bool allowsBare) {
  constexpr size_t kMostNodes = 10'000;
  const std::string& typed = candidates.typed();
  if (typed.starts_with('<')) {
    if (typed.size() == 1) return;
    for (const std::string& iri : session.irisStartingWith(typed.substr(1), kMostNodes))
      candidates.offer('<' + iri + '>');
    return;
  }
  const size_t colon = typed.find(':');
  const std::string local = colon == std::string::npos ? typed : typed.substr(colon + 1);
  const Prefixes prefixes = session.prefixes();
  const auto space = prefixes.find(colon == std::string::npos ? "" : typed.substr(0, colon));
  if (local.empty() || space == prefixes.end() || (colon == std::string::npos && !allowsBare))
    return;
  const std::string start = space->second + local;
  for (const std::string& iri : session.irisStartingWith(start, kMostNodes)) {
    const std::string rest = iri.substr(start.size());
    const auto fitsName = [&](char c) {
      return isWordByte(c) || (c == '-' && colon != std::string::npos);
    };
    if (std::ranges::all_of(rest, fitsName)) candidates.offer(typed + rest);
  }
}

void offerRelations(Candidates& candidates, Session& session, const std::string& suffix) {
  for (const DatalogRelation& relation : session.rulebook().relations())
    candidates.offer(relation.name + suffix);
}

Completions inDatalog(Session& session, std::string_view before, size_t offset) {
  Token last;
  DatalogScanner scanner(before);
  for (Token token = scanner.next(); token.kind != Kind::End; token = scanner.next()) last = token;
  const bool isAtEnd = last.kind != Kind::End && last.endIn(before) == before.size();
  if (isAtEnd && last.kind != Kind::Word && last.kind != Kind::Sign) return {};
  const std::string_view word = isAtEnd && last.kind == Kind::Word ? last.text : "";
  Candidates candidates(offset + before.size() - word.size(), word);
  offerRelations(candidates, session, before.starts_with('.') ? "" : "(");
  if (word.empty()) return candidates.take();
  for (const std::string_view name : kDatalogKeywords.words()) candidates.offer(std::string(name));
  for (const std::string_view name : kDatalogFunctions.words())
    candidates.offer(std::string(name) + '(');
  return candidates.take();
}

/// The name, variable or IRI that `text` ends in, if any.
std::string_view wordAtEnd(std::string_view text, const std::vector<Token>& tokens) {
  const size_t iri = text.find_last_of("<> \t\n");
  if (iri != std::string_view::npos && text[iri] == '<' &&
      text.substr(iri).find_first_of("?$\"=") == std::string_view::npos) {
    return text.substr(iri);
  }
  if (tokens.empty() || tokens.back().endIn(text) != text.size()) return {};
  const Token& last = tokens.back();
  return last.kind != Kind::Sign || last.is("?") || last.is("$") ? last.text : "";
}

/// The cursor is at the end of `before`, the start of `statement`, which starts at `offset`.
Completions inQuery(Session& session, std::string_view statement, std::string_view before,
                    size_t offset) {
  const std::optional<Language> language = session.workspace().language();
  const Dialect& dialect = dialectOf(statement, language);
  const std::vector<Token> tokens = tokensOf(before, dialect);
  const std::string_view word = wordAtEnd(before, tokens);
  Candidates candidates(offset + before.size() - word.size(), word);

  if (word.starts_with('?') || word.starts_with('$')) {
    for (const Token& token : tokensOf(statement, dialect)) {
      if (token.kind == Kind::Variable && token.text.data() != word.data())
        candidates.offer(std::string(token.text));
    }
    for (const auto& [name, term] : session.workspace().parameters())
      candidates.offer(word.front() + name);
    return candidates.take();
  }
  offerNames(candidates, session, dialect.hasBareNames);
  if (word.empty()) return candidates.take();

  for (const std::string& name : session.workspace().relationNames()) candidates.offer(name);
  if (word.find(':') == std::string_view::npos) {
    for (const auto& [name, iri] : session.prefixes()) candidates.offer(name + ':');
  }
  // One word does not tell the language yet.
  const bool isFirstWord = tokens.size() == 1;
  if (isFirstWord && !language) offerRelations(candidates, session, "(");
  for (const Dialect& each : dialects()) {
    if (&each != &dialect && (language || !isFirstWord)) continue;
    for (const std::string_view keyword : each.keywords.words())
      candidates.offerInAnyCase(keyword, " ");
  }
  if (!isFirstWord) {
    // RDFPath's `knows.nodes()` is one word until the bracket comes.
    const std::string stem(word.substr(0, word.rfind('.') + 1));
    for (const std::string_view name : dialect.functions.words())
      candidates.offerInAnyCase(stem + std::string(name), "(");
  }
  // A first word is likelier to be a keyword than a bare name.
  offerNodes(candidates, session,
             isFirstWord && !language ? candidates.isEmpty() : dialect.hasBareNames);
  return candidates.take();
}

Completions inCommand(Session& session, std::string_view statement, std::string_view before,
                      size_t offset) {
  std::vector<CommandWord> words = commandWords(before);
  if (const Span last = words.back().span; last.offset + last.length < before.size())
    words.push_back({.span = {before.size(), 0}});
  const CommandWord& word = words.back();
  Candidates candidates(offset + word.span.offset, asCommandWord(word.text));
  if (words.size() == 1) {
    for (const DotCommand& command : dotCommands())
      candidates.offer(fmt::format(".{} ", command.name));
    if (!candidates.isEmpty()) return candidates.take();
    for (const std::string_view name : kDatalogDirectives.words())
      candidates.offer(fmt::format("{} ", name));
    return candidates.take();
  }

  const DotCommand* command = findCommand(words.front().text.substr(1));
  if (!command) return {};
  const bool isFirst = words.size() == 2;
  if (command->choices && isFirst) {
    for (const std::string& choice : command->choices(session)) candidates.offer(choice + ' ');
  }
  if (command->takesFiles && (isFirst || !command->takesQuery)) offerFiles(candidates, word);
  Completions found = candidates.take();
  if (!found.candidates.empty() || !command->takesQuery || (command->takesFiles && isFirst))
    return found;
  const size_t query = words[command->takesFiles ? 2 : 1].span.offset;
  return inQuery(session, statement.substr(query), before.substr(query), offset + query);
}

}  // namespace

Completions completionsAt(Session& session, std::string_view text, size_t cursor) {
  const std::vector<std::string_view> parts = statementsIn(text, session.workspace().language());
  const auto reachesCursor = [&](std::string_view part) {
    return part.data() + part.size() >= text.data() + cursor;
  };
  const std::string_view statement = *std::ranges::find_if(parts, reachesCursor);
  const size_t offset = statement.data() - text.data();
  const std::string_view before = statement.substr(0, cursor - offset);
  const bool isPastFirstWord = before.find_first_of(" (-") != std::string_view::npos;
  if (isPastFirstWord && isDatalog(before, session.workspace().language()))
    return inDatalog(session, before, offset);
  if (const std::optional<size_t> question = questionIn(before))
    return inDatalog(session, before.substr(*question), offset + *question);
  return before.starts_with('.') ? inCommand(session, statement, before, offset)
                                 : inQuery(session, statement, before, offset);
}

std::vector<std::string> listed(const std::vector<std::string>& candidates, size_t columns,
                                size_t rows) {
  constexpr size_t kGap = 2;
  size_t width = 1;
  size_t shown = 0;
  const auto perRow = [&](size_t cell) { return std::max<size_t>(columns / cell, 1); };
  for (; shown < candidates.size(); ++shown) {
    const size_t wider = std::max(width, displayWidth(candidates[shown]) + kGap);
    if (shown >= perRow(wider) * rows) break;
    width = wider;
  }
  std::vector<std::string> lines;
  for (size_t i = 0; i < shown; ++i) {
    if (i % perRow(width) == 0) {
      lines.emplace_back();
    } else {
      lines.back().append(width - displayWidth(candidates[i - 1]), ' ');
    }
    lines.back() += candidates[i];
  }
  if (shown < candidates.size())
    lines.push_back(fmt::format("… and {} more", candidates.size() - shown));
  return lines;
}

}  // namespace trivium::cli
