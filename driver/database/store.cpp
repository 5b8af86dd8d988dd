#include "trivium/store.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "driver/database/data_counts.h"
#include "driver/database/data_files.h"
#include "driver/database/dump.h"
#include "driver/entail/derivations.h"
#include "driver/typed_errors.h"
#include "driver/update/updater.h"
#include "runtime/store/files/store_writer.h"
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

rt::StoreWriter beginWriting(const std::string& folder, rt::IfMissing ifMissing,
                             const StoreOptions& options) {
  return {folder, ifMissing,
          [&] { warn(options, fmt::format("waiting for another writer of `{}`", folder)); }};
}

std::function<void(double)> writeProgress(const Observer& observer, uint64_t statements) {
  if (!observer.progress) return {};
  return [&observer, statements](double share) {
    observer.progress({Progress::Phase::Writing, share, statements});
  };
}

/// Returns by how many stated triples the store has grown.
int64_t commit(rt::StoreWriter& writer, rt::Dataset& data, rt::Changes additions,
               rt::ThreadPool& pool, const StoreOptions& options, uint64_t statements) {
  const std::function<void(double)> onProgress = writeProgress(options.observer, statements);
  if (options.saturates) data.keepSaturation();
  if (!data.keepsSaturation()) return writer.commit(data, std::move(additions), pool, onProgress);
  data.apply(std::move(additions), pool);
  codegen::Jit jit;
  RunControl unwatched;
  saturateByJit(data, pool, jit, unwatched);
  return writer.commit(data, {}, pool, onProgress);
}

}  // namespace

uint64_t loadStore(const std::string& folder, const std::vector<DataSource>& sources,
                   const StoreOptions& options) {
  return blaming<DataError>([&] {
    const std::vector<rt::DataFile> files = filesFor(sources);
    rt::ThreadPool pool(threadsFor(options));
    rt::StoreWriter writer = beginWriting(folder, rt::IfMissing::Create, options);
    rt::Dataset data(writer.snapshot());
    rt::Changes additions = data.read(files, pool, readObserverFor(options.observer));
    const uint64_t statements = additions.rows() - additions.of(rt::kGraphList).added.size();
    const int64_t growth = commit(writer, data, std::move(additions), pool, options, statements);
    if (options.counts) *options.counts = {.added = static_cast<uint64_t>(growth)};
    return statements;
  });
}

void updateStore(const std::string& folder, const Source& update, const QueryOptions& queryOptions,
                 const std::optional<DataSource>& loadAs, const StoreOptions& options) {
  return blaming<DataError>([&] {
    rt::StoreWriter writer = beginWriting(folder, rt::IfMissing::Refuse, options);
    DatabaseState draft(std::make_shared<rt::Dataset>(writer.snapshot()), options.threads);
    const ChangeCounts counts =
        applyUpdate(draft, update, {queryOptions, loadAs, options.observer}, options.control);
    rt::ThreadPool pool(draft.threads);
    commit(writer, *draft.alone(), {}, pool, options, 0);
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
    const bool holdsGraphs = format == DumpFormat::NQuads || format == DumpFormat::TriG;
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
    return summary;
  });
}

}  // namespace trivium
