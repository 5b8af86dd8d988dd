#include "runtime/exec/lanes/reachability.h"

#include <algorithm>

#include "runtime/exec/rows/term_marks.h"

namespace trivium::rt {
namespace {

constexpr uint32_t kNoWord = ~0U;

/// Swaps the two off-diagonal quarters of each square of twice `Half` bits.
template <unsigned Half>
void swapQuarters(uint64_t* rows) {
  constexpr uint64_t kLowHalves = ~uint64_t{0} / ((uint64_t{1} << Half) + 1);
  for (unsigned square = 0; square < 64; square += 2 * Half) {
    for (unsigned row = square; row < square + Half; ++row) {
      const uint64_t differences = (rows[row] >> Half ^ rows[row + Half]) & kLowHalves;
      rows[row] ^= differences << Half;
      rows[row + Half] ^= differences;
    }
  }
}

template <unsigned Half = 32>
void transposeBits(uint64_t* rows) {
  swapQuarters<Half>(rows);
  if constexpr (Half > 1) transposeBits<Half / 2>(rows);
}

}  // namespace

inline Reachability::Vector& Reachability::vectorOf(uint32_t component) {
  uint64_t& pending = pending_[component / 64];
  if ((pending >> component % 64 & 1) != 0) return lanes_[places_[component]];
  pending |= uint64_t{1} << component % 64;
  places_[component] = reached_.size();
  reached_.push_back(component);
  return lanes_[places_[component]] = {};
}

void Reachability::solve(std::span<const TermId> seeds) {
  const uint32_t components = graph_.components();
  pending_.resize(components / 64 + 1);
  places_.resize(components);
  if (components > lanes_.size()) lanes_.grow(size_t{2} * components);
  reached_.clear();

  uint32_t lane = 0;
  for (const TermId term : seeds) {
    if (term == kEndOfTerms) {
      ++lane;
    } else {
      vectorOf(graph_.componentOf(term))[lane / 64] |= uint64_t{1} << lane % 64;
    }
  }

  for (size_t word = pending_.size(), done = 0; done < reached_.size(); ++done) {
    while (pending_[word - 1] == 0) --word;
    const unsigned bit = std::bit_width(pending_[word - 1]) - 1;
    pending_[word - 1] ^= uint64_t{1} << bit;
    const uint32_t component = 64 * (word - 1) + bit;
    const Vector from = lanes_[places_[component]];
    for (const uint32_t successor : graph_.successorsOf(component)) {
      Vector& to = vectorOf(successor);
      for (size_t i = 0; i < to.size(); ++i) to[i] |= from[i];
    }
  }

  terms_.resize(reached_.size());
  plural_.assign((reached_.size() + 63) / 64, 0);
  for (size_t place = 0; place < reached_.size(); ++place) {
    const std::span<const TermId> members = graph_.membersOf(reached_[place]);
    terms_[place] = members.front();
    if (members.size() > 1) plural_[place / 64] |= uint64_t{1} << place % 64;
  }
  transposedWord_ = kNoWord;
}

void Reachability::transpose(uint32_t word) {
  transposedWord_ = word;
  byLane_.resize(64 * plural_.size());
  for (size_t block = 0; block < plural_.size(); ++block) {
    std::array<uint64_t, 64> square{};
    uint64_t any = 0;
    for (size_t row = 0; row < std::min<size_t>(64, reached_.size() - 64 * block); ++row)
      any |= square[row] = lanes_[64 * block + row][word];
    if (any != 0) transposeBits(square.data());
    for (size_t lane = 0; lane < 64; ++lane) byLane_[lane * plural_.size() + block] = square[lane];
  }
}

TermId* Reachability::list(uint32_t lane, TermId* out) {
  if (lane / 64 != transposedWord_) transpose(lane / 64);
  const size_t blocks = plural_.size();
  const uint64_t* places = byLane_.data() + lane % 64 * blocks;
  for (size_t block = 0; block < blocks; ++block) {
    const uint64_t bits = places[block];
    if (bits == 0) continue;
    const TermId* terms = &terms_[64 * block];
    if (bits == ~uint64_t{0}) {
      out = std::copy_n(terms, 64, out);
    } else {
      forEachBit(bits, [&](uint32_t bit) { *out++ = terms[bit]; });
    }
    forEachBit(bits & plural_[block], [&](uint32_t bit) {
      out = std::ranges::copy(graph_.membersOf(reached_[64 * block + bit]).subspan(1), out).out;
    });
  }
  return out;
}

}  // namespace trivium::rt
