#pragma once

// Every change is made to a draft of the data, which takes the place of the data whole or not at
// all. What the data keeps inferred is brought up to date in the same step.

#include "driver/database/database_state.h"
#include "runtime/store/files/locked_folder.h"
#include "trivium/store.h"

namespace trivium {

/// Changes the draft, which nothing else reads. It may leave triples to add, and returns those.
using DraftEdit = std::function<rt::Changes(DatabaseState& draft)>;

// Both return by how many stated triples the data has grown, if the edit has done nothing but leave
// some.

/// `like` lends its threads, its code and the segments that it has open.
int64_t editStore(const std::string& folder, rt::IfMissing ifMissing, const DatabaseState& like,
                  const StoreOptions& options, const DraftEdit& edit);
/// In its store, if it has one. The threads of the options are passed over.
int64_t editDatabase(DatabaseState& database, const StoreOptions& options, const DraftEdit& edit);

/// Leaves the triples of the files.
DraftEdit loading(const std::vector<DataSource>& sources, const Observer& observer);
uint64_t statementsIn(rt::Changes& additions);

}  // namespace trivium
