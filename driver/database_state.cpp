#include "driver/database_state.h"

#include "runtime/store/snapshot.h"

namespace trivium {

DatabaseState::DatabaseState(std::shared_ptr<rt::Dataset> data, std::optional<unsigned> threads)
    : threads(threads ? *threads : rt::availableCores()), data_(std::move(data)) {
  if (threads == 0U) throw UsageError({.message = "a database needs at least one thread"});
}

DatabaseState::Version DatabaseState::current() const {
  const std::lock_guard lock(mutex_);
  return data_;
}

void DatabaseState::change(const Edit& edit) {
  const std::lock_guard lock(mutex_);
  changeLocked(edit);
}

void DatabaseState::changeLocked(const Edit& edit) {
  // New terms can move the dictionary's arrays, so readers get to keep the old ones. Counting with
  // a handle of our own orders this after the last reader's release.
  const bool hasReaders = Version(data_).use_count() > 2;
  std::shared_ptr<rt::Dataset> next =
      data_->successor(hasReaders ? rt::Dataset::Terms::Copied : rt::Dataset::Terms::Shared);
  edit(next);
  data_ = std::move(next);
}

DatabaseState::Version DatabaseState::saturated(
    const std::function<void(rt::Dataset&, rt::ThreadPool&)>& saturate) {
  const std::lock_guard lock(mutex_);
  if (!data_->isSaturated()) {
    rt::ThreadPool pool(threads);
    changeLocked([&](const std::shared_ptr<rt::Dataset>& next) { saturate(*next, pool); });
  }
  return data_;
}

void DatabaseState::reopen() {
  const std::lock_guard lock(mutex_);
  data_ = std::make_shared<rt::Dataset>(rt::Snapshot::open(*store));
}

}  // namespace trivium
