#pragma once

#include <memory>
#include <vector>

#include "driver/options.h"
#include "driver/progress.h"

namespace trivium {

namespace codegen {
class Jit;
}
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

  /// Adds the `sources` in memory. If it throws, none of their triples is added. No Query on this
  /// database may exist meanwhile.
  void load(const std::vector<DataSource>& sources, const Observer& observer = {});
  /// What the data declares.
  const Prefixes& prefixes() const;

 private:
  friend struct DatabaseParts;
  friend class Updater;

  Database(const rt::Snapshot& snapshot, std::optional<unsigned> threads);

  std::unique_ptr<rt::ThreadPool> pool_;
  std::unique_ptr<rt::Dataset> data_;
  /// Made by the first Query, so that a program that compiles nothing links no compiler.
  std::shared_ptr<codegen::Jit> jit_;
};

}  // namespace trivium
