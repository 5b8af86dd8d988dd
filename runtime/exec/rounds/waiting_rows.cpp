#include "runtime/exec/rounds/waiting_rows.h"

#include <array>
#include <cmath>

namespace trivium::rt {
namespace {

void appendPicked(ColumnList& target, ColumnSpan rows, std::span<const uint64_t> numbers) {
  target.resize(target.size() + numbers.size());
  target.gather(target.size() - numbers.size(), rows, numbers);
}

}  // namespace

WaitingRows::WaitingRows(const Layout& layout) : layout_(layout) {
  piles_.push_back({kInfinity, ColumnList(layout)});
}

void WaitingRows::noteWasted(uint64_t rows) {
  if (4 * rows > lastTurn_) {
    wanted_ = std::max(kSmallestTurn, lastTurn_ / 2);
  } else {
    wanted_ = std::max(wanted_, 2 * lastTurn_);
  }
}

void WaitingRows::add(ColumnSpan rows, std::span<const double> ranks) {
  std::vector<std::vector<uint64_t>> numbers(piles_.size());
  for (uint64_t number = 0; number < rows.count; ++number) {
    const double rank = ranks[number];
    isOrdered_ &= rank >= leastTaken_;
    size_t pile = 0;
    while (pile + 1 < piles_.size() && rank < piles_[pile + 1].below) ++pile;
    numbers[pile].push_back(number);
    piles_[pile].ranks.push_back(rank);
  }
  for (size_t pile = 0; pile < piles_.size(); ++pile)
    appendPicked(piles_[pile].rows, rows, numbers[pile]);
}

bool WaitingRows::splitLast() {
  Pile& last = piles_.back();
  std::array<double, 15> sample{};
  for (size_t at = 0; at < sample.size(); ++at)
    sample[at] = last.ranks[at * last.ranks.size() / sample.size()];
  std::ranges::sort(sample);
  const auto [least, greatest] = std::ranges::minmax(last.ranks);
  if (least == greatest) return false;
  Pile better{std::max(sample[sample.size() / 2], std::nextafter(least, kInfinity)),
              ColumnList(layout_)};
  std::vector<uint64_t> leaving, staying;
  for (uint64_t number = 0; number < last.ranks.size(); ++number) {
    const double rank = last.ranks[number];
    if (rank < better.below) {
      leaving.push_back(number);
      better.ranks.push_back(rank);
    } else {
      last.ranks[staying.size()] = rank;
      staying.push_back(number);
    }
  }
  appendPicked(better.rows, last.rows.span(), leaving);
  last.rows.gather(0, last.rows.span(), staying);
  last.rows.resize(staying.size());
  last.ranks.resize(staying.size());
  piles_.push_back(std::move(better));
  return true;
}

void WaitingRows::take(ColumnList& turn) {
  lastTurn_ = 0;
  while (!isEmpty() && (!isOrdered_ || 2 * lastTurn_ < wanted_)) {
    while (isOrdered_ && piles_.back().ranks.size() > wanted_ && splitLast()) {
    }
    Pile& best = piles_.back();
    if (!best.ranks.empty()) {
      const auto [least, greatest] = std::ranges::minmax(best.ranks);
      if (lastTurn_ == 0) leastTaken_ = least;
      greatestTaken_ = std::max(greatestTaken_, greatest);
    }
    turn.append(best.rows.span());
    lastTurn_ += best.ranks.size();
    best.rows.resize(0);
    best.ranks.clear();
    if (piles_.size() > 1) piles_.pop_back();
  }
}

uint64_t WaitingRows::bytes() const {
  uint64_t sum = 0;
  for (const Pile& pile : piles_) sum += pile.rows.bytes() + pile.ranks.capacity() * sizeof(double);
  return sum;
}

}  // namespace trivium::rt
