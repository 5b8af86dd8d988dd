#pragma once

// The rewrites. Each returns a plan with the same rows and columns, and is sound on its own.

#include <optional>

#include "ir/algebra.h"
#include "ir/statistics.h"

namespace trivium::ir {

/// What a pass may know beyond the plan.
struct PassContext {
  const Statistics& statistics;
  /// The columns of the whole plan that are looked at. Only `pruneColumns` drops the others.
  VarSet outputs;
  /// Whether it matters how often a row occurs in the whole plan.
  bool countsRows = true;
};

Plan indexTripleTerms(const Plan& plan, const PassContext& context);
Plan foldConstants(const Plan& plan, const PassContext& context);
Plan pruneEmpty(const Plan& plan, const PassContext& context);
Plan inlineLets(const Plan& plan, const PassContext& context);
Plan pushFilters(const Plan& plan, const PassContext& context);
Plan lookUpLists(const Plan& plan, const PassContext& context);
Plan mergeJoins(const Plan& plan, const PassContext& context);
Plan pruneColumns(const Plan& plan, const PassContext& context);
Plan dropDistinct(const Plan& plan, const PassContext& context);
Plan simplifyApplies(const Plan& plan, const PassContext& context);
Plan joinExists(const Plan& plan, const PassContext& context);
Plan splitByConstant(const Plan& plan, const PassContext& context);
Plan simplifyFixpoints(const Plan& plan, const PassContext& context);
Plan simplifyLoops(const Plan& plan, const PassContext& context);
Plan loopsToFixpoints(const Plan& plan, const PassContext& context);
Plan keepBestValues(const Plan& plan, const PassContext& context);
Plan splitByPredicate(const Plan& plan, const PassContext& context);
Plan splitByReads(const Plan& plan, const PassContext& context);
Plan unfoldMembers(const Plan& plan, const PassContext& context);
Plan absorbStars(const Plan& plan, const PassContext& context);
Plan linearizeClosures(const Plan& plan, const PassContext& context);
Plan pushIntoFixpoints(const Plan& plan, const PassContext& context);
Plan passDemand(const Plan& plan, const PassContext& context);
Plan reverseClosures(const Plan& plan, const PassContext& context);
Plan tabulateArms(const Plan& plan, const PassContext& context);
Plan standardizeClosures(const Plan& plan, const PassContext& context);

/// Whether the plan has no rows, whatever the data, if `relations` have none.
bool isEmptyWithout(const Plan& plan, const RelationSet& relations);
/// A plan with the same bag of `needed` columns, and perhaps some of the others.
Plan withoutUnusedColumns(const Plan& plan, const VarSet& needed);

}  // namespace trivium::ir
