#pragma once

#include <optional>
#include <string>

#include "tools/repl/editor/display.h"
#include "tools/repl/editor/edit_buffer.h"
#include "tools/repl/editor/history.h"
#include "tools/repl/editor/keyboard.h"

namespace trivium::cli {

class Session;

/// Lets a person write statements on a terminal. All lines of a statement can be edited until it is
/// whole.
class LineEditor {
 public:
  LineEditor(Session& session, int terminal);

  /// Whole statements, or an empty text after Ctrl-C. Nothing at the end of the input.
  std::optional<std::string> read();
  /// Shows and remembers the text as if it had been typed.
  void adopt(std::string_view text);

 private:
  void bindKeys();
  std::optional<char32_t> nextKey();
  Picture pictureOf(std::string text, size_t cursor = 0) const;
  bool isWhole(std::string_view text) const;

  void enter();
  void cancel();
  void complete();
  void paste();
  void moveUp();
  void moveDown();
  void recall(size_t entry);
  void search();

  Session& session_;
  Keyboard keyboard_;
  Display display_;
  History history_;
  EditBuffer buffer_;
  /// They show until the next key.
  std::vector<std::string> notes_;
  /// The entry of the history that is being edited. One past the last means a new statement.
  size_t entry_ = 0;
  /// The new statement, while an entry shows.
  std::string draft_;
  std::string entered_;
};

}  // namespace trivium::cli
