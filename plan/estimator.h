#pragma once

#include <map>
#include <optional>
#include <vector>

#include "ir/analysis/closure.h"
#include "ir/analysis/recursion.h"
#include "ir/statistics.h"
#include "plan/sampling.h"

namespace trivium::plan {

/// A hash table of more groups than this misses the cache at most updates.
inline constexpr double kGroupsInCache = 16'000;

/// The expected size of a plan's result.
struct Size {
  double rows = 1;
  std::map<ir::Var, double> distinct;

  /// At least 1.
  double distinctIn(const ir::Var& column) const;
  /// The rows that match one value of the `given` columns.
  double rowsPer(const ir::VarSet& given) const;
};

/// How a relation's rows will be reached.
enum class Role {
  Stored,
  Delta,       ///< Has no index, and is new in each round.
  CurrentRow,  ///< One row, in registers.
};

struct Access {
  /// The work of all the calls asked about.
  double cost;
  /// Whether to compute the plan once and index it, instead of passing bindings into it.
  bool materialize;
};

/// Whether it has a row for each path, of which there can be exponentially many.
bool listsPaths(const ir::Fixpoint& fixpoint);
/// Whether the plan hands on the rows of such a fixpoint, so that storing it might never end.
bool mustStream(const ir::Plan& plan);

/// Guesses sizes and work, in units of one row passing through one operator. It remembers them by a
/// plan's identity, so ask about a fresh copy after defining a relation anew.
class Estimator {
 public:
  explicit Estimator(const ir::Statistics& statistics)
      : statistics_(statistics), sampler_(statistics) {}

  /// Must precede questions about plans that read `name`.
  void define(const ir::RelationName& name, const Size& size, const std::vector<ir::Var>& columns,
              Role role);
  void defineRow(const ir::RelationName& name, size_t columns);
  bool reads(const ir::Plan& plan, Role role) const;

  const Size& size(const ir::Plan& plan);
  /// The expected size of a member once its fixpoint is reached.
  Size sizeOfMember(const ir::Fixpoint& fixpoint, const ir::Member& member);
  /// The sizes that the relations of a loop are expected to come to.
  std::vector<Size> sizesOfCarried(const ir::Loop& loop);
  /// The work of one evaluation with the `given` columns bound.
  double cost(const ir::Plan& plan, const ir::VarSet& given);
  /// The cheaper way to evaluate `plan` for each of `calls` bindings of `given`.
  Access access(const ir::Plan& plan, const ir::VarSet& given, double calls);
  static double selectivity(const ir::Expr& condition);

  /// Whether a join of these promises enough work to repay drawing samples.
  bool deservesSamples(const std::vector<ir::Plan>& inputs);
  /// How many times more rows their join on `column` has than if terms were spread evenly.
  double skew(const ir::Plan& first, const ir::Plan& second, const ir::Var& column);
  /// The share of the rows of `plan` whose term in `column` is in that of `other` too.
  double matchedShare(const ir::Plan& plan, const ir::Plan& other, const ir::Var& column);
  /// Whether the column holds terms of the data only, with ids close enough together for an array.
  bool fitsArray(const ir::Plan& plan, const ir::Var& column);

  /// The fixpoint from its other end, if the `given` columns restrict only that end.
  static std::optional<ir::Plan> reversedFor(const ir::Fixpoint& fixpoint, const ir::VarSet& given);

 private:
  struct RelationSize {
    double rows;
    std::vector<double> distinct;
    Role role;
  };
  struct Known {
    ir::Plan plan;  ///< Keeps the key, its address, from being reused.
    Size size;
    std::map<ir::VarSet, double> costs;
  };
  struct SizeOf;

  Known& known(const ir::Plan& plan);
  Size sizeOfJoin(const std::vector<ir::Plan>& inputs, bool sampled);
  double computeCost(const ir::Plan& plan, const ir::VarSet& given);
  double costOfFixpoint(const ir::Fixpoint& fixpoint, const ir::VarSet& given);

  const ir::Statistics& statistics_;
  Sampler sampler_;
  std::map<ir::RelationName, RelationSize> relations_;
  std::map<const void*, Known> known_;
  /// The loops whose passes are being tried, one within the other.
  size_t trials_ = 0;
};

}  // namespace trivium::plan
