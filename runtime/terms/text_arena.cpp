#include "runtime/terms/text_arena.h"

#include <algorithm>
#include <cstring>

namespace trivium::rt {
namespace {

constexpr size_t kArenaBlockBytes = size_t{64} << 10;

}  // namespace

const char* TextArena::store(std::string_view text) {
  const size_t length = text.size();
  const size_t needed = sizeof length + length;
  if (used_ + needed > capacity_) {
    const size_t capacity = std::max(needed, kArenaBlockBytes);
    blocks_.push_back(std::make_unique_for_overwrite<char[]>(capacity));
    capacity_ = capacity;
    used_ = 0;
  }
  char* stored = blocks_.back().get() + used_;
  std::memcpy(stored, &length, sizeof length);
  text.copy(stored + sizeof length, length);
  used_ += needed;
  return stored;
}

std::string_view TextArena::read(const char* stored) {
  size_t length = 0;
  std::memcpy(&length, stored, sizeof length);
  return {stored + sizeof length, length};
}

void TextArena::clear() {
  if (blocks_.size() > 1) blocks_.erase(blocks_.begin(), blocks_.end() - 1);
  used_ = 0;
}

}  // namespace trivium::rt
