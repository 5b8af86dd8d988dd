// How a Database changes: in memory, or through its store.

#include <filesystem>

#include "driver/database/data_files.h"
#include "driver/database/database_state.h"
#include "driver/typed_errors.h"
#include "driver/update/updater.h"
#include "trivium/store.h"

namespace trivium {

Database Database::openStore(const std::string& folder, std::optional<unsigned> threads) {
  Database database({}, threads, folder);
  database.state_->store = std::filesystem::absolute(folder);
  return database;
}

void Database::load(const std::vector<DataSource>& sources, const Observer& observer) {
  ChangeCounts unwanted;
  load(sources, observer, unwanted);
}

void Database::load(const std::vector<DataSource>& sources, const Observer& observer,
                    ChangeCounts& counts) {
  if (state_->store) {
    loadStore(*state_->store, sources,
              {.threads = state_->threads, .observer = observer, .counts = &counts});
    return refresh();
  }
  blaming<DataError>([&] {
    state_->change([&](const std::shared_ptr<rt::Dataset>& next) {
      counts = {.added = addFiles(*next, sources, state_->threads, observer)};
    });
  });
}

void Database::update(const Source& update, const UpdateOptions& options, RunControl* control) {
  if (state_->store) {
    updateStore(*state_->store, update, options.query, options.loadAs,
                {.threads = state_->threads,
                 .observer = options.observer,
                 .control = control,
                 .counts = options.counts});
    return refresh();
  }
  state_->change(
      [&](std::shared_ptr<rt::Dataset>& next) {
        DatabaseState draft(std::move(next), state_->threads);
        draft.code = state_->code;
        const ChangeCounts counts = applyUpdate(draft, update, options, control);
        next = draft.alone();
        if (options.counts) *options.counts = counts;
      },
      options.letsRunsBegin);
}

void Database::refresh() {
  if (state_->store) blaming<DataError>([&] { state_->reopen(); });
}

}  // namespace trivium
