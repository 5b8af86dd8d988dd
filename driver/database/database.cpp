// The part of Database that executables hold too. What writes or compiles is in changes.cpp.

#include "trivium/database.h"

#include "driver/database/data_files.h"
#include "driver/database/database_state.h"
#include "driver/typed_errors.h"
#include "runtime/store/files/snapshot.h"

namespace trivium {

Database::Database(const std::vector<DataSource>& sources, std::optional<unsigned> threads,
                   const std::optional<std::string>& store, const Observer& observer) {
  blaming<DataError>([&] {
    state_ = std::make_shared<DatabaseState>(
        std::make_shared<rt::Dataset>(store ? rt::Snapshot::open(*store) : rt::Snapshot()),
        threads);
    addFiles(*state_->alone(), sources, state_->threads, observer);
    state_->alone()->dictionary().seal();
  });
}

Prefixes Database::prefixes() const { return state_->current()->prefixes(); }

}  // namespace trivium
