#pragma once

#include <array>
#include <atomic>

#include "runtime/terms/dictionary.h"

namespace trivium::rt {

/// From computed integers and decimals of a usual size to their ids, by their digits. Neighbouring
/// numbers share a cache line, and no thread waits for another.
class NumberIds {
 public:
  explicit NumberIds(const Dictionary& data) : data_(data) {}

  static bool covers(Value number) {
    const auto [kind, places] = number.tag;
    const bool isCanonical = places == 0 || number.payload % 10 != 0;
    return (kind == Kind::Integer || kind == Kind::Decimal) && places <= kMostPlaces &&
           isCanonical && number.payload >= -kHalfRange && number.payload < kHalfRange;
  }

  /// Unbound until a thread has set it.
  std::atomic<TermId>& idOf(Value number);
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

  size_t bitFor(Value number) const;
  void surveyData();

  const Dictionary& data_;
  /// For decimals by their places, and last for integers.
  std::array<Link<Node<Node<Node<Node<Leaf>>>>>, kMostPlaces + 2> trees_;

  /// Once many numbers have been looked for in the data: a bit that is set for each that it has.
  Array<uint64_t> inData_;
  std::atomic<bool> hasSurvey_ = false;
  alignas(64) std::atomic<uint64_t> searches_ = 0;
};

}  // namespace trivium::rt
