#pragma once

#include <vector>

#include "runtime/exec/state.h"
#include "runtime/values/evaluator.h"

namespace trivium::rt {

/// Lets values be keys of groups without giving their strings and IRIs an id, which would take a
/// look-up in the data and a lock. Each thread keeps one copy of each such text.
class TextKeys {
 public:
  explicit TextKeys(unsigned threads) : parts_(threads) {}

  /// The same value. Those of one thread have equal bits exactly if they are the same term.
  Value keyFor(unsigned thread, Value value, Evaluator& evaluator);
  /// Finds the texts that several threads have. No key may be asked for afterwards.
  void unite(ThreadPool& pool);
  /// After that: the key of the first thread that has the same term.
  static Value united(Value key);

  /// Ends the life of the thread's keys, but for the latest ones, which last until the next time.
  void startRun(unsigned thread);

  uint64_t bytes() const { return bytesOfAll(parts_); }
  uint64_t bytesOf(unsigned thread) const { return parts_[thread].bytes(); }

  class Originals;

 private:
  /// Open addressing, at most half full.
  class TextSet {
   public:
    struct Slot {
      char* text;
      uint32_t hash;
    };

    explicit TextSet(size_t expected = 0);
    /// The slot with that hash whose text `isSame`, or else a free one, which must then be filled.
    template <class IsSame>
    Slot& slotFor(uint32_t hash, const IsSame& isSame);
    std::span<const Slot> slots() const { return {slots_.data(), slots_.size()}; }
    size_t size() const { return size_; }

   private:
    Array<Slot> slots_;
    size_t size_ = 0;
  };

  struct Part {
    uint64_t bytes() const { return textBytes + set.slots().size_bytes(); }

    TextSet set;
    /// Before each text stands a pointer to the copy that takes its place.
    TextArena texts, ofRunBefore;
    uint64_t textBytes = 0;
  };

  std::vector<PerThread<Part>> parts_;
  /// Those that finished groups point to.
  std::vector<TextArena> lasting_;
};

/// Gives equal bits to keys whose equal texts lie in different places.
class TextKeys::Originals {
 public:
  /// The first that it was given of the same term.
  Value of(Value key);

 private:
  TextSet set_;
};

}  // namespace trivium::rt
