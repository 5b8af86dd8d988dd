#pragma once

// Stores: folders that hold data in the form in which queries read it. Database opens one for
// queries. Everything here throws Error.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "trivium/change_counts.h"
#include "trivium/inference.h"
#include "trivium/options.h"
#include "trivium/run_control.h"
#include "trivium/source.h"

namespace trivium {

struct StoreOptions {
  /// If absent, all available cores.
  std::optional<unsigned> threads;
  Observer observer;
  /// For a write: from now on the store also holds what RDFS entails. Later writes keep that true.
  bool saturates = false;
  /// Lets another thread end an update.
  RunControl* control = nullptr;
  /// Is set once a write is on the disk.
  ChangeCounts* counts = nullptr;
  /// For a write: takes the place of what the store has kept inferred so far.
  std::optional<Inference> keeps;
};

// A write happens whole or not at all, and is on the disk when it returns. It waits for any other
// writer. A Database that is open meanwhile keeps the state that it saw.

/// Adds the files to the store, which is created if need be. Returns the statements that were read.
uint64_t loadStore(const std::string& folder, const std::vector<DataSource>& sources,
                   const StoreOptions& options = {});

/// Runs a SPARQL Update. For `loadAs`, see UpdateOptions.
void updateStore(const std::string& folder, const Source& update, const QueryOptions& queryOptions,
                 const std::optional<DataSource>& loadAs, const StoreOptions& options = {});

enum class DumpFormat { NQuads, TriG, NTriples, Turtle, JsonLd };

/// Checks the whole store and then writes it out. A format without graphs gets the default graph,
/// with a warning if there are others.
void dumpStore(const std::string& folder, DumpFormat format,
               const std::function<void(std::string_view)>& write,
               const StoreOptions& options = {});

struct StoreSummary {
  uint32_t version = 0;
  uint64_t triples = 0;  ///< In all graphs.
  uint64_t triplesInDefaultGraph = 0;
  uint64_t namedGraphs = 0;
  uint64_t predicates = 0;
  /// With those that no triple uses any more, until the store is next rewritten.
  uint64_t terms = 0;
  uint64_t prefixes = 0;
  uint64_t segments = 0;
  uint64_t bytes = 0;
  /// Of a store that keeps something inferred: the triples beyond the stated ones.
  std::optional<uint64_t> entailedTriples;
  Inference kept;
};

enum class Checksums { OfWhatIsRead, All };

StoreSummary summarizeStore(const std::string& folder, Checksums checksums,
                            const StoreOptions& options = {});

}  // namespace trivium
