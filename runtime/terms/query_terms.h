#pragma once

#include <array>
#include <atomic>
#include <mutex>
#include <optional>
#include <string_view>

#include "runtime/terms/dictionary.h"
#include "runtime/terms/number_ids.h"
#include "runtime/terms/text_arena.h"

namespace trivium::rt {

/// The terms that one run of a query knows: the data's, and with ids above those the ones that it
/// makes. Any thread may call any method; only interning a term that the data lacks takes a lock,
/// one of many.
/// The data's dictionary must not grow while this object is in use.
class QueryTerms {
 public:
  explicit QueryTerms(const Dictionary& data);

  const Dictionary& data() const { return data_; }
  TermId intern(std::string_view text) { return intern(HashedText(text)); }
  TermId intern(const HashedText& key);
  /// Ids that one thread has taken for numbers to come. Those that it never uses stand for nothing.
  struct SpareIds {
    uint32_t next = 0, end = 0, taken = 0;
  };
  /// For an unboxed value without an id. A number gets no text until that is asked for.
  TermId intern(Value number, SpareIds& spare);
  /// Stays valid for as long as this object.
  [[gnu::always_inline]] std::string_view text(TermId term) const {
    return isInData(term) ? data_.text(term) : madeText(term);
  }
  Value value(TermId term) const { return isInData(term) ? data_.value(term) : made(term).value; }
  /// One more than the greatest id so far.
  uint32_t size() const { return data_.size() + madeCount_.load(std::memory_order_acquire); }

 private:
  struct MadeTerm {
    /// Null for a number that has yet to be spelt.
    const char* text;
    Value value;
  };

  /// The made terms whose hashes start alike.
  struct alignas(64) Shard {
    std::mutex interning;
    std::optional<TermIndex> index;
    TextArena texts;
  };
  static constexpr size_t kShards = 32;

  bool isInData(TermId term) const { return raw(term) < data_.size(); }
  MadeTerm& made(TermId term) const;
  std::string_view madeText(TermId term) const;
  /// Returns the first.
  uint32_t takeIds(uint32_t count);

  const Dictionary& data_;
  /// Each segment is twice as long as the one before and never moves, so reading needs no lock.
  std::array<Array<MadeTerm>, 32> segments_;
  std::array<std::once_flag, 32> allocating_;
  alignas(64) std::atomic<uint32_t> madeCount_ = 0;
  mutable std::array<Shard, kShards> shards_;
  NumberIds numbers_{data_};
};

}  // namespace trivium::rt
