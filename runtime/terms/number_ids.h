#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cmath>
#include <mutex>

#include "runtime/terms/dictionary.h"
#include "runtime/terms/numeral.h"

namespace trivium::rt {

/// From computed numbers to their ids, without their texts. Integers and decimals of a usual size
/// are in a tree over their digits, where neighbours share a cache line and no thread waits for
/// another. The others are hashed by their bits.
class NumberIds {
 public:
  explicit NumberIds(const Dictionary& data) : data_(data) {}

  /// Whether no other bits have the same canonical text.
  static bool covers(Value number) {
    const auto [kind, places] = number.tag;
    if (isFloating(kind)) return !std::isnan(std::bit_cast<double>(number.payload));
    return kind == Kind::Integer ||
           (kind == Kind::Decimal && (places == 0 || number.payload % 10 != 0));
  }
  static bool isInTree(Value number) {
    return covers(number) && !isFloating(number.tag.kind) && number.tag.detail <= kMostPlaces &&
           number.payload >= -kHalfRange && number.payload < kHalfRange;
  }

  TermId find(Value number);
  /// Gives the number this id unless it has one. Returns the one that it then has.
  TermId claim(Value number, TermId id);
  /// Unbound if the data lacks the canonical form of the number.
  TermId findInData(Value number);

 private:
  static constexpr int kMostPlaces = 6, kLeafBits = 4, kNodeBits = 6, kLevels = 4;
  static constexpr int64_t kHalfRange = int64_t{1} << (kLeafBits + kLevels * kNodeBits - 1);

  /// Owns what it points to, which is made on first use.
  template <class Child>
  class Link {
   public:
    ~Link() { delete child_.load(); }
    Child& operator*();

   private:
    std::atomic<Child*> child_ = nullptr;
  };
  using Leaf = std::array<std::atomic<TermId>, 1 << kLeafBits>;
  template <class Child>
  using Node = std::array<Link<Child>, 1 << kNodeBits>;

  /// The numbers whose hashes start alike. Linear probing, at most half full.
  struct alignas(64) Shard {
    std::mutex access;
    Array<Value> slots;
    size_t count = 0;

    Value& slotFor(Value number) const;
    void grow();
  };
  static constexpr int kShardBits = 6;

  std::atomic<TermId>& leafOf(Value number);
  Shard& shardOf(Value number);
  size_t bitFor(Value number) const;
  void surveyData();

  const Dictionary& data_;
  /// For decimals by their places, and last for integers.
  std::array<Link<Node<Node<Node<Node<Leaf>>>>>, kMostPlaces + 2> trees_;
  std::array<Shard, 1 << kShardBits> shards_;

  /// Once many numbers have been looked for in the data: a bit that is set for each that it has.
  Array<uint64_t> inData_;
  std::atomic<bool> hasSurvey_ = false;
  alignas(64) std::atomic<uint64_t> searches_ = 0;
};

}  // namespace trivium::rt
