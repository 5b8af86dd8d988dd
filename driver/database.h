#pragma once

#include <memory>
#include <vector>

#include "driver/options.h"
#include "driver/progress.h"

namespace trivium {

namespace rt {
class Dataset;
class ThreadPool;
struct Snapshot;
}  // namespace rt

/// RDF data, and the threads that work on it. It runs one query at a time.
class Database {
 public:
  /// Opens the `store` as it is now, if there is one, and adds the `sources` in memory only.
  /// Throws Error if a file is unreadable or malformed. No `threads` means all available cores.
  explicit Database(const std::vector<DataSource>& sources,
                    std::optional<unsigned> threads = std::nullopt,
                    const std::optional<std::string>& store = std::nullopt,
                    const Observer& observer = {});
  ~Database();

 private:
  friend class Query;
  friend class Updater;

  Database(const rt::Snapshot& snapshot, std::optional<unsigned> threads);

  std::unique_ptr<rt::ThreadPool> pool_;
  std::unique_ptr<rt::Dataset> data_;
};

}  // namespace trivium
