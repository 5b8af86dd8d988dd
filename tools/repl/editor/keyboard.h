#pragma once

#include <optional>
#include <string>

namespace trivium::cli {

/// The characters on standard input, which is a terminal, read as UTF-8. It reads no further ahead
/// than it must, since the rest may be meant for an editor that a command starts.
class Keyboard {
 public:
  /// Waits for one. Nothing once the terminal has gone.
  std::optional<char32_t> next();
  /// The first byte of the next, if it has come already, as it has in a paste.
  std::optional<char> waiting();
  void putBack(char32_t character);

 private:
  bool fetch(int milliseconds);

  std::string bytes_;
};

}  // namespace trivium::cli
