#include "runtime/store/dataset.h"

#include <algorithm>

namespace trivium::rt {
namespace {

uint32_t raw(TermId term) { return static_cast<uint32_t>(term); }

Index sortTriples(const std::vector<const Partition*>& partitions,
                  const std::vector<Position>& order, ThreadPool& pool) {
  uint64_t count = 0;
  for (const Partition* partition : partitions) count += partition->bySubject.view().rows;
  const Array<uint32_t> words(count * order.size());
  uint32_t* out = words.data();
  for (const Partition* partition : partitions) {
    const IndexView& view = partition->bySubject.view();
    for (uint32_t position = 0; position < view.positions; ++position) {
      for (uint32_t row = view.offsets[position]; row < view.offsets[position + 1]; ++row) {
        const std::array quad = {view.keyAt(position), raw(partition->predicate), view.rest[row],
                                 raw(partition->graph)};
        for (const Position wanted : order) *out++ = quad[static_cast<size_t>(wanted)];
      }
    }
  }
  const RowSpan rows{words.data(), count};
  IndexInput input{{&rows, 1}, static_cast<uint32_t>(order.size())};
  for (uint32_t word = 0; word < order.size(); ++word) input.order.push_back(word);
  return {input, &pool};
}

}  // namespace

/// Gathers (subject, object) pairs by graph and predicate while files are read.
class Dataset::Collector final : public QuadSink {
 public:
  explicit Collector(Dataset& dataset) : dataset_(dataset) {}

  Dictionary& dictionary() override { return dataset_.dictionary_; }

  void add(const Quad& quad) override {
    std::vector<uint32_t>& pairs = pairs_[uint64_t{raw(quad.graph)} << 32 | raw(quad.predicate)];
    pairs.push_back(raw(quad.subject));
    pairs.push_back(raw(quad.object));
  }

  void declarePrefix(std::string_view name, std::string_view iri) override {
    dataset_.prefixes_[std::string(name)] = iri;
  }

  void sortIntoPartitions(ThreadPool& pool) {
    std::vector<uint64_t> keys;
    keys.reserve(pairs_.size());
    size_t words = 0;
    for (const auto& [key, pairs] : pairs_) {
      keys.push_back(key);
      words += pairs.size();
    }
    std::sort(keys.begin(), keys.end());
    for (const uint64_t key : keys) {
      dataset_.partitions_.push_back({static_cast<TermId>(key >> 32), static_cast<TermId>(key)});
    }
    pool.forEach(2 * keys.size(), words > 100'000, [&](size_t task) {
      const std::vector<uint32_t>& pairs = pairs_.at(keys[task / 2]);
      const RowSpan rows{pairs.data(), pairs.size() / 2};
      const uint32_t keyWord = task % 2;
      Partition& partition = dataset_.partitions_[task / 2];
      (keyWord == 0 ? partition.bySubject : partition.byObject) =
          Index({{&rows, 1}, 2, {keyWord, 1 - keyWord}, true}, nullptr);
    });
  }

 private:
  Dataset& dataset_;
  std::unordered_map<uint64_t, std::vector<uint32_t>> pairs_;
};

Dataset::Dataset(const std::vector<DataFile>& files, ThreadPool& pool) {
  Collector collector(*this);
  for (const DataFile& file : files) {
    readFile(file, collector);
    // A graph that was given a name exists even if its file is empty.
    if (file.graph) graphNames_.push_back(dictionary_.intern(file.graph->text()));
  }
  collector.sortIntoPartitions(pool);
  for (const Partition& partition : partitions_) {
    if (partition.graph != TermId::Unbound) graphNames_.push_back(partition.graph);
  }
  std::sort(graphNames_.begin(), graphNames_.end());
  graphNames_.erase(std::unique(graphNames_.begin(), graphNames_.end()), graphNames_.end());
}

std::vector<const Partition*> Dataset::partitionsOf(const TripleSelection& selection) const {
  const auto idOf = [&](const std::optional<Term>& term) {
    return term ? dictionary_.find(term->text()) : TermId::Unbound;
  };
  const TermId graph = idOf(selection.graph);
  const TermId predicate = idOf(selection.predicate);
  if (selection.graph && graph == TermId::Unbound) return {};
  const bool everyNamed = selection.inNamedGraphs && !selection.graph;

  std::vector<const Partition*> found;
  auto partition =
      std::partition_point(partitions_.begin(), partitions_.end(), [&](const Partition& each) {
        return everyNamed ? each.graph == TermId::Unbound : each.graph < graph;
      });
  for (; partition != partitions_.end() && (everyNamed || partition->graph == graph); ++partition) {
    if (!selection.predicate || partition->predicate == predicate) found.push_back(&*partition);
  }
  return found;
}

const IndexView& Dataset::index(const resource::Triples& wanted, ThreadPool& pool) const {
  static const Index empty;
  const std::vector<const Partition*> partitions = partitionsOf(wanted.selection);
  if (partitions.empty()) return empty.view();
  if (wanted.order.size() == 2) {
    const Partition& only = *partitions.front();
    return (wanted.order.front() == Position::Subject ? only.bySubject : only.byObject).view();
  }
  const std::lock_guard lock(derivedMutex_);
  const std::pair key(wanted.selection, wanted.order);
  auto found = derived_.find(key);
  if (found == derived_.end()) {
    found = derived_.emplace(key, sortTriples(partitions, wanted.order, pool)).first;
  }
  return found->second.view();
}

}  // namespace trivium::rt
