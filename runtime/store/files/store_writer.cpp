#include "runtime/store/files/store_writer.h"

#include <fmt/core.h>

#include "runtime/store/files/renumber.h"
#include "runtime/store/files/segment_writer.h"
#include "runtime/store/tally.h"

namespace trivium::rt {
namespace {

void refuseUnknownSections(const Snapshot& snapshot, const std::string& folder) {
  const auto refuseAny = [&](const std::vector<std::string>& names) {
    if (names.empty()) return;
    throw Error({.message = fmt::format(
                     "the store `{}` uses `{}`, so this Trivium can read it but not change it",
                     folder, names.front()),
                 .help = "use a newer Trivium"});
  };
  refuseAny(snapshot.manifest.neededToWrite);
  for (const auto& segment : snapshot.segments) refuseAny(segment->neededToWrite());
}

/// All the triples of `data` and of `additions`.
Changes everything(const Dataset& data, Changes additions, ThreadPool& pool) {
  additions.createFilledGraphs();
  Changes all = Changes::netOf(data.layers(), pool);
  for (auto& [key, change] : additions) {
    Pairs& pairs = all.of(key).added;
    if (pairs.empty()) std::swap(pairs, change.added);
    pairs.append(change.added.data(), change.added.size());
  }
  return all;
}

int64_t growthByWritten(const std::string& folder, const SegmentRecord& record) {
  const std::optional<File> file = File::open(pathIn(folder, record.fileName()));
  if (!file) throw StoreDamage(folder, fmt::format("`{}` has vanished", record.fileName()));
  return growthBy(Segment(*file, folder, record));
}

}  // namespace

StoreWriter::StoreWriter(std::string folder, IfMissing ifMissing,
                         const std::function<void()>& onWait, const Snapshot& earlier)
    : folder_(std::move(folder), ifMissing, onWait),
      snapshot_(folder_.isNew() ? Snapshot() : Snapshot::open(folder_.path(), earlier)) {
  refuseUnknownSections(snapshot_, folder_.path());
  folder_.sweep();
}

int64_t StoreWriter::commit(Dataset& data, Changes additions, ThreadPool& pool,
                            const std::function<void(double)>& onProgress) {
  const Spilling spilling;
  const Dictionary& dictionary = data.dictionary();
  const Layers stored(snapshot_.segments.begin(), snapshot_.segments.end());
  const auto firstTermAbove = [&](size_t segments) {
    return segments == 0 ? 0 : snapshot_.segments[segments - 1]->terms().end();
  };
  uint64_t rows = additions.rows();
  for (size_t at = stored.size(); at < data.layers().size(); ++at) {
    rows += data.layers()[at]->weight();
  }
  if (rows == 0 && !folder_.isNew() && data.prefixes() == snapshot_.manifest.prefixes &&
      *data.keptRules() == snapshot_.manifest.rules) {
    // The writer before may have been killed between its rename and its sync.
    folder_.sync();
    return 0;
  }

  // The consequences of dropped rules would take space until the next full merge.
  const bool dropsRules = !data.keepsSaturation() && snapshot_.manifest.rules != KeptRules();
  const size_t kept =
      dropsRules ? 0
                 : layersToKeep(stored, rows + (dictionary.size() - firstTermAbove(stored.size())));
  StoreManifest next = snapshot_.manifest;
  ++next.generation;
  next.prefixes = data.prefixes();
  next.rules = *data.keptRules();
  next.segments.resize(kept);
  const auto draftsToKeep = [&](Changes changes) {
    std::vector<Draft> all = draftsOf(std::move(changes));
    // The WHERE of an update may have saturated the data for its own use.
    std::erase_if(all, [&](const Draft& draft) {
      return draft.key.holds == Holds::Saturated && !data.keepsSaturation();
    });
    return all;
  };
  std::vector<Draft> drafts, parts;
  GrowingArray<TermId> terms;
  if (kept == 0) {
    drafts = draftsToKeep(everything(data, std::move(additions), pool));
    terms = renumber(drafts, parts, dictionary, pool);
    next.retiredTerms = dictionary.age() - terms.size();
  } else {
    data.apply(std::move(additions), pool);
    drafts = draftsToKeep(Changes::netOf(std::span(data.layers()).subspan(kept), pool));
    Changes links;
    for (uint32_t id = firstTermAbove(kept); id < dictionary.size(); ++id) {
      terms.push(TermId{id});
      if (dictionary.value(TermId{id}).tag.kind == Kind::Triple)
        addPartsOf(TermId{id}, dictionary, links);
    }
    parts = draftsOf(std::move(links));
  }

  int64_t growth = 0;
  for (size_t at = kept; at < stored.size(); ++at) growth -= growthBy(*stored[at]);
  try {
    next.segments.push_back(writeSegment(
        folder_.path(), next.generation,
        {dictionary, {terms.data(), terms.size()}, firstTermAbove(kept), drafts, parts}, pool,
        onProgress));
    // Duplicates are dropped only as the segment is written.
    growth += growthByWritten(folder_.path(), next.segments.back());
    folder_.publish(next);
  } catch (...) {
    folder_.sweep();
    throw;
  }
  folder_.sweep();
  return growth;
}

}  // namespace trivium::rt
