#pragma once

#include "driver/database/database_state.h"
#include "runtime/store/tally.h"

namespace trivium {

/// Runs the operations of an update in memory, each on what those before it left. The `draft` must
/// have no other user, and is half changed if this throws.
rt::Tally applyUpdate(DatabaseState& draft, const Source& update, const UpdateOptions& options,
                      RunControl* control);

void removeTriples(const rt::Dataset& data, const TripleSelection& graphs, rt::Changes& changes);

}  // namespace trivium
