#include "runtime/exec/rounds/frontier.h"

#include <bit>
#include <numeric>

#include "runtime/exec/execution.h"

namespace trivium::rt {
namespace {

constexpr uint32_t kWordsPerTask = 1 << 12;

}  // namespace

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
  const uint32_t words = termLimit / 64 + 1, tasks = (words - 1) / kWordsPerTask + 1;
  const auto forWordsOf = [&](size_t task, const auto& visit) {
    for (uint32_t word = task * kWordsPerTask;
         word < std::min<size_t>(words, (task + 1) * kWordsPerTask); ++word)
      visit(word);
  };
  // Each bitmap holds the union, by the time that a task knows where its terms go.
  uint64_t* const united = bitmaps.front();
  std::vector<uint32_t> places(tasks + 1);
  execution_.pool().forEach(tasks, true, [&](size_t task) {
    uint32_t count = 0;
    forWordsOf(task, [&](uint32_t word) {
      uint64_t bits = reached.bits[word];
      for (const uint64_t* bitmap : bitmaps) bits |= bitmap[word];
      if (bits == reached.bits[word]) return;
      count += std::popcount(bits & ~reached.bits[word]);
      for (uint64_t* bitmap : bitmaps) bitmap[word] = bits;
    });
    places[task + 1] = count;
  });
  places.front() = reached.count;
  std::partial_sum(places.begin(), places.end(), places.begin());
  execution_.pool().forEach(tasks, true, [&](size_t task) {
    TermId* end = reached.terms + places[task];
    forWordsOf(task, [&](uint32_t word) {
      const uint64_t fresh = united[word] & ~reached.bits[word];
      if (fresh == 0) return;
      forEachBit(fresh, [&](uint32_t bit) { *end++ = TermId{64 * word + bit}; });
      reached.bits[word] |= fresh;
    });
  });
  reached.count = places.back();
}

void FrontierState::reset() {
  for (TermMarks& marks : proposed_) marks = TermMarks();
  reached_.clear();
  all_ = gains_ = {&column_};
}

}  // namespace trivium::rt
