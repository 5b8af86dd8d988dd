#pragma once

#include <map>

#include "ir/statistics.h"

namespace trivium::ir {

/// Proves, from the rules of a fixpoint and from what the data lacks, that a plan has no row with
/// certain terms.
class PossibleRows {
 public:
  using Terms = std::map<Var, Term>;

  PossibleRows(const Fixpoint& fixpoint, const Statistics& statistics)
      : fixpoint_(fixpoint), statistics_(statistics) {}

  /// False only if that is certain. The plan may read the members.
  bool mayHave(const Plan& plan, const Terms& wanted);

 private:
  /// The number of a member, and terms for some of its columns.
  using Pattern = std::pair<size_t, Terms>;

  void settle();
  /// If the members have rows only for the patterns that are known to be possible so far.
  bool soFar(const Plan& plan, Terms wanted);
  bool soFar(const Read& read, const Terms& wanted);
  bool soFar(const Extend& op, Terms wanted);

  const Fixpoint& fixpoint_;
  const Statistics& statistics_;
  std::map<Pattern, bool> isPossible_;
  std::vector<std::map<Pattern, bool>::iterator> unsettled_;
  size_t steps_ = 0;
};

}  // namespace trivium::ir
