#include "runtime/terms/text_arena.h"

#include <algorithm>

namespace trivium::rt {
namespace {

constexpr size_t kFirstBlockBytes = 512, kLargestBlockBytes = size_t{64} << 10;

}  // namespace

void TextArena::addBlock(size_t needed) {
  const size_t capacity =
      std::max(needed, std::clamp(4 * capacity_, kFirstBlockBytes, kLargestBlockBytes));
  blocks_.push_back(std::make_unique_for_overwrite<char[]>(capacity));
  capacity_ = capacity;
  used_ = 0;
}

}  // namespace trivium::rt
