#include "runtime/store/changes.h"

#include <algorithm>

#include "runtime/store/partition_search.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kRowsPerTask = 1 << 16;

template <class Test>
void removeIf(Pairs& pairs, const Test& test) {
  pairs.truncate(std::remove_if(pairs.begin(), pairs.end(), test) - pairs.begin());
}

class MemoryLayer final : public Layer {
 public:
  MemoryLayer(const std::vector<Draft>& drafts, ThreadPool& pool) : pieces_(drafts.size()) {
    forEachSortTask(drafts, pool, [&](const SortTask& task) {
      for (size_t at = task.begin; at < task.end; ++at) {
        pieces_[at].sides[static_cast<size_t>(task.side)] = drafts[at].sorted(task.side);
      }
    });
    for (size_t at = 0; at < drafts.size(); ++at) {
      pieces_[at].key = drafts[at].key;
      pieces_[at].removes = drafts[at].removes;
      weight_ += pieces_[at].sides[0]->view().rows;
    }
  }

  size_t size() const override { return pieces_.size(); }
  PartitionKey keyAt(size_t at) const override { return pieces_[at].key; }
  Piece pieceAt(size_t at) const override {
    const auto& [key, removes, sides, objects] = pieces_[at];
    return {key,
            removes,
            {Adjacency{sides[0]->view(), sides[0]->distinctKeys()},
             Adjacency{sides[1]->view(), sides[1]->distinctKeys()}},
            &pieces_[at].objects};
  }
  uint64_t weight() const override { return weight_; }

 private:
  struct OwnPiece {
    PartitionKey key;
    bool removes;
    std::array<std::optional<Index>, 2> sides;
    mutable Objects objects = Objects::Unknown;
  };

  std::vector<OwnPiece> pieces_;
  uint64_t weight_ = 0;
};

}  // namespace

void Changes::createFilledGraphs() {
  TermId last = TermId::Unbound;
  for (const auto& [key, change] : partitions_) {
    if (key.holds == Holds::Saturated) break;
    if (key.graph != last && !change.added.empty()) createGraph(last = key.graph);
  }
}

void Changes::trimTo(const Layers& layers) {
  for (auto& [key, change] : partitions_) {
    const std::vector<Partition> known = partitionsBetween(layers, key, key);
    if (known.empty()) {
      change.removed = {};
      continue;
    }
    const Partition& partition = known.front();
    // In order, the look-ups go through the index once instead of all over it.
    sortAsSet(change.added);
    sortAsSet(change.removed);
    const Pairs& added = change.added;
    removeIf(change.removed, [&](Pair pair) {
      return std::binary_search(added.begin(), added.end(), pair) || !partition.contains(pair);
    });
    removeIf(change.added, [&](Pair pair) { return partition.contains(pair); });
  }
}

Changes Changes::netOf(std::span<const std::shared_ptr<const Layer>> layers, ThreadPool& pool) {
  const std::vector<Partition> partitions = partitionsBetween(layers, kGraphList, kBeyondKeys);
  Changes changes;
  std::vector<Change*> places;
  places.reserve(partitions.size());
  for (const Partition& partition : partitions) places.push_back(&changes.of(partition.key()));
  uint64_t weight = 0;
  for (const auto& layer : layers) weight += layer->weight();
  pool.forEach(partitions.size(), weight > kRowsPerTask,
               [&](size_t at) { *places[at] = partitions[at].net(Side::Subject); });
  return changes;
}

uint64_t Changes::rows() const {
  uint64_t rows = 0;
  for (const auto& [key, change] : partitions_) rows += change.added.size() + change.removed.size();
  return rows;
}

Index Draft::sorted(Side side) const {
  const RowSpan rows = asRows(pairs);
  const uint32_t keyWord = side == Side::Subject ? 0 : 1;
  return {{{&rows, 1}, 2, {keyWord, 1 - keyWord}, true}, nullptr};
}

std::vector<Draft> draftsOf(Changes changes) {
  std::vector<Draft> drafts;
  for (auto& [key, change] : changes) {
    if (!change.added.empty()) drafts.push_back({key, false, std::move(change.added)});
    if (!change.removed.empty()) drafts.push_back({key, true, std::move(change.removed)});
  }
  return drafts;
}

void forEachSortTask(const std::vector<Draft>& drafts, ThreadPool& pool,
                     const std::function<void(const SortTask&)>& run) {
  std::vector<std::pair<uint64_t, SortTask>> tasks;
  uint64_t allRows = 0;
  for (size_t begin = 0, end = 0; begin < drafts.size(); begin = end) {
    uint64_t rows = 0;
    while (end < drafts.size() && rows < kRowsPerTask) rows += drafts[end++].pairs.size();
    for (const Side side : kSides) tasks.emplace_back(rows, SortTask{begin, end, side});
    allRows += rows;
  }
  // The largest first, so that the threads end together.
  std::ranges::sort(tasks, std::greater(), [](const auto& task) { return task.first; });
  pool.forEach(tasks.size(), allRows >= kRowsPerTask, [&](size_t at) { run(tasks[at].second); });
}

std::shared_ptr<const Layer> layerInMemory(Changes changes, ThreadPool& pool) {
  return std::make_shared<MemoryLayer>(draftsOf(std::move(changes)), pool);
}

}  // namespace trivium::rt
