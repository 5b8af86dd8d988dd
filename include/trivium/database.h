#pragma once

#include <memory>
#include <vector>

#include "trivium/change_counts.h"
#include "trivium/inference.h"
#include "trivium/options.h"
#include "trivium/run_control.h"

namespace trivium {

class DatabaseState;

/// What an update has done to the stated triples.
struct ChangeRecord {
  struct Quad {
    Term subject, predicate, object;
    /// Absent for the default graph.
    std::optional<Term> graph;
  };

  std::vector<Quad> added, removed;
  std::vector<Term> createdGraphs, droppedGraphs;
};

/// A change to one graph as a whole.
struct GraphChange {
  enum class Kind { Add, Replace, Drop };

  Kind kind = Kind::Add;
  /// Its IRI. If absent, the default graph, which is only emptied by a Drop.
  std::optional<std::string> graph;
  /// Of triples. Their own `graph` is passed over.
  std::vector<DataSource> sources;
  Observer observer;
  /// Is set once the change has taken effect.
  ChangeCounts* counts = nullptr;
};

/// How an update is run, beyond its text.
struct UpdateOptions {
  QueryOptions query;
  /// How LOAD reads files, apart from their path and graph. If it is absent, LOAD reads none.
  /// Leave it out for a text from someone who may not see the local files.
  std::optional<DataSource> loadAs;
  Observer observer;
  /// Has no effect: runs never wait for an update.
  bool letsRunsBegin = false;
  /// These are set once the update has taken effect.
  ChangeCounts* counts = nullptr;
  ChangeRecord* record = nullptr;
};

/// RDF data. Copies are handles to the same data, and any thread may use any of them.
///
/// A run of a query sees the data as it was when the run began. A change happens whole or not at
/// all, and does not wait for runs. Its observer must not use the database.
class Database {
 public:
  /// Data in memory: the `sources`, on top of the `store` as it is now, if there is one. The store
  /// is never changed. No `threads` means all available cores, for each run.
  explicit Database(const std::vector<DataSource>& sources = {},
                    std::optional<unsigned> threads = std::nullopt,
                    const std::optional<std::string>& store = std::nullopt,
                    const Observer& observer = {});
  /// An existing store, to which changes are written.
  static Database openStore(const std::string& folder,
                            std::optional<unsigned> threads = std::nullopt);

  void load(const std::vector<DataSource>& sources, const Observer& observer = {});
  void load(const std::vector<DataSource>& sources, const Observer& observer, ChangeCounts& counts);
  /// Runs a SPARQL Update.
  void update(const Source& update, const UpdateOptions& options = {},
              RunControl* control = nullptr);
  /// Removes what an update has added, and adds what it has removed.
  ChangeCounts undo(const ChangeRecord& record, const Observer& observer = {},
                    RunControl* control = nullptr);
  /// Returns whether the graph existed before.
  bool change(const GraphChange& change, RunControl* control = nullptr);
  /// From now on, each change keeps this true. An empty one ends that.
  void keep(const Inference& inference, const Observer& observer = {},
            RunControl* control = nullptr);
  Inference kept() const;
  /// After `openStore`: takes in what other writers have changed since. That costs little if it is
  /// nothing.
  void refresh();

  /// What the data declares.
  Prefixes prefixes() const;

 private:
  friend class DatabaseState;

  explicit Database(std::shared_ptr<DatabaseState> state) : state_(std::move(state)) {}

  std::shared_ptr<DatabaseState> state_;
};

}  // namespace trivium
