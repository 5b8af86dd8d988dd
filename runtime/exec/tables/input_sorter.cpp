#include "runtime/exec/tables/input_sorter.h"

#include <algorithm>
#include <bit>
#include <unordered_set>

#include "runtime/values/sort_key.h"

namespace trivium::rt {

InputSorter::List* InputSorter::listOf(Value state) { return std::bit_cast<List*>(state.payload); }

Value InputSorter::add(Reducer reducer, Value state, Value input) {
  List& list = listOf(state) ? *listOf(state) : lists_.emplace_back();
  const bool isMedian = reducer == Reducer::Median;
  list.failed |= isMedian ? !isNumber(input.tag.kind) : input.tag.kind != Kind::String;
  if (!list.failed && isMedian) list.numbers.push_back(evaluator_.settle(input));
  if (!list.failed && !isMedian) list.ranked.push_back(evaluator_.space().view(input).content());
  return {.payload = std::bit_cast<int64_t>(&list)};
}

Value InputSorter::merge(Value state, Value other) {
  List *list = listOf(state), *more = listOf(other);
  if (!list || !more) return list ? state : other;
  list->failed |= more->failed;
  list->numbers.insert(list->numbers.end(), more->numbers.begin(), more->numbers.end());
  std::ranges::move(more->ranked, std::back_inserter(list->ranked));
  *more = {};
  return state;
}

Value InputSorter::result(const resource::Accumulator& accumulator, Value state) {
  List none;
  List& list = listOf(state) ? *listOf(state) : none;
  if (list.failed) return kError;
  return accumulator.reducer == Reducer::Median ? median(list.numbers)
                                                : joined(list.ranked, accumulator);
}

Value InputSorter::median(std::vector<Value>& numbers) {
  if (numbers.empty()) return kError;
  // Of equal numbers the kind and the term decide, so that the order of rows does not.
  const auto precedes = [&](Value a, Value b) {
    const std::weak_ordering order = evaluator_.order(a, b);
    return order != 0 ? order < 0 : std::pair(a.tag.kind, a.term) < std::pair(b.tag.kind, b.term);
  };
  const auto middle = numbers.begin() + std::ssize(numbers) / 2;
  std::nth_element(numbers.begin(), middle, numbers.end(), precedes);
  if (numbers.size() % 2 == 1) return *middle;
  const Value below = *std::max_element(numbers.begin(), middle, precedes);
  const Value sum = evaluator_.call(Function::Add, std::array{below, *middle});
  return evaluator_.settle(evaluator_.call(Function::Divide, std::array{sum, integerValue(2)}));
}

Value InputSorter::joined(std::vector<std::string>& ranked,
                          const resource::Accumulator& accumulator) {
  std::ranges::sort(ranked);
  std::unordered_set<std::string_view> seen;
  std::string text;
  for (const std::string& entry : ranked) {
    const TermView term = valueOfRanked(entry);
    if (accumulator.reducer == Reducer::SortedDistinctConcat && !seen.insert(term.text()).second)
      continue;
    if (&entry != &ranked.front()) text += accumulator.separator;
    text += term.content();
  }
  return evaluator_.space().string(text);
}

}  // namespace trivium::rt
