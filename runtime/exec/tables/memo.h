#pragma once

#include "runtime/exec/interface.h"
#include "runtime/exec/state.h"

namespace trivium::rt {

class MemoState final : public State {
 public:
  MemoState(const resource::Memo& spec, const Layout& layout, unsigned threads) : parts_(threads) {
    for (Part& part : parts_) {
      part.words = Array<uint32_t>(size_t{spec.rows} * wordsOf(layout));
      part.view = {part.words.data(), spec.rows - 1};
    }
  }

  void* own(unsigned thread) override { return &parts_[thread].view; }
  uint64_t bytes() const override { return bytesOfAll(parts_); }

 private:
  struct Part {
    uint64_t bytes() const { return words.size() * sizeof(uint32_t); }

    Array<uint32_t> words;
    MemoView view{};
  };

  std::vector<Part> parts_;
};

}  // namespace trivium::rt
