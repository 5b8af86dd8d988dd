#pragma once

// Finding one's way in the pass of a Loop.

#include "ir/algebra.h"

namespace trivium::ir {

/// The body of a Let, a Fixpoint or a Loop. Null for other plans.
const Plan* bodyOf(const Plan& plan);
/// Null if the pass is malformed.
const Next* nextOf(const Plan& pass);
/// `pass` with `ending` in place of its Next.
Plan endedBy(const Plan& pass, const Plan& ending);

RelationSet carriedNames(const Loop& loop);
/// Whether any pass of a loop within `plan` reads the relation.
bool isReadInPasses(const Plan& plan, const RelationName& name);
/// If the replacement is all rows of `relation` as they are and some more: those.
std::optional<Plan> additionsTo(const Relation& relation, const Replacement& replacement);

}  // namespace trivium::ir
