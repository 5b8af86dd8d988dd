#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace trivium::cli {

inline constexpr std::string_view kPrompt = "trivium> ";
inline constexpr std::string_view kFurtherPrompt = "     ... ";

struct Screen {
  size_t columns, rows;
};
Screen screenOf(int terminal);

/// The text that is being edited.
struct Picture {
  std::string text;
  size_t cursor = 0;
  /// For each byte, the parameters of its escape sequence. None where there is no colour.
  std::vector<std::string_view> styles;
  /// Lines that show below the text.
  std::vector<std::string> notes;
};

/// Draws pictures on a terminal, each over the one before. Of one that is taller than the screen,
/// it draws the part with the cursor.
class Display {
 public:
  explicit Display(int terminal);

  Screen screen() const { return screenOf(terminal_); }
  void draw(Picture picture);
  /// Draws all of the picture for good, and moves below it.
  void leave(Picture picture);
  void clearScreen();
  void send(std::string_view text) const;

 private:
  std::string erasure(size_t columns) const;

  int terminal_;
  bool takesColour_;
  Picture shown_;
  size_t hiddenRows_ = 0;  ///< Above the first that shows.
};

}  // namespace trivium::cli
