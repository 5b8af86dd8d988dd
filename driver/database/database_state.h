#pragma once

#include <mutex>

#include "runtime/store/dataset.h"
#include "trivium/database.h"

namespace trivium {

namespace codegen {
class Jit;
}
namespace owl {
struct Closure;
}

/// Filled by the first query, so that a program that compiles nothing links no compiler.
struct JitSlot {
  std::once_flag isFilled;
  std::shared_ptr<codegen::Jit> jit;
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
  static const std::shared_ptr<DatabaseState>& of(const Database& database) {
    return database.state_;
  }

  Version current() const;
  /// If `edit` throws, nothing has changed. See UpdateOptions for `letsRunsBegin`.
  void change(const Edit& edit, bool letsRunsBegin = false);
  /// The current version, after `saturate` has been applied to it if it needs that.
  Version saturated(const std::function<void(rt::Dataset&, rt::ThreadPool&)>& saturate);
  /// Makes the store's latest state the current version.
  void reopen();
  /// For an owner who knows that there is no reader. A query may replace it.
  const std::shared_ptr<rt::Dataset>& alone() { return data_; }

  const unsigned threads;
  /// Where changes are written, if anywhere.
  std::optional<std::string> store;
  std::shared_ptr<JitSlot> code = std::make_shared<JitSlot>();
  ClosureSlot entailed;

 private:
  void changeLocked(const Edit& edit, bool letsRunsBegin);

  /// Taken before the other.
  std::mutex changing_;
  mutable std::mutex mutex_;
  std::shared_ptr<rt::Dataset> data_;
};

}  // namespace trivium
