#pragma once

#include "driver/database.h"
#include "driver/store.h"
#include "frontend/update.h"
#include "runtime/store/dataset.h"

namespace trivium {

/// Runs the operations of an update in memory, on top of a snapshot. Each sees what those before
/// it did.
class Updater {
 public:
  /// The arguments are those of updateStore, and must outlive this.
  Updater(const rt::Snapshot& snapshot, const QueryOptions& queryOptions,
          const std::optional<DataSource>& loadAs, const StoreOptions& options)
      : database_(snapshot, options.threads),
        queryOptions_(queryOptions),
        loadAs_(loadAs),
        observer_(options.observer) {}

  void run(const frontend::LoweredUpdate& update);

  rt::Dataset& data() { return *database_.data_; }
  rt::ThreadPool& pool() { return *database_.pool_; }

 private:
  rt::Changes changesOf(const frontend::Modification& modification);
  rt::Changes changesOf(const frontend::GraphCommand& command);
  rt::Changes load(const frontend::GraphCommand& command);
  void clear(const frontend::GraphCommand& command, rt::Changes& changes);
  void transfer(const frontend::GraphCommand& command, rt::Changes& changes);
  /// Throws unless the graph exists. The default graph always does.
  rt::TermId existing(const std::optional<Term>& graph);
  void removeTriples(const TripleSelection& graphs, rt::Changes& changes);

  Database database_;
  const QueryOptions& queryOptions_;
  const std::optional<DataSource>& loadAs_;
  const Observer& observer_;
};

}  // namespace trivium
