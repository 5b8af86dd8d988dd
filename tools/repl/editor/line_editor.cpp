#include "tools/repl/editor/line_editor.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"
#include "tools/repl/editor/colours.h"
#include "tools/repl/editor/completion.h"
#include "tools/repl/lines.h"
#include "tools/repl/session.h"

namespace trivium::cli {
namespace {

constexpr std::string_view kSpaces = " \t\r\n";
constexpr std::string_view kEndOfPaste = "\x1b[201~";
constexpr char32_t kEscape = 0x1b;
constexpr char32_t kDelete = 0x7f;

constexpr char32_t control(char letter) { return letter - '@'; }

/// The place on the line of `other` that is below or above `at`.
size_t inSameColumn(std::string_view text, size_t at, size_t other) {
  const size_t start = lineStart(text, at);
  size_t place = lineStart(text, other);
  for (size_t left = countCodePoints(text.substr(start, at - start));
       left > 0 && place < lineEnd(text, other); --left) {
    nextCodePoint(text, place);
  }
  return place;
}

std::string_view withoutTrailingSpace(std::string_view text) {
  return text.substr(0, text.find_last_not_of(kSpaces) + 1);
}

size_t characterStart(std::string_view text, size_t at) {
  while (at > 0 && at < text.size() && (text[at] & 0xC0) == 0x80) --at;
  return at;
}

std::string_view commonStart(const std::vector<std::string>& words) {
  std::string_view common = words.front();
  for (const std::string& word : words) {
    const size_t same = std::ranges::mismatch(common, word).in1 - common.begin();
    common = common.substr(0, characterStart(common, same));
  }
  return common;
}

/// Why an empty line has not ended the statement.
std::string whyUnfinished(std::string_view statement, std::optional<Language> language) {
  Scanner scanner(statement, dialectOf(statement, language));
  while (scanner.next().kind != Token::Kind::End) {
  }
  if (scanner.awaited().empty()) return "a query must follow; Enter runs this as it is";
  const char awaited = scanner.awaited().back();
  if (awaited == '"' || awaited == '\'') return "a long string is still open";
  return fmt::format("a `{}` is still missing; Enter runs this as it is", awaited);
}

}  // namespace

LineEditor::LineEditor(Session& session, int terminal)
    : session_(session), display_(terminal), buffer_(terminal, [this] { return nextKey(); }) {
  bindKeys();
}

void LineEditor::bindKeys() {
  buffer_.bind({"\\r", "\\n"}, [this] { enter(); });
  buffer_.bind({"\\e\\r", "\\e\\n"}, [this] { buffer_.insert("\n"); });
  buffer_.bind({"\\t"}, [this] { complete(); });
  buffer_.bind({"^C"}, [this] { cancel(); });
  buffer_.bind({"^R"}, [this] { search(); });
  buffer_.bind({"^L"}, [this] { display_.clearScreen(); });
  buffer_.bind({"\\e[200~"}, [this] { paste(); });
  buffer_.bind({"^P", "\\e[A", "\\eOA"}, [this] { moveUp(); });
  buffer_.bind({"^N", "\\e[B", "\\eOB"}, [this] { moveDown(); });
  buffer_.bind({"\\e[5~"}, [this] { recall(entry_ - 1); });
  buffer_.bind({"\\e[6~"}, [this] { recall(entry_ + 1); });
  buffer_.bind({"^A", "\\e[H", "\\eOH", "\\e[1~"},
               [this] { buffer_.moveTo(lineStart(buffer_.text(), buffer_.cursor())); });
  buffer_.bind({"^E", "\\e[F", "\\eOF", "\\e[4~"},
               [this] { buffer_.moveTo(lineEnd(buffer_.text(), buffer_.cursor())); });
  buffer_.bind({"^U"},
               [this] { buffer_.replace(lineStart(buffer_.text(), buffer_.cursor()), ""); });
  buffer_.bind({"^K"}, [this] {
    const size_t start = buffer_.cursor();
    buffer_.moveTo(std::max(lineEnd(buffer_.text(), start), start + 1));
    buffer_.replace(start, "");
  });
  buffer_.bind({"^Z"}, [this] {
    display_.leave(pictureOf(buffer_.text()));
    buffer_.suspend();
  });
  buffer_.bind({"^W"}, "ed-delete-prev-word");
  buffer_.bind({"\\e[3~"}, "ed-delete-next-char");
  buffer_.bind({"\\e[1;5D", "\\e[1;3D"}, "ed-prev-word");
  buffer_.bind({"\\e[1;5C", "\\e[1;3C"}, "em-next-word");
}

std::optional<std::string> LineEditor::read() {
  entry_ = history_.entries().size();
  entered_.clear();
  if (!buffer_.edit()) {
    display_.leave({});
    return std::nullopt;
  }
  return entered_;
}

void LineEditor::adopt(std::string_view text) {
  std::string entry(withoutTrailingSpace(text));
  display_.leave(pictureOf(entry));
  // So that one Enter runs it again, wherever the cursor is.
  if (!isWhole(entry + '\n')) entry += isWhole(entry + ";\n") ? ";" : "";
  history_.add(entry.erase(0, entry.find_first_not_of(kSpaces)));
}

std::optional<char32_t> LineEditor::nextKey() {
  if (!keyboard_.waiting()) {
    Picture picture = pictureOf(buffer_.text(), buffer_.cursor());
    picture.notes = notes_;
    display_.draw(std::move(picture));
  }
  notes_.clear();
  return keyboard_.next();
}

Picture LineEditor::pictureOf(std::string text, size_t cursor) const {
  std::vector<std::string_view> styles = syntaxColours(text, session_.workspace().language());
  return {std::move(text), cursor, std::move(styles)};
}

bool LineEditor::isWhole(std::string_view text) const {
  return unfinishedPart(text, session_.workspace().language()).empty();
}

void LineEditor::enter() {
  const std::string text = buffer_.text() + '\n';
  const bool endsEmptyLine =
      std::ranges::count(text.substr(withoutTrailingSpace(text).size()), '\n') > 1;
  // In a paste, what follows an empty line decides whether it ends the statement.
  const char following = keyboard_.waiting().value_or(0);
  const bool isInPaste = following == '\t' || static_cast<unsigned char>(following) >= ' ';
  if (isWhole(text) && !(endsEmptyLine && isInPaste)) {
    entered_ = text;
    adopt(text);
    return buffer_.finish();
  }
  buffer_.insert("\n");
  if (endsEmptyLine && !isInPaste) {
    const std::optional<Language> language = session_.workspace().language();
    notes_ = {whyUnfinished(unfinishedPart(text, language), language)};
  }
}

void LineEditor::cancel() {
  Picture picture = pictureOf(buffer_.text());
  if (picture.text.empty()) picture.notes = {"Ctrl-D or .quit leaves"};
  picture.text += "^C";
  picture.styles.resize(picture.text.size());
  display_.leave(std::move(picture));
  buffer_.finish();
}

void LineEditor::complete() {
  const std::string text = buffer_.text();
  const size_t cursor = buffer_.cursor();
  const bool isIndentation = text.find_first_not_of(kSpaces, lineStart(text, cursor)) >= cursor;
  const bool isInPaste = keyboard_.waiting().has_value();
  if (isIndentation || isInPaste) return buffer_.insert("\t");
  try {
    const auto [wordStart, candidates] = completionsAt(session_, text, cursor);
    if (candidates.empty()) return display_.send("\a");
    buffer_.replace(wordStart, commonStart(candidates));
    const Screen screen = display_.screen();
    if (candidates.size() > 1) notes_ = listed(candidates, screen.columns, screen.rows / 3 + 1);
  } catch (const std::exception& error) {
    notes_ = {error.what()};
  }
}

void LineEditor::paste() {
  std::string text;
  char32_t previous = 0;
  while (!text.ends_with(kEndOfPaste)) {
    const std::optional<char32_t> key = keyboard_.next();
    if (!key) return;
    if (*key != '\n' || previous != '\r') appendUtf8(text, *key == '\r' ? U'\n' : *key);
    previous = *key;
  }
  text.resize(text.size() - kEndOfPaste.size());
  buffer_.insert(text);
}

void LineEditor::moveUp() {
  const std::string text = buffer_.text();
  const size_t start = lineStart(text, buffer_.cursor());
  if (start == 0) return recall(entry_ - 1);
  buffer_.moveTo(inSameColumn(text, buffer_.cursor(), start - 1));
}

void LineEditor::moveDown() {
  const std::string text = buffer_.text();
  const size_t end = lineEnd(text, buffer_.cursor());
  if (end == text.size()) return recall(entry_ + 1);
  buffer_.moveTo(inSameColumn(text, buffer_.cursor(), end + 1));
}

void LineEditor::recall(size_t entry) {
  const std::vector<std::string>& entries = history_.entries();
  if (entry > entries.size()) return;
  if (entry_ == entries.size()) draft_ = buffer_.text();
  entry_ = entry;
  buffer_.setText(entry == entries.size() ? draft_ : entries[entry]);
}

void LineEditor::search() {
  const size_t origin = entry_;
  const std::string before = buffer_.text();
  const size_t newest = history_.entries().size();
  std::string wanted;
  bool isFound = true;
  const auto seek = [&](size_t from) {
    const std::optional<size_t> found = history_.find(wanted, from);
    isFound = found.has_value();
    if (!found) return;
    recall(*found);
    buffer_.moveTo(asciiLower(buffer_.text()).find(asciiLower(wanted)));
  };
  while (true) {
    notes_ = {fmt::format("{}: {}", isFound ? "search" : "not found", wanted)};
    const char32_t key = nextKey().value_or(control('G'));
    if (key == control('G') || key == control('C')) {
      entry_ = origin;
      return buffer_.setText(before);
    }
    if (key == control('R')) {
      seek(entry_);
    } else if (key == kDelete || key == control('H')) {
      if (!wanted.empty()) wanted.resize(characterStart(wanted, wanted.size() - 1));
      seek(newest);
    } else if (key >= ' ') {
      appendUtf8(wanted, key);
      seek(std::min(entry_ + 1, newest));
    } else {
      // Any other key ends the search and does its own work, which a lone Escape has none of.
      if (key != kEscape || keyboard_.waiting()) keyboard_.putBack(key);
      return;
    }
  }
}

}  // namespace trivium::cli
