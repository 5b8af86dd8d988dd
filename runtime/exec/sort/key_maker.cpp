#include "runtime/exec/sort/key_maker.h"

#include <cmath>

#include "runtime/exec/execution.h"
#include "runtime/terms/temporal.h"
#include "runtime/values/comparison.h"
#include "runtime/values/numbers.h"
#include "runtime/values/strings.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kSignBit = uint64_t{1} << 63;
constexpr size_t kRowsAtOnce = 32;
/// Fewer texts are compared sooner than they get keys.
constexpr size_t kFewestTextsForKeys = 6;
/// Texts that differ one at a time would otherwise be read again for each.
constexpr uint8_t kMostTextSteps = 12;

/// What some values have in common.
struct Survey {
  uint32_t kinds = 0;
  /// Each date and string has the payload that orders it.
  bool havePayloads = true;
};

uint64_t keyOfDouble(double number) {
  if (std::isnan(number)) return ~uint64_t{0};
  // Adding zero makes one key of both zeros.
  const auto bits = std::bit_cast<uint64_t>(number + 0.0);
  return (bits & kSignBit) != 0 ? ~bits : bits | kSignBit;
}

size_t sharedStartOf(std::string_view a, std::string_view b) {
  return a.starts_with(b) ? b.size() : std::ranges::mismatch(a, b).in1 - a.begin();
}

/// Gives `visit` each item with its value. It fetches some rows at a time, and then their values.
template <class Visit>
void forEachValue(SortItems items, const RowOrder& order, const RowOrder::Key& key, bool readsTexts,
                  const Visit& visit) {
  for (size_t first = 0; first < items.size(); first += kRowsAtOnce) {
    const SortItems some = items.subspan(first, std::min(kRowsAtOnce, items.size() - first));
    for (const SortItem& item : some) order.prefetchCell(item.row, key);
    for (const SortItem& item : some) order.prefetchValue(item.row, key);
    if (readsTexts) {
      for (const SortItem& item : some) order.prefetchText(item.row, key);
    }
    for (SortItem& item : some) visit(item, order.valueIn(item.row, key));
  }
}

}  // namespace

KeyMaker::KeyMaker(const RowOrder& order, Execution& execution) : order_(order) {
  for (unsigned thread = 0; thread < execution.threads(); ++thread)
    spaces_.emplace_back(execution.terms());
}

KeyMaker::Made KeyMaker::make(SortItems items, SortStep step, const Crew& crew) {
  if (order_.keys()[step.key].type == Type::Path)
    return {false, {step.key, SortStep::By::Comparing}};
  return step.by == SortStep::By::Value ? byValue(items, step, crew) : byText(items, step, crew);
}

template <class KeyOf>
void KeyMaker::setKeys(SortItems items, SortStep step, const Crew& crew, const KeyOf& keyOf) {
  const RowOrder::Key& key = order_.keys()[step.key];
  const uint64_t direction = key.descending ? ~uint64_t{0} : 0;
  crew.share(items, [&](SortItems part, unsigned /*number*/, unsigned thread) {
    forEachValue(part, order_, key, step.by == SortStep::By::Text,
                 [&](SortItem& item, Value value) {
                   item.key = keyOf(value, spaces_[thread]) ^ direction;
                   spaces_[thread].release();
                 });
  });
}

KeyMaker::Made KeyMaker::byValue(SortItems items, SortStep step, const Crew& crew) {
  using By = SortStep::By;
  const RowOrder::Key& key = order_.keys()[step.key];
  const uint64_t direction = key.descending ? ~uint64_t{0} : 0;
  // Most often the payloads are the keys, so they are taken on the way.
  const auto survey = [&](SortItems part, unsigned /*thread*/) {
    Survey found;
    forEachValue(part, order_, key, false, [&](SortItem& item, Value value) {
      const Kind kind = value.tag.kind;
      const std::optional<uint64_t> start = startOfString(value);
      item.key = start.value_or(static_cast<uint64_t>(value.payload) ^ kSignBit) ^ direction;
      found.kinds |= 1U << static_cast<int>(kind);
      found.havePayloads &=
          isMoment(kind) ? (value.tag.detail & kHasInstant) != 0 : start || !pointsToText(value);
    });
    return found;
  };
  const auto [kinds, havePayloads] = crew.gather(items, survey, [](Survey a, Survey b) {
    return Survey{a.kinds | b.kinds, a.havePayloads && b.havePayloads};
  });

  const auto first = static_cast<Kind>(std::countr_zero(kinds));
  const auto last = static_cast<Kind>(std::bit_width(kinds) - 1);
  // The kinds of one rank are neighbours.
  if (rankOf({.tag = {first}}) != rankOf({.tag = {last}})) {
    setKeys(items, step, crew,
            [](Value value, Workspace&) -> uint64_t { return rankOf(value) + 1; });
    return {true, step};
  }
  if (last == Kind::Unbound) return {false, {step.key + 1}};
  if (last == Kind::Boolean || last == Kind::Integer || (isMoment(last) && havePayloads))
    return {true, {step.key + 1}};
  if (isString(last)) return {havePayloads, {step.key, By::Text}};
  if (last == Kind::Iri || last == Kind::Blank) return {false, {step.key, By::Text}};
  if (!isNumber(last)) return {false, {step.key, By::Comparing}};
  // Rounding never exchanges two numbers.
  setKeys(items, step, crew,
          [](Value value, Workspace& space) { return keyOfDouble(toFloating(space, value)); });
  return {true, {step.key, By::Comparing}};
}

KeyMaker::Made KeyMaker::byText(SortItems items, SortStep step, const Crew& crew) {
  const Made compared{false, {step.key, SortStep::By::Comparing}};
  const RowOrder::Key& key = order_.keys()[step.key];
  if (items.size() < kFewestTextsForKeys) {
    forEachValue(items, order_, key, true, [](SortItem& /*item*/, Value /*value*/) {});
    return compared;
  }
  if (++step.textSteps > kMostTextSteps) return compared;
  const Value sample = order_.valueIn(items.front().row, key);
  const std::string first(spaces_[crew.thread()].content(sample));
  struct Likeness {
    size_t sharedBytes;
    bool areEqual;
  };
  const auto likenessOf = [&](SortItems part, unsigned thread) {
    Likeness found{first.size(), true};
    for (size_t at = 0; at < part.size() && (found.sharedBytes > 0 || found.areEqual);
         at += kRowsAtOnce) {
      const SortItems some = part.subspan(at, std::min(kRowsAtOnce, part.size() - at));
      forEachValue(some, order_, key, true, [&](SortItem& /*item*/, Value value) {
        if (value.term == sample.term && value.payload == sample.payload) return;
        const std::string_view text = spaces_[thread].content(value);
        found = {sharedStartOf(text, std::string_view(first).substr(0, found.sharedBytes)),
                 found.areEqual && text == first};
        spaces_[thread].release();
      });
    }
    return found;
  };
  const Likeness all = crew.gather(items, likenessOf, [](Likeness a, Likeness b) {
    return Likeness{std::min(a.sharedBytes, b.sharedBytes), a.areEqual && b.areEqual};
  });
  // Their languages may still differ.
  if (all.areEqual) return compared;
  setKeys(items, step, crew, [&](Value value, Workspace& space) {
    return startOfText(space.content(value).substr(all.sharedBytes));
  });
  return {true, step};
}

}  // namespace trivium::rt
