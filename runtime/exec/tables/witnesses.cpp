#include "runtime/exec/tables/witnesses.h"

#include <algorithm>
#include <array>

#include "runtime/exec/execution.h"
#include "runtime/exec/lanes/condensation.h"
#include "runtime/exec/rows/row_set.h"
#include "runtime/exec/tables/fold.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kRowsBetweenChecks = 1 << 16;

/// Numbers the nodes densely, so that they can stand in for terms.
class NodeNumbers {
 public:
  NodeNumbers(uint32_t width, Execution& execution)
      : width_(width), execution_(execution), known_(width + 1, width + 1), node_(width + 1) {}

  /// The rows start with a node. Adds for each that of the node that ends in the term in `column`.
  void add(ColumnSpan table, uint32_t column, uint32_t layer, std::vector<uint32_t>& numbers) {
    while (width_ == 1 && byTerm_.size() <= layer)
      byTerm_.emplace_back(execution_.terms().size() + 1, Density::Sparse);
    node_.back() = layer;
    numbers.reserve(numbers.size() + table.count);
    for (uint64_t at = 0; at < table.count; ++at) {
      if (at % kRowsBetweenChecks == 0) execution_.control().throwIfCancelled();
      const auto last = table.at<uint32_t>(column, at);
      numbers.push_back(width_ == 1 ? ofTerm(last, layer) : ofRow(table.from(at), last));
    }
  }
  uint32_t size() const { return width_ == 1 ? narrow_.size() : known_.size(); }
  /// Its terms, and then its layer.
  const uint32_t* node(uint32_t number) const {
    return width_ == 1 ? narrow_[number].data() : known_.row(number);
  }

 private:
  uint32_t ofTerm(uint32_t term, uint32_t layer) {
    uint32_t& known = byTerm_[layer][term];
    if (known == 0) {
      narrow_.push_back({term, layer});
      known = narrow_.size();
    }
    return known - 1;
  }
  uint32_t ofRow(ColumnSpan front, uint32_t last) {
    for (uint32_t column = 0; column + 1 < width_; ++column)
      node_[column] = front.at<uint32_t>(column, 0);
    node_[width_ - 1] = last;
    const uint32_t* found = known_.insert(node_.data(), hashWords(node_.data(), width_ + 1)).first;
    return (found - known_.row(0)) / (width_ + 1);
  }

  uint32_t width_;
  Execution& execution_;
  /// For nodes of one term: their numbers plus one, by layer and term; and the reverse.
  std::vector<Array<uint32_t>> byTerm_;
  std::vector<std::array<uint32_t, 2>> narrow_;
  /// For wider ones.
  RowSet known_;
  std::vector<uint32_t> node_;
};

Condensation condensed(uint32_t nodes, const std::vector<uint32_t>& sources,
                       const std::vector<uint32_t>& targets) {
  std::vector<uint64_t> next(nodes);
  for (const uint32_t source : sources) ++next[source];
  std::vector<TermId> steps(2 * uint64_t{nodes} + sources.size(), kEndOfTerms);
  uint64_t start = 0;
  for (uint32_t node = 0; node < nodes; ++node) {
    steps[start] = TermId{node};
    start += 2 + std::exchange(next[node], start + 1);
  }
  for (size_t edge = 0; edge < sources.size(); ++edge)
    steps[next[sources[edge]]++] = TermId{targets[edge]};
  Condensation graph;
  graph.add(steps, nodes);
  return graph;
}

/// For each component, its best candidates so far: the best first, and no node twice.
class Shortlists {
 public:
  struct Entry {
    uint32_t node;
    Value value;
  };

  Shortlists(const resource::Witnesses& spec, uint32_t components, Evaluator& evaluator)
      : spec_(spec),
        folder_(evaluator),
        sizes_(components),
        entries_(uint64_t{components} * spec.count) {}

  std::span<const Entry> of(uint32_t component) const {
    return {entries_.data() + uint64_t{component} * spec_.count, sizes_[component]};
  }

  void clear(uint32_t component) { sizes_[component] = 0; }

  void offerAll(uint32_t component, std::span<const uint32_t> others) {
    for (const uint32_t other : others) {
      for (const Entry& entry : of(other)) offer(component, entry);
    }
  }

  void offer(uint32_t component, Entry offered) {
    Entry* list = entries_.data() + uint64_t{component} * spec_.count;
    uint32_t& size = sizes_[component];
    Entry* place = std::ranges::find(list, list + size, offered.node, &Entry::node);
    if (place == list + size && size < spec_.count) {
      ++size;
    } else {
      place = std::min(place, list + size - 1);
      if (!isBetter(offered, *place)) return;
    }
    for (; place != list && isBetter(offered, place[-1]); --place) *place = place[-1];
    *place = offered;
  }

 private:
  bool isBetter(const Entry& one, const Entry& other) {
    return spec_.best && folder_.replaces(*spec_.best, other.value, one.value);
  }

  const resource::Witnesses& spec_;
  Folder folder_;
  std::vector<uint32_t> sizes_;
  std::vector<Entry> entries_;
};

}  // namespace

uint64_t WitnessesState::finish() {
  NodeNumbers numbers(nodeWidth_, execution_);
  std::vector<uint32_t> sources, targets, offered;
  for (const auto& [table, fromLayer, toLayer] : spec_.edges) {
    numbers.add(execution_.tableOf(table), nodeWidth_ - 1, fromLayer, sources);
    numbers.add(execution_.tableOf(table), nodeWidth_, toLayer, targets);
  }
  const auto isListed = [&](uint32_t node) { return numbers.node(node)[nodeWidth_] == 0; };
  const ColumnSpan candidates =
      spec_.candidates ? execution_.tableOf(*spec_.candidates) : ColumnSpan();
  if (spec_.candidates) {
    numbers.add(candidates, nodeWidth_ - 1, 0, offered);
  } else {
    for (uint32_t node = 0; node < numbers.size(); ++node) {
      if (isListed(node)) offered.push_back(node);
    }
  }
  const Condensation graph = condensed(numbers.size(), sources, targets);
  const auto componentOf = [&](uint32_t node) { return graph.componentOf(TermId{node}); };
  std::vector<bool> hasLoop(numbers.size());
  for (size_t edge = 0; edge < sources.size(); ++edge) {
    if (sources[edge] == targets[edge]) hasLoop[sources[edge]] = true;
  }

  using enum resource::Witnesses::Scope;
  const uint32_t spare = graph.components();
  Shortlists best(spec_, spare + 1, execution_.evaluator(0));
  for (size_t at = 0; at < offered.size(); ++at) {
    execution_.control().throwIfCancelled();
    const Value value = spec_.best ? candidates.at<Value>(nodeWidth_, at) : Value();
    best.offer(componentOf(offered[at]), {offered[at], value});
  }
  for (uint32_t component = 0; spec_.scope != Cycle && component < spare; ++component) {
    execution_.control().throwIfCancelled();
    best.offerAll(component, graph.successorsOf(component));
  }

  rows_.resize(0);
  std::vector<uint32_t> row(nodeWidth_ + 1);
  for (uint32_t node = 0; node < numbers.size(); ++node) {
    if (!isListed(node)) continue;
    uint32_t list = componentOf(node);
    if (spec_.scope != AnySteps && !hasLoop[node] && graph.membersOf(list).size() == 1) {
      best.clear(spare);
      if (spec_.scope == SomeSteps) best.offerAll(spare, graph.successorsOf(list));
      list = spare;
    }
    for (const Shortlists::Entry& entry : best.of(list)) {
      *std::copy_n(numbers.node(node), nodeWidth_, row.begin()) =
          numbers.node(entry.node)[nodeWidth_ - 1];
      rows_.appendPacked(row.data());
    }
  }
  view_ = rows_.span();
  return 0;
}

}  // namespace trivium::rt
