#pragma once

#include <bit>
#include <cstring>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/base/memory.h"
#include "runtime/terms/value.h"
#include "support/term_text.h"

namespace trivium::rt {

/// Copies of texts that never move. Each starts with its length, so one pointer stands for it.
class TextArena {
 public:
  /// Plain room, of at least one byte.
  char* allocate(size_t bytes) {
    if (bytes > capacity_ - used_) addBlock(bytes);
    return blocks_.back().data() + std::exchange(used_, used_ + bytes);
  }
  const char* store(std::string_view text) { return storeJoined(text); }
  template <class... Parts>
  [[gnu::always_inline]] const char* storeJoined(Parts... parts) {
    const size_t length = (std::string_view(parts).size() + ...);
    char* stored = allocate(sizeof length + length);
    std::memcpy(stored, &length, sizeof length);
    char* out = stored + sizeof length;
    ((out = copyText(parts, out)), ...);
    return stored;
  }
  /// A value of this kind that points to a copy of the text.
  Value store(std::string_view text, Kind kind) { return valueAt(store(text), kind); }
  static Value valueAt(const char* stored, Kind kind) {
    return {.payload = std::bit_cast<int64_t>(stored), .tag = {kind}};
  }
  static std::string_view read(const char* stored) {
    size_t length = 0;
    std::memcpy(&length, stored, sizeof length);
    return {stored + sizeof length, length};
  }
  static std::string_view read(Value computed) {
    return read(std::bit_cast<const char*>(computed.payload));
  }
  void swap(TextArena& other) noexcept {
    blocks_.swap(other.blocks_);
    std::swap(used_, other.used_);
    std::swap(capacity_, other.capacity_);
  }
  size_t blocks() const { return blocks_.size(); }
  /// Ends the life of every text, and keeps one block for those to come.
  void clear() {
    if (blocks_.size() > 1) blocks_.erase(blocks_.begin(), blocks_.end() - 1);
    used_ = 0;
  }

 private:
  void addBlock(size_t needed);

  std::vector<Array<char>> blocks_;
  size_t used_ = 0;      ///< Of the last block.
  size_t capacity_ = 0;  ///< Likewise.
};

}  // namespace trivium::rt
