#include "runtime/store/dataset.h"

#include <algorithm>

#include "runtime/store/files/snapshot.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

/// Sorting a row costs about as much as checking this many.
constexpr uint64_t kCheckedRowsPerSortedRow = 16;

class Collector final : public QuadSink {
 public:
  Collector(Dictionary& dictionary, Changes& changes, Prefixes known)
      : prefixes(std::move(known)), dictionary_(dictionary), changes_(changes) {}

  Dictionary& dictionary() override { return dictionary_; }
  void add(const Quad& quad) override { changes_.add(quad); }
  void declarePrefix(std::string_view name, std::string_view iri) override {
    prefixes[std::string(name)] = iri;
  }
  std::optional<std::string> emptyPrefix() const override {
    return prefixes.contains("") ? std::optional(prefixes.at("")) : std::nullopt;
  }

  Prefixes prefixes;

 private:
  Dictionary& dictionary_;
  Changes& changes_;
};

std::optional<FixedEnd> fixedEndOf(const TripleSelection& selection, const Dictionary& terms) {
  const std::optional<Term>& term = selection.subject ? selection.subject : selection.object;
  if (!term) return std::nullopt;
  return FixedEnd{selection.subject ? Side::Subject : Side::Object, terms.find(term->text())};
}

std::shared_ptr<const IndexView> sortTriples(const Dataset& data, const resource::Triples& wanted,
                                             std::optional<FixedEnd> fixed, ThreadPool& pool) {
  const std::vector<Position>& order = wanted.order;
  const Spilling spilling;
  const Side side = fixed                               ? fixed->side
                    : order.front() == Position::Object ? Side::Object
                                                        : Side::Subject;
  GrowingArray<uint32_t> words;
  const auto add = [&](const Partition& partition) {
    const Pairs pairs = partition.pairs(side, fixed ? std::optional(fixed->term) : std::nullopt);
    uint32_t* out = words.extend(pairs.size() * order.size());
    for (const Pair pair : pairs) {
      const std::array quad = partition.quadOf(side, pair);
      for (const Position position : order) *out++ = raw(quad[static_cast<size_t>(position)]);
    }
    return true;
  };
  if (const auto range = data.rangeOf(wanted.selection)) data.forEachPartition(*range, add);
  const RowSpan rows{words.data(), words.size() / order.size()};
  IndexInput input{{&rows, 1}, static_cast<uint32_t>(order.size())};
  for (uint32_t word = 0; word < order.size(); ++word) input.order.push_back(word);
  const auto index = std::make_shared<const Index>(input, &pool);
  return {index, &index->view()};
}

Layers partsIn(const Snapshot& snapshot) {
  Layers layers;
  for (const auto& segment : snapshot.segments) {
    if (segment->parts().size() > 0) layers.emplace_back(segment, &segment->parts());
  }
  return layers;
}

}  // namespace

Dataset::Dataset(const Snapshot& snapshot)
    : dictionary_(std::make_shared<Dictionary>(snapshot.terms(), snapshot.manifest.retiredTerms)),
      prefixes_(snapshot.manifest.prefixes),
      layers_(snapshot.segments.begin(), snapshot.segments.end()),
      triples_(partsIn(snapshot),
               snapshot.segments.empty() ? 0 : snapshot.segments.back()->terms().end()),
      storedLayers_(layers_.size()),
      keptRules_(std::make_shared<KeptRules>(snapshot.manifest.rules)) {
  if (keepsSaturation()) noteSaturated();
}

uint64_t Dataset::newRevision() {
  static std::atomic<uint64_t> latest = 0;
  return ++latest;
}

void Dataset::keep(KeptRules rules) {
  if (rules == *keptRules_) return;
  keptRules_ = std::make_shared<KeptRules>(std::move(rules));
  revision_ = newRevision();
  saturatedView_.reset();
  noteUnsaturated();
}

Dataset::Dataset(const Dataset& data, TermId defaultGraph, ShowsSaturated showsSaturated)
    : dictionary_(data.dictionary_),
      layers_(data.layers_),
      triples_(data.triples_),
      keptRules_(data.keptRules_),
      defaultGraph_(defaultGraph),
      showsSaturated_(std::move(showsSaturated)) {}

std::shared_ptr<const Dataset> Dataset::view(TermId defaultGraph,
                                             ShowsSaturated showsSaturated) const {
  return std::shared_ptr<const Dataset>(
      new Dataset(*this, defaultGraph, std::move(showsSaturated)));
}

std::shared_ptr<const Dataset> Dataset::saturatedView() const {
  const std::lock_guard lock(derivedMutex_);
  if (saturatedView_) return saturatedView_;
  const bool hasHelpers = keptRules_->kind == KeptRules::Kind::Owl2Rl;
  return saturatedView_ =
             view(TermId::Unbound, [hasHelpers, terms = dictionary_](TermId predicate) {
               return !hasHelpers || !onlyServesOwlRules(terms->text(predicate));
             });
}

std::shared_ptr<Dataset> Dataset::viewForRules(TermId defaultGraph, Layers layers,
                                               Holds shown) const {
  ShowsSaturated showsSaturated;
  if (shown == Holds::Saturated) showsSaturated = [](TermId /*predicate*/) { return true; };
  std::shared_ptr<Dataset> view(new Dataset(*this, defaultGraph, std::move(showsSaturated)));
  view->layers_ = std::move(layers);
  view->isForRules_ = true;
  return view;
}

std::shared_ptr<Dataset> Dataset::successor(Terms terms) const {
  std::shared_ptr<Dataset> next(new Dataset(*this, defaultGraph_, showsSaturated_));
  if (terms == Terms::Copied) next->dictionary_ = std::make_shared<Dictionary>(dictionary_->copy());
  next->prefixes_ = prefixes_;
  next->storedLayers_ = storedLayers_;
  next->lastSaturation_ = lastSaturation_;
  return next;
}

Changes Dataset::read(const std::vector<DataFile>& files, ThreadPool& pool,
                      const ReadObserver& observer) {
  const Spilling spilling;
  Changes changes;
  Collector collector(*dictionary_, changes, prefixes_);
  readFiles(files, collector, pool, observer);
  for (const DataFile& file : files) {
    // A graph that was given a name exists even if its file is empty.
    if (file.graph) changes.createGraph(dictionary_->intern(file.graph->text()));
  }
  prefixes_ = std::move(collector.prefixes);
  return changes;
}

std::shared_ptr<const Layer> Dataset::apply(Changes changes, ThreadPool& pool) {
  const Spilling spilling;
  changes.createFilledGraphs();
  changes.trimTo(layers_);
  if (changes.rows() == 0) return nullptr;
  const size_t kept = std::max(storedLayers_, layersToKeep(layers_, changes.rows()));
  std::shared_ptr<const Layer> layer = layerInMemory(std::move(changes), pool);
  layers_.push_back(layer);
  if (lastSaturation_) lastSaturation_->since.push_back(layer);
  revision_ = newRevision();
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

std::optional<PartitionRange> Dataset::rangeOf(const TripleSelection& selection) const {
  constexpr TermId kLeastTerm{1};
  PartitionRange range{{defaultGraph_, kLeastTerm}, {defaultGraph_, kBeyondTerms}};
  auto& [first, last, predicate, end, isStated, isOfParts] = range;
  if (selection.graph && selection.graph->text() == kPartsGraphText) {
    if (!selection.predicate) return std::nullopt;
    isOfParts = true;
    first = last =
        keyOfPart(std::ranges::find(kPartTexts, selection.predicate->text()) - kPartTexts.begin());
  } else if (selection.graph && selection.graph->text() == kStatedGraphText) {
    isStated = true;
  } else if (selection.graph) {
    first.graph = last.graph = dictionary_->find(selection.graph->text());
    if (first.graph == TermId::Unbound) return std::nullopt;
  } else if (selection.inNamedGraphs) {
    first.graph = kLeastTerm;
    last.graph = kBeyondTerms;
  }
  if (selection.predicate && !isOfParts) {
    predicate = first.predicate = last.predicate = dictionary_->find(selection.predicate->text());
    if (predicate == TermId::Unbound) return std::nullopt;
  }
  end = fixedEndOf(selection, *dictionary_);
  if (end && end->term == TermId::Unbound) return std::nullopt;
  return range;
}

bool Dataset::forEachPartition(PartitionRange range, const PartitionVisitor& visit) const {
  if (range.isOfParts) return rt::forEachPartition(triples_.layersFor(*dictionary_), range, visit);
  const bool showsSaturated = showsSaturated_ && !range.isStated;
  const auto isShown = [&](const Partition& partition) {
    if (partition.rows() == 0) return false;
    if (!showsSaturated || !showsSaturated_(partition.predicate))
      return partition.holds == Holds::Stated;
    return partition.holds == Holds::Saturated ||
           partitionAt({partition.graph, partition.predicate, Holds::Saturated}).rows() == 0;
  };
  const auto visitAll = [&](Holds holds) {
    range.first.holds = range.last.holds = holds;
    return rt::forEachPartition(layers_, range, [&](const Partition& partition) {
      return !isShown(partition) || visit(partition);
    });
  };
  return visitAll(Holds::Stated) && (!showsSaturated || visitAll(Holds::Saturated));
}

std::vector<Partition> Dataset::partitionsOf(const TripleSelection& selection) const {
  std::vector<Partition> partitions;
  if (const std::optional<PartitionRange> range = rangeOf(selection)) {
    forEachPartition(*range, [&](const Partition& partition) {
      partitions.push_back(partition);
      return true;
    });
  }
  const auto place = [](const Partition& each) { return std::pair(each.graph, each.predicate); };
  if (showsSaturated_) std::ranges::sort(partitions, {}, place);
  return partitions;
}

Partition Dataset::partitionAt(PartitionKey key) const {
  std::vector<Partition> found = partitionsBetween(layers_, key, key);
  return found.empty() ? Partition{key.graph, key.predicate, {}, key.holds}
                       : std::move(found.front());
}

std::optional<Partition> Dataset::partitionInPlaceOfIndex(const resource::Triples& wanted) const {
  if (!wanted.isReadSparsely) return std::nullopt;
  // Generated code tests the ends itself.
  TripleSelection selection = wanted.selection;
  selection.subject = selection.object = std::nullopt;
  std::vector<Partition> found = partitionsOf(selection);
  if (found.empty()) return std::nullopt;
  const std::vector<Piece>& pieces = found.front().pieces;
  if (pieces.size() == 1 && pieces.front().by(sideOf(wanted.order.front())).seemsChecked() &&
      !wanted.selection.subject && !wanted.selection.object)
    return std::nullopt;
  const std::lock_guard lock(derivedMutex_);
  if (derived_.contains({wanted.selection, wanted.order})) return std::nullopt;
  return std::move(found.front());
}

std::shared_ptr<const IndexView> Dataset::index(const resource::Triples& wanted,
                                                ThreadPool& pool) const {
  const TripleSelection& selection = wanted.selection;
  const std::optional<FixedEnd> fixed = fixedEndOf(selection, *dictionary_);
  // With its graph and predicate given, the selection has at most one partition.
  const std::vector<Partition> partitions =
      wanted.order.size() == 2 ? partitionsOf(selection) : std::vector<Partition>();
  if (!partitions.empty() && partitions.front().pieces.size() == 1) {
    const Partition& only = partitions.front();
    const Adjacency& own = only.pieces.front().by(sideOf(wanted.order.front()));
    const bool isCheaperWhole =
        !fixed || own.file == nullptr ||
        only.rowsWith(fixed->side, fixed->term) * kCheckedRowsPerSortedRow > only.rows();
    if (isCheaperWhole) return std::make_shared<const IndexView>(own.whole(pool));
  }
  if (fixed) return sortTriples(*this, wanted, fixed, pool);

  const std::lock_guard lock(derivedMutex_);
  std::shared_ptr<const IndexView>& kept = derived_[{selection, wanted.order}];
  if (!kept) kept = sortTriples(*this, wanted, std::nullopt, pool);
  // Queries for what the data lacks must not pile up here.
  return kept->rows > 0 ? kept : derived_.extract({selection, wanted.order}).mapped();
}

}  // namespace trivium::rt
