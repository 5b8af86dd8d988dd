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
};

/// Whether joins are preceded by a semi-join reduction.
enum class Reducing { Auto, On, Off };

struct Options {
  FixpointStrategy fixpoints = FixpointStrategy::Auto;
  Reducing reduction = Reducing::Auto;
};

/// Chooses join orders, indexes and strategies. Statistics affect speed only.
Program makeProgram(const ir::Query& query, const ir::Statistics& statistics,
                    const Options& options);

/// The program in words.
std::string describe(const Program& program);

}  // namespace trivium::plan
