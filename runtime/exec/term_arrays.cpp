#include "runtime/exec/term_arrays.h"

#include "support/diagnostic.h"

namespace trivium::rt {

void WeightsState::makeRoom(unsigned thread) {
  Part& part = parts_[thread];
  part.weights.grow(termLimit_);
  part.terms.grow(size_t{termLimit_} + 1);
  part.view = {part.weights.data(), part.terms.data(), part.view.count, termLimit_};
}

void WeightsState::refuse() {
  throw Error({.message = "a join has more than 9,223,372,036,854,775,807 rows to count"},
              Failure::Limit);
}

void SieveState::makeRoom(unsigned thread) {
  Part& part = parts_[thread];
  part.bits.grow(termLimit_ / 64 + 1);
  part.view = {part.bits.data(), termLimit_};
}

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
