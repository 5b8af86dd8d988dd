#include "runtime/exec/sort/sorter.h"

#include "runtime/exec/execution.h"
#include "runtime/exec/sort/key_maker.h"

namespace trivium::rt {
namespace {

constexpr size_t kFewestItemsForCrew = 1 << 13, kRowsGatheredAtOnce = 1 << 13;

/// Items that are in their place, but for their order among themselves.
struct Unsorted {
  SortItems items;
  /// If they have keys, the step is for those whose keys are equal.
  bool hasKeys;
  SortStep step;
};

class Sorter {
 public:
  Sorter(SortItems items, const RowOrder& order, WantedRows wanted, Execution& execution)
      : all_(items),
        spare_(items.size()),
        order_(order),
        wanted_(wanted),
        execution_(execution),
        keys_(order, execution) {}

  /// The crew works together on large groups, and then each of it takes small ones.
  void sort(const Crew& crew) {
    const size_t large = std::max(kFewestItemsForCrew, all_.size() / (size_t{4} * crew.size()));
    std::vector<Unsorted> left, small;
    note({all_, false}, left);
    while (!left.empty()) {
      const Unsorted group = left.back();
      left.pop_back();
      group.items.size() < large ? small.push_back(group) : advance(group, crew, left);
    }
    std::atomic<size_t> next = 0;
    crew.share({}, [&](SortItems /*part*/, unsigned /*number*/, unsigned thread) {
      std::vector<Unsorted> own;
      for (size_t taken = next++; taken < small.size(); taken = next++) {
        for (own.push_back(small[taken]); !own.empty();) {
          const Unsorted group = own.back();
          own.pop_back();
          advance(group, Crew(thread), own);
        }
      }
    });
  }

 private:
  size_t placeOf(SortItems items) const { return items.data() - all_.data(); }

  void note(const Unsorted& group, std::vector<Unsorted>& left) const {
    if (group.items.size() > 1 && placeOf(group.items) < wanted_.count &&
        placeOf(group.items) + group.items.size() > wanted_.firstInOrder &&
        (group.hasKeys || group.step.key < order_.keys().size()))
      left.push_back(group);
  }

  void advance(const Unsorted& group, const Crew& crew, std::vector<Unsorted>& left) {
    execution_.control().throwIfCancelled();
    if (group.hasKeys) {
      const auto take = [&](SortItems part, bool areEqual) {
        note({part, !areEqual, group.step}, left);
      };
      divideByKey(group.items, &spare_[placeOf(group.items)], crew, std::cref(take));
    } else if (group.step.by == SortStep::By::Comparing) {
      sortByComparing(group, crew, left);
    } else {
      const KeyMaker::Made made = keys_.make(group.items, group.step, crew);
      note({group.items, made.hasKeys, made.next}, left);
    }
  }

  void sortByComparing(const Unsorted& group, const Crew& crew, std::vector<Unsorted>& left) {
    const SortItems items = group.items;
    const SortStep next{group.step.key + 1};
    const auto compare = [&](const SortItem& a, const SortItem& b, unsigned thread) {
      execution_.control().throwIfCancelled();
      return order_.compare(a.row, b.row, order_.keys()[group.step.key], thread);
    };
    const auto less = [&](const SortItem& a, const SortItem& b) {
      return compare(a, b, crew.thread()) < 0;
    };
    crew.share(items, [&](SortItems part, unsigned /*number*/, unsigned thread) {
      // Their keys are free, and keep equal ones in order.
      for (SortItem& item : part) item.key = &item - part.data();
      const auto precedes = [&](const SortItem& a, const SortItem& b) {
        const std::weak_ordering order = compare(a, b, thread);
        return order == 0 ? a.key < b.key : order < 0;
      };
      if (!std::ranges::is_sorted(part, precedes)) std::ranges::sort(part, precedes);
    });
    for (size_t step = 1; step < crew.size(); step *= 2) {
      for (size_t part = 0; part + step < crew.size(); part += 2 * step) {
        SortItem* begin = crew.partOf(items, part).data();
        SortItem* middle = crew.partOf(items, part + step).data();
        const SortItems last =
            crew.partOf(items, std::min<size_t>(part + 2 * step, crew.size()) - 1);
        SortItem* merged = &spare_[placeOf(items)];
        std::copy(merged,
                  std::merge(begin, middle, middle, last.data() + last.size(), merged, less),
                  begin);
      }
    }
    if (next.key == order_.keys().size()) return;
    if (!less(items.front(), items.back())) return note({items, false, next}, left);
    for (size_t begin = 0, end = 1; begin < items.size(); begin = end++) {
      while (end < items.size() && !less(items[begin], items[end])) ++end;
      note({items.subspan(begin, end - begin), false, next}, left);
    }
  }

  SortItems all_;
  Array<SortItem> spare_;
  const RowOrder& order_;
  WantedRows wanted_;
  Execution& execution_;
  KeyMaker keys_;
};

}  // namespace

ColumnList sortRows(const RowOrder& order, std::span<const Type> layout, WantedRows wanted,
                    Execution& execution, std::optional<unsigned> thread) {
  const size_t count = order.rows().count;
  const Crew crew =
      thread || count < kFewestItemsForCrew ? Crew(thread.value_or(0)) : Crew(execution.pool());
  const Array<SortItem> room(count);
  const SortItems items(room.data(), count);
  crew.share(items, [&](SortItems part, unsigned /*number*/, unsigned /*thread*/) {
    for (SortItem& item : part) item.row = &item - items.data();
  });
  Sorter(items, order, wanted, execution).sort(crew);

  ColumnList sorted(layout);
  const SortItems first = items.first(std::min<uint64_t>(count, wanted.count));
  sorted.resize(first.size());
  crew.share(first, [&](SortItems part, unsigned /*number*/, unsigned /*thread*/) {
    std::vector<uint64_t> numbers;
    for (size_t at = 0; at < part.size(); at += numbers.size()) {
      numbers.resize(std::min(kRowsGatheredAtOnce, part.size() - at));
      for (size_t i = 0; i < numbers.size(); ++i) numbers[i] = part[at + i].row;
      sorted.gather(part.data() + at - first.data(), order.rows(), numbers);
    }
  });
  return sorted;
}

}  // namespace trivium::rt
