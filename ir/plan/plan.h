#pragma once

#include <string>

#include "ir/algebra.h"
#include "ir/plan/program.h"
#include "ir/statistics.h"

namespace trivium::plan {

enum class FixpointStrategy {
  Auto,
  /// Semi-naive rounds, wherever a fixpoint does not depend on an enclosing row.
  Rounds,
  /// A search per value of the stable columns, wherever a fixpoint is linear.
  Search,
  /// The same, with many searches at once wherever they can share their steps.
  Lanes,
};

enum class JoinStrategy { Auto, Pairwise, Multiway };

/// Whether joins are preceded by a semi-join reduction.
enum class Reducing { Auto, On, Off };

struct Options {
  FixpointStrategy fixpoints = FixpointStrategy::Auto;
  Reducing reduction = Reducing::Auto;
  JoinStrategy joins = JoinStrategy::Auto;
};

/// Chooses join orders, indexes and strategies. Statistics affect speed only.
Program makeProgram(const ir::Query& query, const ir::Statistics& statistics,
                    const Options& options);

}  // namespace trivium::plan
