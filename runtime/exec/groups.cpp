#include "runtime/exec/groups.h"

#include "runtime/exec/execution.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kFewestRowsForThreads = 1 << 13;

}  // namespace

GroupsState::GroupsState(const resource::Groups& spec, const Layout& layout, Execution& execution)
    : spec_(spec),
      layout_(layout),
      execution_(execution),
      keyColumns_(layout.size() - spec.accumulators.size()),
      keyWidth_(wordsOf(layout, keyColumns_)),
      width_(wordsOf(layout)),
      rows_(width_) {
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

uint64_t GroupsState::finish() {
  uint64_t byHelpers = 0;
  for (size_t thread = 1; thread < pending_.size(); ++thread) byHelpers += pending_[thread].size();
  if (byHelpers >= kFewestRowsForThreads) {
    std::vector<RowList> parts;
    parts.reserve(pending_.size());
    for (size_t part = 0; part < pending_.size(); ++part) parts.emplace_back(width_);
    execution_.pool().onEveryThread(
        [&](unsigned thread) { parts[thread] = mergePart(thread, parts.size()); });
    startAfresh();
    rows_ = std::move(parts.front());
    for (size_t part = 1; part < parts.size(); ++part) rows_.append(parts[part].span());
  } else {
    rows_ = mergePart(0, 1);
    startAfresh();
  }
  view_ = rows_.span();
  return 0;
}

void GroupsState::reset() {
  rows_ = RowList(width_);
  view_ = {};
}

RowList GroupsState::mergePart(unsigned part, unsigned parts) {
  RowSet share(keyWidth_, width_);
  RowSet& merged = parts == 1 ? pending_.front() : share;
  for (const RowSet& groups : pending_) {
    if (&groups == &merged) continue;
    for (uint32_t number = 0; number < groups.size(); ++number) {
      const uint32_t* row = groups.row(number);
      const uint64_t hash = hashWords(row, keyWidth_);
      if ((hash >> 48) * parts >> 16 != part) continue;
      const auto [known, isNew] = merged.insert(row, hash);
      if (!isNew) merge(known, row, part);
    }
  }
  for (uint32_t number = 0; number < merged.size(); ++number) complete(merged.row(number), part);
  RowList rows(width_);
  rows.append({merged.row(0), merged.size()});
  return rows;
}

void GroupsState::merge(uint32_t* into, const uint32_t* from, unsigned thread) {
  into += keyWidth_;
  from += keyWidth_;
  for (size_t i = 0; i < spec_.accumulators.size(); ++i) {
    const Type type = layout_[keyColumns_ + i];
    if (type == Type::Integer) {
      setCell(into, cellAt<int64_t>(into) + cellAt<int64_t>(from));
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

void GroupsState::complete(uint32_t* row, unsigned thread) {
  row += keyWidth_;
  for (size_t i = 0; i < spec_.accumulators.size(); ++i) {
    const Type type = layout_[keyColumns_ + i];
    if (type == Type::Value)
      setCell(row, folders_[thread].result(spec_.accumulators[i], cellAt<Value>(row)));
    if (type == Type::Path && cellAt<uint64_t>(row) == kNoPath) setCell(row, uint64_t{0});
    row += wordsOf(type);
  }
}

}  // namespace trivium::rt
