#include "tools/repl/editor/display.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <span>
#include <utility>

#include "support/text.h"
#include "tools/console/console.h"

namespace trivium::cli {
namespace {

constexpr Screen kUsualScreen{80, 24};
constexpr size_t kTabWidth = 4;

struct Row {
  std::string text;
  /// The terminal itself goes on to the next row, so that a long line is copied as one.
  bool wraps = false;
};

/// A picture as rows of the screen.
class Layout {
 public:
  Layout(const Picture& picture, size_t width, bool takesColour)
      : width_(width), takesColour_(takesColour) {
    const std::string_view text = picture.text;
    put(kPrompt, "1");
    for (size_t at = 0; at < text.size();) {
      const size_t start = at;
      const char32_t code = nextCodePoint(text, at);
      marksCursor_ = start == picture.cursor;
      if (code == '\n') {
        placeCursor(1);
        startRow();
        put(kFurtherPrompt, "2");
      } else if (code == '\t') {
        put(std::string(kTabWidth, ' '), "");
      } else {
        put(text.substr(start, at - start), picture.styles.empty() ? "" : picture.styles[start]);
      }
    }
    marksCursor_ = picture.cursor == text.size();
    placeCursor(1);
    for (const std::string& note : picture.notes) {
      startRow();
      put(note, "");
    }
    restyle("");
  }

  std::vector<Row> rows{1};
  size_t cursorRow = 0;
  size_t cursorColumn = 0;

 private:
  void put(std::string_view unsafe, std::string_view style) {
    const std::string text = printable(unsafe);
    for (size_t at = 0; at < text.size();) {
      const size_t start = at;
      nextCodePoint(text, at);
      const std::string_view character = std::string_view(text).substr(start, at - start);
      const size_t columns = displayWidth(character);
      placeCursor(columns);
      makeRoom(columns);
      restyle(style);
      rows.back().text += character;
      column_ += columns;
    }
  }

  void placeCursor(size_t columns) {
    if (!std::exchange(marksCursor_, false)) return;
    makeRoom(columns);
    cursorRow = rows.size() - 1;
    cursorColumn = column_;
  }

  void makeRoom(size_t columns) {
    if (column_ + columns <= width_) return;
    rows.back().text.append(width_ - column_, ' ');
    rows.back().wraps = true;
    startRow();
  }

  void startRow() {
    restyle("");
    rows.emplace_back();
    column_ = 0;
  }

  void restyle(std::string_view style) {
    if (takesColour_ && std::exchange(style_, style) != style)
      rows.back().text += fmt::format("\x1b[0{}{}m", style.empty() ? "" : ";", style);
  }

  size_t width_;
  bool takesColour_;
  size_t column_ = 0;
  std::string_view style_;
  bool marksCursor_ = false;  ///< At the next character.
};

std::string joined(std::span<const Row> rows) {
  std::string text;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (i > 0 && (!rows[i - 1].wraps || rows[i].text.empty())) text += "\r\n";
    text += rows[i].text;
  }
  return text;
}

std::string moved(size_t steps, char direction) {
  return steps == 0 ? "" : fmt::format("\x1b[{}{}", steps, direction);
}

}  // namespace

Screen screenOf(int terminal) {
  winsize size{};
  const bool isKnown =
      ioctl(terminal, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 && size.ws_row > 0;
  return isKnown ? Screen{size.ws_col, size.ws_row} : kUsualScreen;
}

Display::Display(int terminal) : terminal_(terminal), takesColour_(takesColour(terminal)) {}

void Display::draw(Picture picture) {
  const auto [columns, height] = screen();
  const std::string erasing = erasure(columns);
  const Layout layout(picture, columns, takesColour_);
  const size_t count = std::min(layout.rows.size(), height);
  const size_t latest = std::min(layout.cursorRow, layout.rows.size() - count);
  const size_t earliest = layout.cursorRow + 1 - std::min(layout.cursorRow + 1, count);
  hiddenRows_ = picture.notes.empty() ? std::clamp(hiddenRows_, earliest, latest) : latest;
  send(erasing + joined(std::span(layout.rows).subspan(hiddenRows_, count)) + '\r' +
       moved(hiddenRows_ + count - 1 - layout.cursorRow, 'A') + moved(layout.cursorColumn, 'C'));
  shown_ = std::move(picture);
}

void Display::leave(Picture picture) {
  const size_t columns = screen().columns;
  picture.cursor = std::string::npos;
  send(erasure(columns) + joined(Layout(picture, columns, takesColour_).rows) + "\r\n");
  shown_ = {};
  hiddenRows_ = 0;
}

void Display::clearScreen() {
  send("\x1b[H\x1b[2J");
  shown_ = {};
  hiddenRows_ = 0;
}

std::string Display::erasure(size_t columns) const {
  // Laid out again, since a terminal whose width has changed has wrapped the lines anew.
  const size_t cursorRow = Layout(shown_, columns, false).cursorRow;
  // Some terminals save the screen when it is erased from its very corner, hence the space.
  return moved(cursorRow - std::min(cursorRow, hiddenRows_), 'A') + "\r \x1b[J\r";
}

void Display::send(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t written = write(terminal_, text.data(), text.size());
    if (written < 0) return;
    text.remove_prefix(written);
  }
}

}  // namespace trivium::cli
