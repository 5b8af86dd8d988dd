#include "runtime/exec/tables/term_ranks.h"

#include <algorithm>

#include "runtime/exec/execution.h"

namespace trivium::rt {
namespace {

struct Item {
  /// Eight bytes of the text, the first one highest.
  uint64_t key;
  TermId term;
};

/// Sorts by eight bytes at a time, so that comparisons never leave the array.
void sortByText(std::span<Item> all, const Dictionary& dictionary, const RunControl& control) {
  struct Tie {
    std::span<Item> items;
    size_t equalBytes;
  };
  for (std::vector<Tie> ties = {{all, 0}}; !ties.empty();) {
    control.throwIfCancelled();
    const auto [items, equalBytes] = ties.back();
    ties.pop_back();
    for (Item& item : items) {
      const std::string_view text = TermView(dictionary.text(item.term)).escapedContent();
      item.key = 0;
      for (size_t at = equalBytes; at < equalBytes + sizeof item.key; ++at)
        item.key = item.key << 8 | (at < text.size() ? static_cast<uint8_t>(text[at]) : 0);
    }
    if (!std::ranges::is_sorted(items, {}, &Item::key)) std::ranges::sort(items, {}, &Item::key);
    for (auto first = items.begin(); first != items.end();) {
      const auto last = std::find_if(first, items.end(),
                                     [&](const Item& each) { return each.key != first->key; });
      if (last - first > 1 && first->key != 0)
        ties.push_back({{first, last}, equalBytes + sizeof(uint64_t)});
      first = last;
    }
  }
}

}  // namespace

void TermRanks::noteComparison(Worker& worker, uint64_t times) {
  const uint64_t terms = worker.execution.terms().data().size();
  worker.comparisonsOfTexts += times;
  if (worker.comparisonsOfTexts * worker.execution.threads() * 4 < terms) return;
  if (!isClaimed_.load(std::memory_order_relaxed) && !isClaimed_.exchange(true)) rank(worker);
  const std::span<const uint32_t> ranks = soFar();
  worker.frame.ranks = ranks.data();
  worker.frame.rankedTerms = ranks.size();
}

std::optional<bool> TermRanks::isLess(Value one, Value other, Worker& worker) {
  if (!isNode(one.tag.kind)) return std::nullopt;
  noteComparison(worker);
  const uint32_t first = rankOf(one.term), second = rankOf(other.term);
  if (first == 0 || second == 0 || first == second) return std::nullopt;
  return first < second;
}

void TermRanks::rank(Worker& worker) {
  const Dictionary& dictionary = worker.execution.terms().data();
  ranks_.grow(dictionary.size());
  const Array<Item> items(dictionary.size());
  uint32_t ranked = 0;
  for (const Kind kind : {Kind::Blank, Kind::Iri}) {
    size_t count = 0;
    for (uint32_t id = 1; id < dictionary.size(); ++id) {
      const TermId term{id};
      // An escape does not sort as the character that it stands for.
      if (dictionary.value(term).tag.kind == kind &&
          dictionary.text(term).find('\\') == std::string_view::npos)
        items[count++].term = term;
    }
    sortByText({items.data(), count}, dictionary, worker.execution.control());
    for (const Item& item : std::span(items.data(), count)) ranks_[item.term] = ++ranked;
  }
  isReady_.store(true, std::memory_order_release);
}

}  // namespace trivium::rt
