#include "runtime/exec/tables/groups.h"

#include "runtime/exec/execution.h"
#include "runtime/exec/rows/deal.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kFewestGroupsForThreads = 1 << 13;

}  // namespace

GroupsState::GroupsState(const resource::Groups& spec, const Layout& layout, Execution& execution)
    : spec_(spec),
      layout_(layout),
      execution_(execution),
      array_(spec.array ? &static_cast<GroupArrayState&>(execution.state(*spec.array)) : nullptr),
      keyColumns_(layout.size() - spec.accumulators.size()),
      keyWidth_(wordsOf(layout, keyColumns_)),
      width_(wordsOf(layout)),
      keys_(execution.threads()),
      rows_(layout),
      view_(rows_.span()) {
  for (size_t column = 0; column < keyColumns_; ++column) {
    if (layout[column] == Type::Value) valueKeys_.push_back(wordsOf(layout, column));
  }
  for (unsigned thread = 0; thread < execution.threads(); ++thread) {
    runs_.emplace_back(keyWidth_, width_, valueKeys_);
    pending_.emplace_back(keyWidth_, width_);
    folders_.emplace_back(execution.evaluator(thread));
  }
  startAfresh();
}

void GroupsState::startAfresh() {
  for (RowSet& groups : pending_) groups = RowSet(keyWidth_, width_);
  if (keyColumns_ > 0) return;
  std::vector<uint32_t> initial(width_);
  for (size_t i = 0; i < spec_.accumulators.size(); ++i) {
    uint32_t* state = &initial[wordsOf(layout_, i)];
    if (layout_[i] == Type::Path) setCell(state, kNoPath);
    if (spec_.accumulators[i].reducer == Reducer::Sum)
      setCell(state, Value{.tag = {Kind::Integer}});
  }
  for (RowSet& groups : pending_) groups.insert(initial.data(), 0);
}

void GroupsState::makeRoom(unsigned thread) {
  const Spilling spilling;
  RowSet& groups = pending_[thread];
  // The other threads are likely to ask for as much.
  const uint64_t wanted = (2 * groups.bytes() + keys_.bytesOf(thread)) * pending_.size();
  if (groups.size() >= shortestRun() && !hasRoomFor(wanted)) {
    endRun(thread);
    return groups.clear();
  }
  groups.grow();
  if (array_) array_->offer(thread, groups.view()->capacity);
}

void GroupsState::endRun(unsigned thread) {
  runs_[thread].add(pending_[thread]);
  keys_.startRun(thread);
}

void GroupsState::finishRuns() {
  ThreadPool& pool = execution_.pool();
  pool.forEach(pending_.size(), true, [&](size_t thread) { endRun(thread); });
  startAfresh();
  keys_.unite(pool);
  rows_.resize(0);
  std::atomic<size_t> nextPart = 0;
  std::mutex appending;
  pool.onEveryThread([&](unsigned thread) {
    for (size_t part = nextPart++; part < GroupRuns::kParts; part = nextPart++) {
      execution_.control().throwIfCancelled();
      const ColumnList rows = mergeRuns(part, thread);
      const std::lock_guard lock(appending);
      rows_.append(rows.span());
    }
  });
}

ColumnList GroupsState::mergeRuns(size_t part, unsigned thread) {
  RowSet merged(keyWidth_, width_);
  TextKeys::Originals originals;
  std::vector<uint32_t> row(width_);
  for (GroupRuns& runs : runs_) {
    runs.forEachRun(part, [&](const uint32_t* groups, uint64_t count) {
      for (; count > 0; --count, groups += width_) {
        std::copy_n(groups, width_, row.begin());
        for (const uint32_t word : valueKeys_)
          setCell(&row[word], originals.of(cellAt<Value>(&row[word])));
        const auto [known, isNew] = merged.insert(row.data(), hashWords(row.data(), keyWidth_));
        if (!isNew) merge(known + keyWidth_, groups + keyWidth_, thread);
      }
    });
  }
  return completed(merged, thread);
}

uint64_t GroupsState::finish() {
  const Spilling spilling;
  const bool hasRuns =
      std::ranges::any_of(runs_, [](const GroupRuns& each) { return each.size() > 0; });
  if (!hasRuns) uniteKeys();
  if (array_ && array_->isInUse()) {
    finishInArray();
  } else if (hasRuns) {
    finishRuns();
  } else {
    finishInTables();
  }
  for (GroupRuns& runs : runs_) runs.clear();
  for (Folder& folder : folders_) folder.forget();
  view_ = rows_.span();
  return 0;
}

void GroupsState::uniteKeys() {
  if (valueKeys_.empty()) return;
  keys_.unite(execution_.pool());
  // The first thread's keys stay as they are, and so its hash table stays of use.
  const bool areMany = pending_.back().size() >= kFewestGroupsForThreads;
  execution_.pool().forEach(pending_.size() - 1, areMany, [&](size_t helper) {
    const RowSet& groups = pending_[helper + 1];
    for (const uint32_t word : valueKeys_) {
      for (uint32_t number = 0; number < groups.size(); ++number) {
        uint32_t* cell = groups.row(number) + word;
        setCell(cell, TextKeys::united(cellAt<Value>(cell)));
      }
    }
  });
}

void GroupsState::finishInArray() {
  const auto merging = std::bind_front(&GroupsState::merge, this);
  for (const RowSet& groups : pending_) array_->add({groups.row(0), groups.size()}, merging);
  for (GroupRuns& runs : runs_) {
    for (size_t part = 0; part < GroupRuns::kParts; ++part)
      runs.forEachRun(part, [&](const uint32_t* groups, uint64_t count) {
        array_->add({groups, count}, merging);
      });
  }
  startAfresh();
  array_->drainInto(rows_, merging, std::bind_front(&GroupsState::complete, this));
}

void GroupsState::reset() {
  rows_.release();
  view_ = rows_.span();
}

void GroupsState::finishInTables() {
  std::vector<uint64_t> sizes(pending_.size());
  std::ranges::transform(pending_, sizes.begin(), &RowSet::size);
  const bool isShared = std::reduce(sizes.begin() + 1, sizes.end()) >= kFewestGroupsForThreads;
  // A thread that works alone merges the others into its own table.
  if (!isShared) sizes.front() = 0;
  const auto hashOf = [&](size_t part, uint64_t number) {
    return hashWords(pending_[part].row(number), keyWidth_);
  };
  const Deal deal(execution_.pool(), isShared, sizes, hashOf);
  std::vector<ColumnList> parts;
  std::generate_n(std::back_inserter(parts), deal.owners(), [&] { return ColumnList(layout_); });
  deal.onOwners([&](unsigned thread) {
    RowSet share(keyWidth_, width_);
    RowSet& merged = isShared ? share : pending_.front();
    if (isShared) share.reserve(std::ranges::max(sizes) / deal.owners());
    std::array<uint64_t, kItemsDealtAtOnce> hashes{};
    deal.forOwn(thread, [&](size_t part, std::span<uint64_t> numbers) {
      for (size_t i = 0; i < numbers.size(); ++i)
        merged.prefetch(hashes[i] = hashOf(part, numbers[i]));
      for (size_t i = 0; i < numbers.size(); ++i) {
        const uint32_t* row = pending_[part].row(numbers[i]);
        const auto [known, isNew] = merged.insert(row, hashes[i]);
        if (!isNew) merge(known + keyWidth_, row + keyWidth_, thread);
      }
    });
    parts[thread] = completed(merged, thread);
  });
  startAfresh();
  rows_ = std::move(parts.front());
  for (size_t part = 1; part < parts.size(); ++part)
    appendWith(execution_.pool(), rows_, parts[part].span());
}

ColumnList GroupsState::completed(const RowSet& merged, unsigned thread) {
  ColumnList rows(layout_);
  rows.resize(merged.size());
  for (uint32_t number = 0; number < merged.size(); ++number) {
    complete(merged.row(number) + keyWidth_, thread);
    rows.setPacked(number, merged.row(number));
  }
  return rows;
}

void GroupsState::merge(uint32_t* into, const uint32_t* from, unsigned thread) {
  for (size_t i = 0; i < spec_.accumulators.size(); ++i) {
    const Type type = layout_[keyColumns_ + i];
    if (type == Type::Integer) {
      setCell(into, cellAt<int64_t>(into) + cellAt<int64_t>(from));
    } else if (type == Type::Term) {
      *into = raw(pick(spec_.accumulators[i], TermId{*into}, TermId{*from}, thread));
    } else if (type == Type::Value) {
      setCell(into, folders_[thread].merge(spec_.accumulators[i], cellAt<Value>(into),
                                           cellAt<Value>(from)));
    } else if (cellAt<uint64_t>(from) != kNoPath) {
      const auto* path = cellAt<const PathCell*>(from);
      if (cellAt<uint64_t>(into) == kNoPath ||
          execution_.evaluator(thread).order(path, cellAt<const PathCell*>(into)) < 0) {
        setCell(into, path);
      }
    }
    into += wordsOf(type);
    from += wordsOf(type);
  }
}

TermId GroupsState::pick(const resource::Accumulator& accumulator, TermId known, TermId other,
                         unsigned thread) {
  if (known == other) return known;
  const std::span<const uint32_t> ranks = execution_.ranks().soFar();
  const auto rankOf = [&](TermId term) { return ranks[raw(term)]; };
  if (raw(std::max(known, other)) < ranks.size() && rankOf(known) != 0 && rankOf(other) != 0)
    return (rankOf(other) < rankOf(known)) == (accumulator.reducer == Reducer::Min) ? other : known;
  const QueryTerms& terms = execution_.terms();
  return folders_[thread].add(accumulator, terms.value(known), terms.value(other)).term;
}

void GroupsState::complete(uint32_t* row, unsigned thread) {
  for (size_t i = 0; i < spec_.accumulators.size(); ++i) {
    const Type type = layout_[keyColumns_ + i];
    if (type == Type::Value)
      setCell(row, folders_[thread].result(spec_.accumulators[i], cellAt<Value>(row)));
    if (type == Type::Path && cellAt<uint64_t>(row) == kNoPath) setCell(row, uint64_t{0});
    row += wordsOf(type);
  }
}

}  // namespace trivium::rt
