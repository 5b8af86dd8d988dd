#pragma once

#include <vector>

#include "runtime/terms/term_index.h"
#include "runtime/terms/text_arena.h"

namespace trivium::rt {

/// The computed texts that one thread's rows point to. A text that came a short while ago, as one
/// from an outer loop has, is not copied again.
class KeptTexts {
 public:
  Value keep(Value computed) {
    const HashedText key(TextArena::read(computed));
    recent_.resize(kRecentTexts);
    Recent& recent = recent_[key.hash % kRecentTexts];
    if (recent.hash != key.hash || !recent.text || TextArena::read(recent.text) != key.text)
      recent = {store(key.text), key.hash};
    return TextArena::valueAt(recent.text, computed.tag.kind);
  }
  uint64_t bytes() const { return bytes_; }

 private:
  static constexpr size_t kRecentTexts = 256;

  struct Recent {
    const char* text = nullptr;
    uint32_t hash = 0;
  };

  const char* store(std::string_view text) {
    bytes_ += sizeof(size_t) + text.size();
    return texts_.store(text);
  }

  TextArena texts_;
  std::vector<Recent> recent_;
  uint64_t bytes_ = 0;
};

}  // namespace trivium::rt
