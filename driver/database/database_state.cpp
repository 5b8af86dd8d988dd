#include "driver/database/database_state.h"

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
  const std::lock_guard lock(changing_);
  changeLocked(edit);
}

void DatabaseState::changeLocked(const Edit& edit) {
  std::shared_ptr<rt::Dataset> next = data_->successor(rt::Dataset::Terms::Copied);
  edit(next);
  next->dictionary().seal();
  const std::lock_guard lock(mutex_);
  data_.swap(next);
}

DatabaseState::Version DatabaseState::saturated(const std::function<void(rt::Dataset&)>& saturate) {
  const std::lock_guard lock(changing_);
  if (!data_->isSaturated())
    changeLocked([&](const std::shared_ptr<rt::Dataset>& next) { saturate(*next); });
  return data_;
}

std::shared_ptr<const rt::Snapshot> DatabaseState::snapshot() const {
  const std::lock_guard lock(mutex_);
  return snapshot_;
}

void DatabaseState::reopen() {
  if (snapshot()->isLatestIn(store.value())) return;
  const std::lock_guard changing(changing_);
  auto latest = std::make_shared<const rt::Snapshot>(rt::Snapshot::open(store.value(), *snapshot_));
  auto data = std::make_shared<rt::Dataset>(*latest);
  const std::lock_guard lock(mutex_);
  snapshot_.swap(latest);
  data_.swap(data);
}

}  // namespace trivium
