#include "runtime/store/dataset.h"

#include <algorithm>

#include "runtime/store/files/snapshot.h"

namespace trivium::rt {
namespace {

/// Sorting a row costs about as much as checking this many.
constexpr uint64_t kCheckedRowsPerSortedRow = 16;

/// The end that all wanted triples share.
struct FixedEnd {
  Side side;
  TermId term;
};

class Collector final : public QuadSink {
 public:
  Collector(Dictionary& dictionary, Changes& changes)
      : dictionary_(dictionary), changes_(changes) {}

  Dictionary& dictionary() override { return dictionary_; }
  void add(const Quad& quad) override { changes_.add(quad); }
  void declarePrefix(std::string_view name, std::string_view iri) override {
    prefixes[std::string(name)] = iri;
  }

  Prefixes prefixes;

 private:
  Dictionary& dictionary_;
  Changes& changes_;
};

Pairs pairsOfBlock(const Partition& partition, TripleBlock block, std::optional<FixedEnd> fixed) {
  Pairs pairs = partition.pairsWith(block.side, block.terms);
  if (!fixed) return pairs;
  const auto misses = [&](Pair pair) {
    return (fixed->side == block.side ? pair.key : pair.value) != fixed->term;
  };
  pairs.truncate(std::remove_if(pairs.begin(), pairs.end(), misses) - pairs.begin());
  return pairs;
}

std::shared_ptr<const IndexView> sortTriples(const std::vector<Partition>& partitions,
                                             const std::vector<Position>& order,
                                             std::optional<FixedEnd> fixed, ThreadPool& pool,
                                             std::optional<TripleBlock> block = std::nullopt) {
  const Side side = block                               ? block->side
                    : fixed                             ? fixed->side
                    : order.front() == Position::Object ? Side::Object
                                                        : Side::Subject;
  GrowingArray<uint32_t> words;
  for (const Partition& partition : partitions) {
    const Pairs pairs =
        block ? pairsOfBlock(partition, *block, fixed)
              : partition.pairs(side, fixed ? std::optional(fixed->term) : std::nullopt);
    uint32_t* out = words.extend(pairs.size() * order.size());
    for (const Pair pair : pairs) {
      const std::array quad = partition.quadOf(side, pair);
      for (const Position wanted : order) *out++ = raw(quad[static_cast<size_t>(wanted)]);
    }
  }
  const RowSpan rows{words.data(), words.size() / order.size()};
  IndexInput input{{&rows, 1}, static_cast<uint32_t>(order.size())};
  for (uint32_t word = 0; word < order.size(); ++word) input.order.push_back(word);
  const auto index = std::make_shared<const Index>(input, &pool);
  return {index, &index->view()};
}

}  // namespace

Dataset::Dataset(const Snapshot& snapshot)
    : dictionary_(std::make_shared<Dictionary>(snapshot.terms(), snapshot.manifest.retiredTerms)),
      prefixes_(snapshot.manifest.prefixes),
      layers_(snapshot.segments.begin(), snapshot.segments.end()),
      storedLayers_(layers_.size()),
      keepsSaturation_(snapshot.manifest.isSaturated) {
  if (keepsSaturation_) noteSaturated();
}

Dataset::Dataset(const Dataset& data, TermId defaultGraph, ShowsSaturated showsSaturated)
    : dictionary_(data.dictionary_),
      layers_(data.layers_),
      defaultGraph_(defaultGraph),
      showsSaturated_(std::move(showsSaturated)) {}

std::shared_ptr<const Dataset> Dataset::view(TermId defaultGraph,
                                             ShowsSaturated showsSaturated) const {
  return std::shared_ptr<const Dataset>(
      new Dataset(*this, defaultGraph, std::move(showsSaturated)));
}

std::shared_ptr<const Dataset> Dataset::saturatedView() const {
  const std::lock_guard lock(derivedMutex_);
  if (!saturatedView_)
    saturatedView_ = view(TermId::Unbound, [](TermId /*predicate*/) { return true; });
  return saturatedView_;
}

std::shared_ptr<const Dataset> Dataset::blockView(TripleBlock block) const {
  const std::shared_ptr<Dataset> view(new Dataset(*this, defaultGraph_, showsSaturated_));
  view->block_ = block;
  return view;
}

std::vector<TripleBlock> Dataset::blocksOf(const TripleSelection& selection, Side side,
                                           uint64_t mostRows) const {
  const std::vector<Partition> partitions = partitionsOf(selection);
  const auto rowsBefore = [&](uint32_t id) {
    uint64_t rows = 0;
    for (const Partition& partition : partitions) {
      for (const Piece& piece : partition.pieces) rows += piece.by(side).rowsBefore(TermId{id});
    }
    return rows;
  };
  std::vector<TripleBlock> blocks;
  for (uint32_t first = 0; first < dictionary_->size(); first = raw(blocks.back().terms.end)) {
    const uint64_t limit = rowsBefore(first) + mostRows;
    uint32_t end = first + 1;
    for (uint32_t farthest = dictionary_->size(); end < farthest;) {
      const uint32_t middle = farthest - (farthest - end) / 2;
      rowsBefore(middle) <= limit ? end = middle : farthest = middle - 1;
    }
    blocks.push_back({side, {TermId{first}, TermId{end}}});
  }
  return blocks;
}

std::shared_ptr<Dataset> Dataset::successor(Terms terms) const {
  std::shared_ptr<Dataset> next(new Dataset(*this, defaultGraph_, showsSaturated_));
  if (terms == Terms::Copied) next->dictionary_ = std::make_shared<Dictionary>(dictionary_->copy());
  next->prefixes_ = prefixes_;
  next->storedLayers_ = storedLayers_;
  next->keepsSaturation_ = keepsSaturation_;
  next->sinceSaturation_ = sinceSaturation_;
  return next;
}

Changes Dataset::read(const std::vector<DataFile>& files, ThreadPool& pool,
                      const ReadObserver& observer) {
  Changes changes;
  Collector collector(*dictionary_, changes);
  readFiles(files, collector, pool, observer);
  for (const DataFile& file : files) {
    // A graph that was given a name exists even if its file is empty.
    if (file.graph) changes.createGraph(dictionary_->intern(file.graph->text()));
  }
  for (const auto& [name, iri] : collector.prefixes) prefixes_[name] = iri;
  return changes;
}

std::shared_ptr<const Layer> Dataset::apply(Changes changes, ThreadPool& pool) {
  changes.createFilledGraphs();
  changes.trimTo(layers_);
  if (changes.rows() == 0) return nullptr;
  const size_t kept = std::max(storedLayers_, layersToKeep(layers_, changes.rows()));
  std::shared_ptr<const Layer> layer = layerInMemory(std::move(changes), pool);
  layers_.push_back(layer);
  if (sinceSaturation_) sinceSaturation_->push_back(layer);
  derived_.clear();
  saturatedView_.reset();
  if (kept + 1 == layers_.size()) return layer;
  layers_[kept] = layerInMemory(Changes::netOf(std::span(layers_).subspan(kept), pool), pool);
  layers_.resize(kept + 1);
  return layer;
}

std::vector<TermId> Dataset::graphNames() const {
  std::vector<TermId> names;
  for (const Partition& list : partitionsBetween(layers_, kGraphList, kGraphList)) {
    for (const Pair pair : list.pairs(Side::Subject)) names.push_back(pair.key);
  }
  return names;
}

bool Dataset::hasGraph(TermId name) const {
  const std::vector<Partition> list = partitionsBetween(layers_, kGraphList, kGraphList);
  return !list.empty() && list.front().contains({name, name});
}

std::vector<Partition> Dataset::partitionsOf(const TripleSelection& selection) const {
  constexpr TermId kLeastTerm{1};
  PartitionKey first{defaultGraph_, kLeastTerm};
  PartitionKey last{defaultGraph_, kBeyondTerms};
  if (selection.graph) {
    first.graph = last.graph = dictionary_->find(selection.graph->text());
    if (first.graph == TermId::Unbound) return {};
  } else if (selection.inNamedGraphs) {
    first.graph = kLeastTerm;
    last.graph = kBeyondTerms;
  }
  std::optional<TermId> predicate;
  if (selection.predicate) {
    predicate = first.predicate = last.predicate = dictionary_->find(selection.predicate->text());
    if (predicate == TermId::Unbound) return {};
  }
  const auto filled = [&](Holds holds) {
    first.holds = last.holds = holds;
    std::vector<Partition> found = partitionsBetween(layers_, first, last, predicate);
    std::erase_if(found, [&](const Partition& partition) {
      return partition.rows() == 0 ||
             (holds == Holds::Saturated && !showsSaturated_(partition.predicate));
    });
    return found;
  };
  if (!showsSaturated_) return filled(Holds::Stated);
  const auto place = [](const Partition& each) { return std::pair(each.graph, each.predicate); };
  std::vector<Partition> shown;
  // Of two in one place, this takes the one from the first list.
  std::ranges::set_union(filled(Holds::Saturated), filled(Holds::Stated), std::back_inserter(shown),
                         {}, place, place);
  return shown;
}

Partition Dataset::partitionAt(PartitionKey key) const {
  std::vector<Partition> found = partitionsBetween(layers_, key, key);
  return found.empty() ? Partition{key.graph, key.predicate, {}, key.holds}
                       : std::move(found.front());
}

std::shared_ptr<const IndexView> Dataset::index(const resource::Triples& wanted,
                                                ThreadPool& pool) const {
  const TripleSelection& selection = wanted.selection;
  std::optional<FixedEnd> fixed;
  if (const auto& term = selection.subject ? selection.subject : selection.object) {
    fixed = {selection.subject ? Side::Subject : Side::Object, dictionary_->find(term->text())};
  }
  const std::vector<Partition> partitions = partitionsOf(selection);
  if (block_) return sortTriples(partitions, wanted.order, fixed, pool, block_);
  if (wanted.order.size() == 2 && !partitions.empty() && partitions.front().pieces.size() == 1) {
    const Partition& only = partitions.front();
    const Adjacency& own = only.pieces.front().by(
        wanted.order.front() == Position::Subject ? Side::Subject : Side::Object);
    const bool isCheaperWhole =
        !fixed || own.file == nullptr ||
        only.rowsWith(fixed->side, fixed->term) * kCheckedRowsPerSortedRow > only.rows();
    if (isCheaperWhole) return std::make_shared<const IndexView>(own.whole(pool));
  }
  if (fixed || partitions.empty()) return sortTriples(partitions, wanted.order, fixed, pool);

  const std::lock_guard lock(derivedMutex_);
  std::shared_ptr<const IndexView>& kept = derived_[{selection, wanted.order}];
  if (!kept) kept = sortTriples(partitions, wanted.order, std::nullopt, pool);
  return kept;
}

}  // namespace trivium::rt
