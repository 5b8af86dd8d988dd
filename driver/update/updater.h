#pragma once

#include "driver/database/database_state.h"

namespace trivium {

/// Runs the operations of an update in memory, each on what those before it left. The `draft` must
/// have no other user, and is half changed if this throws.
ChangeCounts applyUpdate(DatabaseState& draft, const Source& update, const UpdateOptions& options,
                         RunControl* control);

}  // namespace trivium
