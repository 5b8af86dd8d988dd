#include "runtime/exec/rounds/frontier.h"

#include "runtime/exec/execution.h"

namespace trivium::rt {

FrontierState::FrontierState(Execution& execution)
    : execution_(execution), proposed_(execution.threads()) {}

void FrontierState::makeRoom(unsigned thread) {
  proposed_[thread].makeRoom(execution_.terms().size());
}

uint64_t FrontierState::finish() {
  const uint32_t termLimit = execution_.terms().size();
  reached_.makeRoom(termLimit);
  const size_t before = reached_.terms().size();
  uint64_t proposed = 0;
  for (const TermMarks& marks : proposed_) proposed += marks.terms().size();

  if (proposed > termLimit / 128) {
    addByWords(termLimit);
  } else {
    for (const TermMarks& marks : proposed_) reached_.insertAll(marks.terms());
  }
  for (TermMarks& marks : proposed_) marks.view()->count = 0;

  column_ = asRows(reached_.terms()).words;
  all_.count = reached_.terms().size();
  gains_ = all_.from(before);
  return gains_.count;
}

void FrontierState::addByWords(uint32_t termLimit) {
  std::vector<uint64_t*> bitmaps;
  for (TermMarks& marks : proposed_) {
    if (marks.terms().empty()) continue;
    marks.makeRoom(termLimit);
    bitmaps.push_back(marks.view()->bits);
  }
  MarksView& reached = *reached_.view();
  TermId* end = reached.terms + reached.count;
  for (uint32_t word = 0; word <= termLimit / 64; ++word) {
    uint64_t bits = reached.bits[word];
    for (const uint64_t* bitmap : bitmaps) bits |= bitmap[word];
    if (bits == reached.bits[word]) continue;
    forEachBit(bits & ~reached.bits[word], [&](uint32_t bit) { *end++ = TermId{64 * word + bit}; });
    reached.bits[word] = bits;
    for (uint64_t* bitmap : bitmaps) bitmap[word] = bits;
  }
  reached.count = end - reached.terms;
}

void FrontierState::reset() {
  for (TermMarks& marks : proposed_) marks = TermMarks();
  reached_.clear();
  all_ = gains_ = {&column_};
}

}  // namespace trivium::rt
