#pragma once

#include <memory>
#include <string_view>
#include <vector>

namespace trivium::rt {

/// Copies of texts that never move. Each starts with its length, so one pointer stands for it.
class TextArena {
 public:
  const char* store(std::string_view text);
  static std::string_view read(const char* stored);
  /// Ends the life of every text, and keeps one block for those to come.
  void clear();

 private:
  std::vector<std::unique_ptr<char[]>> blocks_;
  size_t used_ = 0;      ///< Of the last block.
  size_t capacity_ = 0;  ///< Likewise.
};

}  // namespace trivium::rt
