#pragma once

#include <map>
#include <optional>
#include <vector>

#include "ir/statistics.h"
#include "plan/cost/costs.h"
#include "plan/cost/properties.h"
#include "plan/cost/sampling.h"

namespace trivium::plan {

/// The expected size of a plan's result.
struct Size {
  double rows = 1;
  std::map<ir::Var, double> distinct;

  /// At least 1.
  double distinctIn(const ir::Var& column) const;
  /// The rows that match one value of the `given` columns.
  double rowsPer(const ir::VarSet& given) const;
  /// The same with no more than so many rows.
  Size atMost(double limit) const;
};

/// How a relation's rows will be reached.
enum class Role {
  Stored,
  Delta,       ///< Has no index, and is new in each round.
  CurrentRow,  ///< One row, in registers.
};

/// Guesses sizes. It remembers them by a plan's identity, so ask about a fresh copy after defining
/// a relation anew.
class Estimator {
 public:
  Estimator(const ir::Statistics& statistics, const Costs& costs, Properties& properties)
      : statistics_(statistics), costs_(costs), properties_(properties), sampler_(statistics) {}

  /// Must precede questions about plans that read `name`.
  void define(const ir::RelationName& name, const Size& size, const std::vector<ir::Var>& columns,
              Role role = Role::Stored);
  void defineRow(const ir::RelationName& name, size_t columns);
  bool reads(const ir::Plan& plan, Role role) const;

  const Size& size(const ir::Plan& plan);
  /// The expected size of a member once its fixpoint is reached.
  Size sizeOfMember(const ir::Plan& fixpoint, const ir::Member& member);
  /// The sizes that the relations of a loop are expected to come to.
  std::vector<Size> sizesOfCarried(const ir::Loop& loop);
  double selectivity(const ir::Expr& condition) const;
  double partitionsAskedInVain() const { return statistics_.partitionsAskedInVain(); }

  /// Whether a join of these promises enough work to repay drawing samples.
  bool deservesSamples(const std::vector<ir::Plan>& inputs);
  /// How many times more rows their join on `column` has than if terms were spread evenly.
  double skew(const ir::Plan& first, const ir::Plan& second, const ir::Var& column);
  /// How many times more rows a look-up of a relation by `keys` finds, as some keys are common.
  double crowding(const ir::Plan& read, const ir::VarSet& keys);
  /// The share of the rows of `plan` whose term in `column` is in that of `other` too.
  double matchedShare(const ir::Plan& plan, const ir::Plan& other, const ir::Var& column);
  /// Whether the column holds terms of the data only, with ids close enough together for an array.
  bool fitsArray(const ir::Plan& plan, const ir::Var& column);

 private:
  struct RelationSize {
    double rows;
    std::vector<double> distinct;
    Role role;
  };
  struct Known {
    ir::Plan plan;  ///< Keeps the key, its address, from being reused.
    Size size;
  };
  struct SizeOf;

  Size sizeOfJoin(const std::vector<ir::Plan>& inputs, bool sampled);

  const ir::Statistics& statistics_;
  const Costs& costs_;
  Properties& properties_;
  Sampler sampler_;
  std::map<ir::RelationName, RelationSize> relations_;
  std::map<const void*, Known> known_;
  /// By a relation and some of its positions.
  std::map<std::pair<ir::RelationName, std::vector<size_t>>, double> crowdings_;
  /// The loops whose passes are being tried, one within the other.
  size_t trials_ = 0;
};

}  // namespace trivium::plan
