#include "driver/database/database_state.h"

#include "runtime/store/files/snapshot.h"

namespace trivium {

DatabaseState::DatabaseState(std::shared_ptr<rt::Dataset> data, std::optional<unsigned> threads)
    : threads(threads ? *threads : rt::availableCores()), data_(std::move(data)) {
  if (threads == 0U) throw UsageError({.message = "a database needs at least one thread"});
}

DatabaseState::Version DatabaseState::current() const {
  const std::lock_guard lock(mutex_);
  return data_;
}

void DatabaseState::change(const Edit& edit, bool letsRunsBegin) {
  const std::lock_guard lock(changing_);
  changeLocked(edit, letsRunsBegin);
}

void DatabaseState::changeLocked(const Edit& edit, bool letsRunsBegin) {
  std::unique_lock lock(mutex_);
  // New terms can move the dictionary's arrays, so readers get to keep the old ones. Counting with
  // a handle of our own orders this after the last reader's release.
  const bool copies = letsRunsBegin || Version(data_).use_count() > 2;
  if (copies) lock.unlock();
  std::shared_ptr<rt::Dataset> next =
      data_->successor(copies ? rt::Dataset::Terms::Copied : rt::Dataset::Terms::Shared);
  edit(next);
  if (copies) lock.lock();
  data_ = std::move(next);
}

DatabaseState::Version DatabaseState::saturated(
    const std::function<void(rt::Dataset&, rt::ThreadPool&)>& saturate) {
  const std::lock_guard lock(changing_);
  if (!data_->isSaturated()) {
    rt::ThreadPool pool(threads);
    changeLocked([&](const std::shared_ptr<rt::Dataset>& next) { saturate(*next, pool); }, false);
  }
  return data_;
}

void DatabaseState::reopen() {
  const std::scoped_lock lock(changing_, mutex_);
  data_ = std::make_shared<rt::Dataset>(rt::Snapshot::open(*store));
}

}  // namespace trivium
