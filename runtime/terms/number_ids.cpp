#include "runtime/terms/number_ids.h"

#include <bit>
#include <memory>

#include "runtime/terms/numeral.h"

namespace trivium::rt {

template <class Child>
Child& NumberIds::Link<Child>::operator*() {
  Child* known = child_.load(std::memory_order_acquire);
  if (known != nullptr) return *known;
  auto made = std::make_unique<Child>();
  return child_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
}

std::atomic<TermId>& NumberIds::idOf(Value number) {
  const auto digits = static_cast<size_t>(number.payload + kHalfRange);
  const auto at = [&](int level) {
    return digits >> (kLeafBits + level * kNodeBits) & ((1 << kNodeBits) - 1);
  };
  auto& tree = *trees_[number.tag.kind == Kind::Integer ? kMostPlaces + 1 : number.tag.detail];
  Leaf& leaf = *(*(*(*tree[at(3)])[at(2)])[at(1)])[at(0)];
  return leaf[digits % leaf.size()];
}

TermId NumberIds::findInData(Value number) {
  // One search takes about as long as looking at so many terms.
  constexpr uint64_t kTermsPerSearch = 64, kFewestSearches = 256;
  if (hasSurvey_.load(std::memory_order_acquire)) {
    if ((inData_[bitFor(number) / 64] >> bitFor(number) % 64 & 1) == 0) return TermId::Unbound;
  } else if (searches_++ == kFewestSearches + data_.size() / kTermsPerSearch) {
    surveyData();
  }
  std::string text;
  appendUnboxed(text, number);
  return data_.find(text);
}

size_t NumberIds::bitFor(Value number) const {
  constexpr uint64_t kSpread = 0x9E3779B9;
  return (static_cast<uint64_t>(number.payload) + kSpread * std::bit_cast<uint16_t>(number.tag)) &
         (64 * inData_.size() - 1);
}

void NumberIds::surveyData() {
  constexpr size_t kTermsPerWord = 16;
  inData_ = Array<uint64_t>(std::bit_ceil(data_.size() / kTermsPerWord + 1), Density::Sparse);
  for (uint32_t id = 1; id < data_.size(); ++id) {
    const Value value = data_.value(TermId{id});
    if (covers(value)) inData_[bitFor(value) / 64] |= uint64_t{1} << bitFor(value) % 64;
  }
  hasSurvey_.store(true, std::memory_order_release);
}

}  // namespace trivium::rt
