#include "runtime/terms/text_arena.h"

#include <algorithm>
#include <optional>

namespace trivium::rt {
namespace {

constexpr size_t kFirstBlockBytes = 512, kUsualBlockBytes = size_t{64} << 10;
/// Beyond so many blocks they grow on, so that few files hold them if they go to the disk.
constexpr size_t kUsualBlocks = 20, kLargestBlockBytes = size_t{256} << 20;

}  // namespace

void TextArena::addBlock(size_t needed) {
  std::optional<Spilling> spilling;
  size_t capacity = std::clamp(4 * capacity_, kFirstBlockBytes, kUsualBlockBytes);
  if (blocks_.size() >= kUsualBlocks) {
    spilling.emplace();
    capacity = std::min(capacity_ + capacity_ / 2, kLargestBlockBytes);
  }
  capacity = std::max(capacity, needed);
  blocks_.emplace_back(capacity, Density::Appended);
  capacity_ = capacity;
  used_ = 0;
}

}  // namespace trivium::rt
