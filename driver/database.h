#pragma once

#include <memory>
#include <vector>

#include "driver/options.h"

namespace trivium {

namespace rt {
class Dataset;
class ThreadPool;
}  // namespace rt

/// RDF data in memory, and the threads that work on it. It runs one query at a time.
class Database {
 public:
  /// Throws Error if a file is unreadable or malformed. No `threads` means all available cores.
  explicit Database(const std::vector<DataSource>& sources,
                    std::optional<unsigned> threads = std::nullopt);
  ~Database();

 private:
  friend class Query;

  std::unique_ptr<rt::ThreadPool> pool_;
  std::unique_ptr<rt::Dataset> data_;
};

}  // namespace trivium
