#pragma once

#include "plan/cost/estimator.h"

namespace trivium::plan {

/// By member: the size that the rules of a fixpoint are planned for at first. How large the members
/// will get cannot be known, but how many terms their columns can hold follows from the rules.
std::vector<Size> sizesWhileGrowing(const ir::Fixpoint& op, Estimator& estimator,
                                    const Costs& costs);

/// The same terms in so many times the rows, as far as they can make so many.
Size scaled(Size size, double factor);

}  // namespace trivium::plan
