#pragma once

#include <mutex>

#include "runtime/base/spare_pools.h"
#include "runtime/store/dataset.h"
#include "runtime/store/files/snapshot.h"
#include "trivium/database.h"

namespace trivium {

namespace codegen {
class Jit;
}
namespace owl {
struct Closure;
}
class QueryCache;
class RuleKeeper;

/// Made at its first use, so that a program that compiles nothing links no compiler.
template <class T>
class OnDemand {
 public:
  T& get() {
    std::call_once(isMade_, [&] { made_ = std::make_shared<T>(); });
    return *made_;
  }

 private:
  std::once_flag isMade_;
  std::shared_ptr<T> made_;
};

/// What outlasts the versions of a database, and also serves the drafts of its changes.
struct Equipment {
  explicit Equipment(unsigned threads) : pools(threads) {}

  rt::SparePools pools;
  OnDemand<codegen::Jit> jit;
  OnDemand<QueryCache> queries;
  OnDemand<RuleKeeper> keeper;
};

/// What OWL 2 RL entails of the latest data for which a query has asked.
struct ClosureSlot {
  std::timed_mutex mutex;
  std::shared_ptr<const owl::Closure> closure;
};

/// The inside of a Database: a series of versions of the data, of which readers keep theirs alive.
class DatabaseState {
 public:
  using Version = std::shared_ptr<const rt::Dataset>;
  /// Changes the next version, or puts another in its place.
  using Edit = std::function<void(std::shared_ptr<rt::Dataset>& next)>;

  DatabaseState(std::shared_ptr<rt::Dataset> data, std::optional<unsigned> threads);
  /// Of other data, with the same threads and code.
  DatabaseState(std::shared_ptr<rt::Dataset> data, const DatabaseState& like)
      : threads(like.threads), equipment(like.equipment), data_(std::move(data)) {}
  static const std::shared_ptr<DatabaseState>& of(const Database& database) {
    return database.state_;
  }

  Version current() const;
  /// If `edit` throws, nothing has changed. Readers go on meanwhile.
  void change(const Edit& edit);
  /// The current version, after `saturate` has been applied to it if it needs that.
  Version saturated(const std::function<void(rt::Dataset&)>& saturate);
  /// Makes the store's latest state the current version.
  void reopen();
  /// The state of the store from which the current version comes.
  std::shared_ptr<const rt::Snapshot> snapshot() const;
  /// For an owner who knows that there is no reader. A query may replace it.
  const std::shared_ptr<rt::Dataset>& alone() { return data_; }

  const unsigned threads;
  /// Where changes are written, if anywhere.
  std::optional<std::string> store;
  const std::shared_ptr<Equipment> equipment = std::make_shared<Equipment>(threads);
  ClosureSlot entailed;

 private:
  void changeLocked(const Edit& edit);

  /// Taken before the other.
  std::mutex changing_;
  mutable std::mutex mutex_;
  std::shared_ptr<rt::Dataset> data_;
  std::shared_ptr<const rt::Snapshot> snapshot_ = std::make_shared<rt::Snapshot>();
};

}  // namespace trivium
