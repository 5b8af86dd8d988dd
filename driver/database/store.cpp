#include "trivium/store.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "driver/database/data_counts.h"
#include "driver/database/dump.h"
#include "driver/entail/kept/rule_sets.h"
#include "driver/typed_errors.h"
#include "driver/update/drafts.h"
#include "driver/update/updater.h"
#include "runtime/write/triple_writer.h"

namespace trivium {
namespace {

unsigned threadsFor(const StoreOptions& options) {
  return options.threads ? *options.threads : rt::availableCores();
}

void warn(const StoreOptions& options, std::string message, std::string help = "") {
  if (!options.observer.warn) return;
  options.observer.warn(
      {.message = std::move(message), .help = std::move(help), .severity = Severity::Warning});
}

}  // namespace

uint64_t loadStore(const std::string& folder, const std::vector<DataSource>& sources,
                   const StoreOptions& options) {
  return blaming<DataError>([&] {
    const DraftEdit load = loading(sources, options.observer);
    uint64_t statements = 0;
    const int64_t growth =
        editStore(folder, rt::IfMissing::Create, DatabaseState(nullptr, options.threads), options,
                  [&](DatabaseState& draft) {
                    rt::Changes additions = load(draft);
                    statements = statementsIn(additions);
                    return additions;
                  });
    if (options.counts) *options.counts = {.added = static_cast<uint64_t>(growth)};
    return statements;
  });
}

void updateStore(const std::string& folder, const Source& update, const QueryOptions& queryOptions,
                 const std::optional<DataSource>& loadAs, const StoreOptions& options) {
  return blaming<DataError>([&] {
    ChangeCounts counts;
    editStore(folder, rt::IfMissing::Refuse, DatabaseState(nullptr, options.threads), options,
              [&](DatabaseState& draft) {
                counts = applyUpdate(draft, update, {queryOptions, loadAs, options.observer},
                                     options.control)
                             .counts();
                return rt::Changes();
              });
    if (options.counts) *options.counts = counts;
  });
}

void dumpStore(const std::string& folder, DumpFormat format,
               const std::function<void(std::string_view)>& write, const StoreOptions& options) {
  return blaming<DataError>([&] {
    rt::ThreadPool pool(threadsFor(options));
    const rt::Snapshot snapshot = rt::Snapshot::open(folder);
    snapshot.verify(pool);
    const rt::Dataset data(snapshot);
    if (dump(data, format, write).wroteRelativeIri)
      warn(options, std::string(rt::kRelativeIriWarning));
    const bool holdsGraphs = format != DumpFormat::NTriples && format != DumpFormat::Turtle;
    if (!holdsGraphs && !data.partitionsOf({.inNamedGraphs = true}).empty()) {
      warn(options, "left out the named graphs, which this format cannot hold",
           "use `--format nq` or `--format trig`");
    }
  });
}

StoreSummary summarizeStore(const std::string& folder, Checksums checksums,
                            const StoreOptions& options) {
  return blaming<DataError>([&] {
    const rt::Snapshot snapshot = rt::Snapshot::open(folder);
    if (checksums == Checksums::All) {
      rt::ThreadPool pool(threadsFor(options));
      snapshot.verify(pool);
    }
    const rt::Dataset data(snapshot);
    StoreSummary summary{.version = rt::kStoreVersion,
                         .namedGraphs = data.graphNames().size(),
                         .terms = data.dictionary().size() - 1,
                         .prefixes = data.prefixes().size(),
                         .segments = snapshot.segments.size(),
                         .bytes = snapshot.bytes()};
    std::set<rt::TermId> predicates;
    const std::vector<rt::Partition> partitions = allPartitions(data);
    for (const rt::Partition& partition : partitions) predicates.insert(partition.predicate);
    summary.triples = triplesIn(partitions);
    summary.triplesInDefaultGraph = triplesIn(data.partitionsOf({.inNamedGraphs = false}));
    summary.predicates = predicates.size();
    if (data.keepsSaturation())
      summary.entailedTriples = triplesIn(allPartitions(*data.saturatedView())) - summary.triples;
    summary.kept = inferenceOf(*data.keptRules());
    return summary;
  });
}

}  // namespace trivium
