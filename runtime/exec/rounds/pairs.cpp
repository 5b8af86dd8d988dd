#include "runtime/exec/rounds/pairs.h"

#include "runtime/exec/execution.h"
#include "runtime/exec/rounds/term_list.h"
#include "runtime/exec/rows/deal.h"

namespace trivium::rt {
namespace {

/// A thread numbers so many lists at once, so that its own lie together.
constexpr uint32_t kListsPerClaim = 64;
constexpr size_t kWordsAhead = 128;
/// Each thread swaps about so many rows before they are dealt.
constexpr uint64_t kRowsSwappedAtOnce = 1 << 15;

/// Of the lists of `view` from the one that is `next`, `step` at a time.
void swapSome(const PairsView& view, bool onlyNew, std::atomic<uint64_t>& next, uint64_t step,
              Pairs& swapped) {
  swapped.truncate(0);
  while (swapped.size() < kRowsSwappedAtOnce && next < view.filledCount) {
    const uint64_t first = next.fetch_add(step);
    for (uint64_t at = first; at < std::min<uint64_t>(first + step, view.filledCount); ++at) {
      const TermList& from = view.lists[view.filled[at]];
      const auto keys = std::span(from.terms, from.count).subspan(onlyNew ? from.old : 0);
      std::ranges::transform(keys, swapped.extend(keys.size()),
                             [value = from.key](TermId key) { return Pair{key, value}; });
    }
  }
}

}  // namespace

TermLists::TermLists(unsigned threads) : owners_(threads) { endRound(); }

uint64_t TermLists::bytes() const {
  uint64_t words = 0;
  for (const uint32_t number : filled_)
    words += 2 + lists_[number].capacity + lists_[number].tableWords;
  return words * sizeof(uint32_t) + listCount_ * sizeof(TermList);
}

void TermLists::beginRound(uint32_t keyLimit, uint64_t added) {
  for (const uint32_t number : gainers_) lists_[number].old = lists_[number].count;
  gainers_.clear();
  numbers_.grow(keyLimit);
  const size_t needed =
      listCount_ + std::min<uint64_t>(added, keyLimit) + kListsPerClaim * owners_.size();
  if (needed > lists_.size()) lists_.grow(std::max(needed, 2 * lists_.size()));
}

inline TermList& TermLists::listOf(TermId key, unsigned thread) {
  uint32_t& number = numbers_[key];
  if (number == 0) {
    Owner& owner = owners_[thread];
    if (owner.next == owner.end) {
      owner.next = listCount_.fetch_add(kListsPerClaim);
      owner.end = owner.next + kListsPerClaim;
    }
    number = owner.next++;
    lists_[number].key = key;
  }
  return lists_[number];
}

void TermLists::tally(unsigned thread) {
  Owner& owner = owners_[thread];
  for (const uint32_t number : owner.gainers) {
    if (lists_[number].old == 0) owner.newcomers.push_back(number);
    owner.gained += lists_[number].count - lists_[number].old;
  }
}

uint64_t TermLists::endRound() {
  uint64_t gained = 0;
  for (Owner& owner : owners_) {
    gained += std::exchange(owner.gained, 0);
    filled_.insert(filled_.end(), owner.newcomers.begin(), owner.newcomers.end());
    gainers_.insert(gainers_.end(), owner.gainers.begin(), owner.gainers.end());
    owner.newcomers.clear();
    owner.gainers.clear();
  }
  const auto viewOf = [&](const std::vector<uint32_t>& filled) {
    return PairsView{numbers_.data(), lists_.data(), filled.data(),
                     static_cast<uint32_t>(numbers_.size()), static_cast<uint32_t>(filled.size())};
  };
  all_ = viewOf(filled_);
  gains_ = viewOf(gainers_);
  return gained;
}

void TermLists::clear() {
  releaseAll();
  for (const uint32_t number : filled_) numbers_[lists_[number].key] = 0;
  lists_ = Array<TermList>(1, Density::Sparse);
  listCount_ = 1;
  filled_ = gainers_ = {};
  for (Owner& owner : owners_) owner = {};
  endRound();
}

void TermLists::releaseAll() {
  for (uint32_t number = 1; number < listCount_; ++number) release(lists_[number]);
}

PairsState::PairsState(Execution& execution)
    : execution_(execution), lists_(execution.threads()), proposers_(execution.threads()) {}

void PairsState::makeRoom(unsigned thread) {
  proposers_[thread].marks.makeRoom(execution_.terms().size());
}

void PairsState::propose(unsigned thread, TermId key, uint32_t marked) {
  Proposer& own = proposers_[thread];
  own.marks.view()->count = marked;
  const TermList& known = lists_.find(key);
  if (own.endWord > 0) own.markUnited(known);
  if (!std::exchange(own.hasProposed, true)) own.byOwner.resize(proposers_.size());
  Proposals& proposals = own.byOwner[ownerOf(key, own.byOwner.size())];
  proposals.close(key, moveMissing(own.marks, known, proposals.open(own.marks.terms().size())));
  if (proposals.mayHoldManyRepeats()) proposals.dropRepeats(own.marks);
}

void PairsState::unite(unsigned thread, const TermList& list) {
  Proposer& own = proposers_[thread];
  const uint32_t words = list.tableWords;
  own.firstWord = std::min(own.firstWord, list.firstWord);
  own.endWord = std::max(own.endWord, list.firstWord + words);
  if (own.endWord > own.united.size()) own.united.grow(size_t{2} * own.endWord);
  uint32_t* __restrict into = own.united.data() + list.firstWord;
  const uint32_t* __restrict from = list.table;
  for (uint32_t word = 0; word < words; ++word) into[word] |= from[word];
  ++own.unions;
}

void PairsState::Proposer::markUnited(const TermList& known) {
  if (hasBitmap(known)) {
    const uint32_t end = std::min(endWord, known.firstWord + known.tableWords);
    for (uint32_t word = std::max(firstWord, known.firstWord); word < end; ++word)
      united[word] &= ~known.table[word - known.firstWord];
  }
  for (uint32_t word = firstWord; word < endWord; ++word) {
    if (united[word] == 0) continue;
    std::array<TermId, 32> terms{};
    size_t count = 0;
    forEachBit(std::exchange(united[word], 0),
               [&](uint32_t bit) { terms[count++] = TermId{32 * word + bit}; });
    marks.insertAll({terms.data(), count});
  }
  firstWord = ~0U;
  endWord = 0;
}

uint64_t PairsState::finish() {
  uint64_t words = 0;
  active_.clear();
  for (Proposer& proposer : proposers_) {
    if (!std::exchange(proposer.hasProposed, false)) continue;
    active_.push_back(&proposer);
    for (const Proposals& proposals : proposer.byOwner) words += proposals.words();
  }
  proposedBytes_ = words * sizeof(uint32_t);
  lists_.beginRound(execution_.terms().size(), words / (Run::kHeaderWords + 1));
  if (words < kFewestRowsForOwners) {
    addProposals(0, 1);
  } else {
    execution_.pool().onEveryThread(
        [&](unsigned thread) { addProposals(thread, proposers_.size()); });
  }
  return lists_.endRound();
}

void PairsState::addProposals(unsigned thread, unsigned threads) {
  for (Proposer* proposer : active_) {
    for (size_t owner = thread; owner < proposer->byOwner.size(); owner += threads) {
      Proposals& proposals = proposer->byOwner[owner];
      proposals.forEachRun([&](Run run) {
        __builtin_prefetch(run.words() + kWordsAhead);
        TermList& list = lists_.listOf(run.key(), thread);
        if (!list.lastRun) lists_.noteGain(list, thread);
        run.setPrevious(std::exchange(list.lastRun, run.words()));
      });
      proposals.clear();
    }
  }

  // No run holds a term that its list had, but two runs may hold the same.
  makeRoom(thread);
  TermMarks& marks = proposers_[thread].marks;
  lists_.forEachGainer(thread, [&](TermList& list) {
    const Run last(std::exchange(list.lastRun, nullptr));
    if (last.previous()) {
      for (TermId* run = last.words(); run; run = Run(run).previous())
        marks.insertAll(Run(run).terms());
    }
    const std::span<const TermId> added = last.previous() ? marks.terms() : last.terms();
    std::ranges::copy(added, extend(list, added.size()));
    marks.clear();
    updateTable(list);
  });
  lists_.tally(thread);
}

std::map<std::string, uint64_t> PairsState::events() const {
  std::map<std::string, uint64_t> counts;
  for (const uint32_t number : std::span(lists_.all().filled, lists_.all().filledCount)) {
    const TermList& list = lists_.all().lists[number];
    ++counts[hasBitmap(list) ? "sets as bitmaps"
             : list.table    ? "sets as hash tables"
                             : "sets as arrays"];
  }
  for (const Proposer& proposer : proposers_) {
    if (proposer.unions > 0) counts["unions of bitmaps"] += proposer.unions;
  }
  return counts;
}

void TermLists::addSwapped(const TermLists& original, bool onlyNew, uint64_t rows,
                           Execution& execution) {
  const PairsView& view = onlyNew ? original.gains() : original.all();
  beginRound(execution.terms().size(), rows);
  ThreadPool& pool = execution.pool();
  const bool isShared = rows >= kFewestRowsForOwners;
  std::vector<PerThread<Pairs>> swapped(isShared ? pool.size() : 1);
  std::vector<uint64_t> sizes(swapped.size());
  const uint64_t step = 1 + kFewestRowsForOwners * view.filledCount / (rows + 1) / swapped.size();
  for (std::atomic<uint64_t> next = 0; next < view.filledCount;) {
    pool.forEach(swapped.size(), true, [&](size_t part) {
      swapSome(view, onlyNew, next, step, swapped[part]);
      sizes[part] = swapped[part].size();
    });
    const Deal deal(pool, isShared, sizes,
                    [&](size_t part, uint64_t at) { return hashForOwner(swapped[part][at].key); });
    deal.onOwners([&](unsigned thread) {
      std::array<Pair, kItemsDealtAtOnce> batch{};
      deal.forOwn(thread, [&](size_t part, std::span<uint64_t> numbers) {
        for (size_t i = 0; i < numbers.size(); ++i) batch[i] = swapped[part][numbers[i]];
        append({batch.data(), numbers.size()}, thread);
      });
      if (next >= view.filledCount) tally(thread);
    });
  }
  endRound();
}

void TermLists::append(std::span<const Pair> rows, unsigned thread) {
  // The rows go to lists all over memory, so their places are fetched before any is used.
  for (const Pair row : rows) __builtin_prefetch(&listOf(row.key, thread));
  for (const Pair row : rows) {
    const TermList& list = listOf(row.key, thread);
    __builtin_prefetch(list.terms + list.count);
  }
  for (const Pair row : rows) {
    TermList& list = listOf(row.key, thread);
    if (list.count == list.old) noteGain(list, thread);
    *(list.count < list.capacity ? list.terms + list.count++ : extend(list, 1)) = row.value;
  }
}

}  // namespace trivium::rt
