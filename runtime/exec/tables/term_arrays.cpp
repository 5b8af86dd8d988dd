#include "runtime/exec/tables/term_arrays.h"

#include "trivium/error.h"

namespace trivium::rt {

void WeightsState::Part::cover(uint32_t termLimit) {
  weights.grow(termLimit);
  terms.grow(size_t{termLimit} + 1);
  view = {weights.data(), terms.data(), view.count, termLimit};
}

uint64_t WeightsState::finish() {
  sums_ = std::exchange<Part>(parts_.front(), {});
  sums_.cover(termLimit_);
  for (Part& part : parts_) {
    for (const TermId term : std::span(part.view.terms, part.view.count)) {
      int64_t& sum = sums_.weights[term];
      if (sum == 0) sums_.terms[sums_.view.count++] = term;
      if (__builtin_add_overflow(sum, part.weights[term], &sum)) refuse();
    }
    part = {};
  }
  return 0;
}

void WeightsState::refuse() {
  throw Error({.message = "a join has more than 9,223,372,036,854,775,807 rows to count"},
              Failure::Limit);
}

void SieveState::makeRoom(unsigned thread) {
  Part& part = parts_[thread];
  const uint32_t termLimit = terms_.size();
  part.bits.grow(termLimit / 64 + 1);
  part.view = {part.bits.data(), termLimit};
}

void SieveState::reset() { static_cast<Part&>(parts_.front()) = {}; }

uint64_t SieveState::finish() {
  makeRoom(0);
  for (size_t thread = 1; thread < parts_.size(); ++thread) {
    Part& helper = parts_[thread];
    for (size_t word = 0; word < helper.bits.size(); ++word) {
      if (helper.bits[word] != 0) parts_.front().bits[word] |= helper.bits[word];
    }
    helper = {};
  }
  return 0;
}

}  // namespace trivium::rt
