#include "driver/tensor/entries.h"

#include <bit>

namespace trivium::tensor {

Entries::Entries(const Axes& axes, bool entitiesOnly, std::string folder,
                 std::function<void()> onAllRows)
    : axes_(axes),
      entitiesOnly_(entitiesOnly),
      folder_(std::move(folder)),
      onAllRows_(std::move(onAllRows)) {
  for (size_t column = 0; column < axes.names.size(); ++column) {
    if (column != axes.value) axisColumns_.push_back(column);
  }
}

void Entries::start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
                    unsigned /*threads*/) {
  terms_.emplace(columns, terms);
}

void Entries::consume(unsigned /*thread*/, rt::ColumnSpan rows) {
  const std::lock_guard lock(mutex_);
  rt::RowReader& cells = terms_->cells;
  std::vector<uint32_t> ids(cells.size(), 1);
  for (; rows.count > 0; rows = rows.from(1)) {
    if (entitiesOnly_ && cells.text(rows, 2).starts_with('"')) continue;
    for (const size_t column : axisColumns_) ids[column] = rt::raw(terms_->at(rows, column));
    const std::string_view value = axes_.value ? cells.text(rows, *axes_.value) : "";
    if (std::ranges::count(ids, 0) > 0 || (axes_.value && value.empty())) {
      ++skippedRows_;
      continue;
    }
    const double entry = axes_.value ? numberIn(value, axes_.names[*axes_.value]) : 1;
    std::ranges::copy(ids, cells_.extend(ids.size()));
    *values_.extend(1) = entry;
  }
}

uint64_t Entries::number(const std::vector<size_t>& columns, OutputFile& dictionary) {
  struct Used {
    std::string_view text;
    uint32_t id;
  };
  const auto forEachCell = [&](const auto& visit) {
    for (size_t row = 0; row < values_.size(); ++row) {
      for (const size_t column : columns) visit(cell(row, column));
    }
  };
  ScratchArray<Used> used(folder_);
  const ScratchArray<uint32_t> numbers(folder_, terms_->size());
  forEachCell([&](uint32_t id) {
    if (std::exchange(numbers[id], 1) == 0) *used.extend(1) = {terms_->text(rt::TermId{id}), id};
  });
  std::ranges::sort(used, {}, &Used::text);
  for (uint32_t number = 0; number < used.size(); ++number) {
    numbers[used[number].id] = number;
    dictionary.write(used[number].text);
    dictionary.write("\n");
  }
  forEachCell([&](uint32_t& id) { id = numbers[id]; });
  return used.size();
}

std::strong_ordering Entries::compare(const Place& one, const Place& other) const {
  std::strong_ordering order = one.key <=> other.key;
  for (size_t axis = 2; std::is_eq(order) && axis < axisColumns_.size(); ++axis)
    order = cell(one.row, axisColumns_[axis]) <=> cell(other.row, axisColumns_[axis]);
  return order;
}

void Entries::sort() {
  Place* places = order_.extend(values_.size());
  for (size_t row = 0; row < values_.size(); ++row) {
    const uint32_t second = axisColumns_.size() > 1 ? cell(row, axisColumns_[1]) : 0;
    places[row] = {uint64_t{cell(row, axisColumns_[0])} << 32 | second, row};
  }
  // Adding in a fixed order rounds the same way in every run.
  const auto bitsOf = [&](const Place& place) {
    return std::bit_cast<uint64_t>(values_[place.row]);
  };
  std::ranges::sort(order_, [&](const Place& one, const Place& other) {
    const std::strong_ordering order = compare(one, other);
    return std::is_eq(order) ? bitsOf(one) < bitsOf(other) : std::is_lt(order);
  });
  size_t kept = 0;
  for (const Place place : order_) {
    if (kept > 0 && std::is_eq(compare(places[kept - 1], place))) {
      values_[places[kept - 1].row] += values_[place.row];
    } else {
      places[kept++] = place;
    }
  }
  order_.truncate(kept);
}

}  // namespace trivium::tensor
