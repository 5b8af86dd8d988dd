#pragma once

// A change by the texts of its terms, as a store may give them other ids.

#include "runtime/store/dataset.h"
#include "runtime/store/tally.h"
#include "trivium/database.h"

namespace trivium {

ChangeRecord recordOf(rt::Tally& tally, const rt::Dictionary& terms);
/// A graph that has gained other triples since it was created stays.
rt::Changes reverseOf(const ChangeRecord& record, rt::Dataset& data);

}  // namespace trivium
