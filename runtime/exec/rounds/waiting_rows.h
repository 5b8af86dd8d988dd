#pragma once

// The new rows of a fixpoint that wait for their turn, so that those with the least rank go first.
//
// One row at a time would be Dijkstra's algorithm, and leave threads nothing to share. All at once
// would be Bellman and Ford's, which may improve a key in every round. So the rows of a turn double
// while few of them turn out to be replaced later, and halve otherwise.

#include <limits>
#include <vector>

#include "contract/resource.h"
#include "runtime/base/columns.h"

namespace trivium::rt {

class WaitingRows {
 public:
  explicit WaitingRows(const Layout& layout);

  bool isEmpty() const { return piles_.size() == 1 && piles_.front().ranks.empty(); }
  /// Whether a row of this rank is likely to have had its turn.
  bool hasPassed(double rank) const { return rank <= greatestTaken_; }
  /// So many rows that had their turn have been replaced since the last one.
  void noteWasted(uint64_t rows);
  void add(ColumnSpan rows, std::span<const double> ranks);
  /// Appends the rows of the next turn: some, unless there are none.
  void take(ColumnList& turn);
  uint64_t bytes() const;

 private:
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();
  /// Fewer would cost more in rounds than they save in work.
  static constexpr uint64_t kSmallestTurn = 16;

  /// Rows in any order, whose ranks are at least the bound of the next pile.
  struct Pile {
    double below;
    ColumnList rows;
    std::vector<double> ranks;
  };

  /// Puts about the better half of the last pile on a new one. False if all ranks are equal.
  bool splitLast();

  const Layout& layout_;
  /// As in quicksort, which has got only as far as the turns so far needed. The best come last.
  std::vector<Pile> piles_;
  uint64_t wanted_ = kSmallestTurn, lastTurn_ = 0;
  double leastTaken_ = -kInfinity, greatestTaken_ = -kInfinity;
  /// False once a row has led to a better one, as with negative costs. Taking the best first can
  /// then take exponential time.
  bool isOrdered_ = true;
};

}  // namespace trivium::rt
