#include "runtime/exec/tables/groups.h"

#include "runtime/exec/execution.h"
#include "runtime/exec/rows/owners.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kFewestGroupsForThreads = 1 << 13;
constexpr uint32_t kGroupsFetchedAhead = 16;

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
  for (unsigned thread = 0; thread < execution.threads(); ++thread) {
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
  pending_[thread].grow();
  if (array_) array_->offer(thread, pending_[thread].view()->capacity);
}

uint64_t GroupsState::finish() {
  uint64_t byHelpers = 0;
  for (size_t thread = 1; thread < pending_.size(); ++thread) byHelpers += pending_[thread].size();
  uniteKeys();
  if (array_ && array_->isInUse()) {
    finishInArray();
  } else if (byHelpers >= kFewestGroupsForThreads) {
    std::vector<ColumnList> parts;
    parts.reserve(pending_.size());
    for (size_t part = 0; part < pending_.size(); ++part) parts.emplace_back(layout_);
    execution_.pool().onEveryThread(
        [&](unsigned thread) { parts[thread] = mergePart(thread, parts.size()); });
    startAfresh();
    rows_ = std::move(parts.front());
    for (size_t part = 1; part < parts.size(); ++part) rows_.append(parts[part].span());
  } else {
    rows_ = mergePart(0, 1);
    startAfresh();
  }
  for (Folder& folder : folders_) folder.forget();
  view_ = rows_.span();
  return 0;
}

void GroupsState::uniteKeys() {
  if (std::count(layout_.begin(), layout_.begin() + static_cast<ptrdiff_t>(keyColumns_),
                 Type::Value) == 0)
    return;
  keys_.unite(execution_.pool());
  // The first thread's keys stay as they are, and so its hash table stays of use.
  const bool areMany = pending_.back().size() >= kFewestGroupsForThreads;
  execution_.pool().forEach(pending_.size() - 1, areMany, [&](size_t helper) {
    const RowSet& groups = pending_[helper + 1];
    for (size_t column = 0; column < keyColumns_; ++column) {
      const uint32_t word = wordsOf(layout_, column);
      for (uint32_t number = 0; layout_[column] == Type::Value && number < groups.size();
           ++number) {
        uint32_t* cell = groups.row(number) + word;
        setCell(cell, TextKeys::united(cellAt<Value>(cell)));
      }
    }
  });
}

void GroupsState::finishInArray() {
  const auto merging = std::bind_front(&GroupsState::merge, this);
  for (const RowSet& groups : pending_) array_->add({groups.row(0), groups.size()}, merging);
  startAfresh();
  array_->drainInto(rows_, merging, std::bind_front(&GroupsState::complete, this));
}

void GroupsState::reset() {
  rows_.release();
  view_ = rows_.span();
}

ColumnList GroupsState::mergePart(unsigned part, unsigned parts) {
  RowSet share(keyWidth_, width_);
  RowSet& merged = parts == 1 ? pending_.front() : share;
  if (parts > 1)
    share.reserve(std::ranges::max_element(pending_, {}, &RowSet::size)->size() / parts);
  for (const RowSet& groups : pending_) {
    if (&groups == &merged) continue;
    for (uint32_t number = 0; number < groups.size(); ++number) {
      if (groups.size() - number > kGroupsFetchedAhead)
        merged.prefetch(hashWords(groups.row(number + kGroupsFetchedAhead), keyWidth_));
      const uint32_t* row = groups.row(number);
      const uint64_t hash = hashWords(row, keyWidth_);
      if (threadFor(hash, parts) != part) continue;
      const auto [known, isNew] = merged.insert(row, hash);
      if (!isNew) merge(known + keyWidth_, row + keyWidth_, part);
    }
  }
  ColumnList rows(layout_);
  rows.resize(merged.size());
  for (uint32_t number = 0; number < merged.size(); ++number) {
    complete(merged.row(number) + keyWidth_, part);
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
