#pragma once

#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace trivium::cli {

/// A text that libedit edits, in UTF-8 whatever the locale. libedit sets the terminal's modes,
/// decodes keys and runs its Emacs commands. It draws nothing, since it can show neither colours
/// nor a prompt on each line. There is one at a time.
class EditBuffer {
 public:
  /// `nextKey` gives nothing once the terminal has gone. Neither it nor an action may throw.
  EditBuffer(int terminal, std::function<std::optional<char32_t>()> nextKey);
  EditBuffer(const EditBuffer&) = delete;
  EditBuffer& operator=(const EditBuffer&) = delete;
  ~EditBuffer();

  /// Keys are spelt as editrc(5) has them.
  void bind(std::initializer_list<const char*> keys, std::function<void()> action);
  void bind(std::initializer_list<const char*> keys, const char* editlineCommand);

  /// Edits a new text until an action calls `finish`. False at the end of the input.
  bool edit();
  void finish();
  /// Stops the process as Ctrl-Z does, and returns once it goes on.
  void suspend();

  // Places count bytes.

  std::string text() const;
  size_t cursor() const;
  void moveTo(size_t place);
  void insert(std::string_view text);
  /// From `start` to the cursor.
  void replace(size_t start, std::string_view text);
  void setText(std::string_view text);

 private:
  struct Library;
  std::unique_ptr<Library> library_;
};

}  // namespace trivium::cli
