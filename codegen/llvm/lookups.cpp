#include "codegen/llvm/lookups.h"

#include "codegen/llvm/growing.h"

namespace trivium::codegen {
namespace {

using rt::IndexView;

/// The first number in the range for which `isBefore` does not hold.
Word partitionPoint(Builder& b, Word begin, Word end,
                    const std::function<Val<bool>(Word)>& isBefore) {
  const Local<uint32_t> low = b.local("low", begin);
  const Local<uint32_t> high = b.local("high", end);
  b.loop("bisect", [&](Label done) {
    b.jumpIf(*low >= *high, done);
    const Word middle = (*low + *high) >> 1;
    const Val<bool> before = isBefore(middle);
    low.set((middle + 1).ifElse(before, *low));
    high.set(middle.ifElse(!before, *high));
  });
  return *low;
}

/// Ascending terms, `stride` words apart.
struct SortedTerms {
  Val<const uint32_t*> words;
  uint32_t stride;
  Word begin, end;

  Word operator[](Word number) const { return words.at(number, stride).load(); }

  /// The first number after `from` whose term is at least `wanted`. Near ones are found soonest.
  Word leap(Builder& b, Word from, Word wanted) const {
    const Local<uint32_t> low = b.local("low", from + 1);
    const Local<uint32_t> step = b.local("step", b.constant(0U));
    b.loop("leap", [&](Label done) {
      b.jumpIf(*step >= end - *low, done);
      b.jumpIf((*this)[*low + *step] >= wanted, done);
      low.add(*step + 1);
      step.set(*step * 2 + 1);
    });
    return partitionPoint(b, *low, *low + (*step).min(end - *low),
                          [&](Word number) { return (*this)[number] < wanted; });
  }
};

class SortedLookup {
 public:
  SortedLookup(Context& c, const plan::Lookup& lookup, const std::optional<Morsel>& morsel,
               RowBody body)
      : c_(c),
        b_(c.b),
        lookup_(lookup),
        morsel_(morsel),
        body_(std::move(body)),
        restWidth_(wordsOf(c.resource(lookup.source).layout) - 1),
        usedWords_(
            wordsOf(c.resource(lookup.source).layout, lookup.keys.size() + lookup.outputs.size())),
        offsets_(c.shared(lookup.source, &IndexView::offsets, "offsets")),
        rest_(c.shared(lookup.source, &IndexView::rest, "rest")),
        sparseKeys_(c.shared(lookup.source, &IndexView::keys, "keys")),
        firstKey_(c.shared(lookup.source, &IndexView::firstKey, "firstKey")),
        positions_(c.shared(lookup.source, &IndexView::positions, "positions")) {}

  /// The rows whose key is `key`, of which there may be none.
  std::pair<Word, Word> rangeOf(Word key) {
    const Word position = positionOf(key);
    const Local<uint32_t> begin = b_.local("begin", b_.constant(0U));
    const Local<uint32_t> end = b_.local("end", b_.constant(0U));
    b_.when(position < positions_, [&] {
      begin.set(offsets_[position]);
      end.set(offsets_.at(position)[1]);
    });
    return {*begin, *end};
  }

  /// The last words of the rows that start with `keys`.
  SortedTerms termsAfter(const std::vector<Word>& keys) {
    auto [begin, end] = rangeOf(keys.front());
    if (keys.size() > 1) {
      begin = boundary(begin, end, keys, Relation::Less);
      end = boundary(begin, end, keys, Relation::LessOrEqual);
    }
    return {rest_.at(restWidth_ - 1), restWidth_, begin, end};
  }

  void forEachWith(const std::vector<Word>& keys) {
    const Word position = positionOf(keys.front());
    b_.when(position < positions_, [&] {
      Word begin = offsets_[position];
      Word end = offsets_.at(position)[1];
      if (keys.size() > 1) begin = boundary(begin, end, keys, Relation::Less);
      if (keys.size() > 1 && morsel_) end = boundary(begin, end, keys, Relation::LessOrEqual);
      if (lookup_.distinct && lookup_.outputs.empty()) end = end.min(begin + 1);
      const Label matched = b_.label("matched");
      const auto [from, to] = share(begin, end, morsel_);
      b_.forRange("row", from, to, [&](Word number) {
        const StoredRow row = rowAt(keys.front(), number);
        // Finding the end on the way spares a second search.
        if (keys.size() > 1 && !morsel_)
          b_.jumpIf(!row.holds(std::span(keys).subspan(1), 1), matched);
        visit(row, number, begin, keys.size());
      });
      b_.place(matched);
    });
  }

  void forAll() {
    if (lookup_.distinct && usedWords_ == 1) return forEachKey();
    Word rows = c_.shared(lookup_.source, &IndexView::rows, "rows");
    if (lookup_.distinct && usedWords_ == 0) rows = rows.min(1);
    const auto [from, to] = share(b_.constant(0U), rows, morsel_);
    if (lookup_.outputs.empty() || lookup_.outputs.front().empty()) {
      return b_.forRange("row", from, to,
                         [&](Word number) { c_.turn([&] { body_(rowAt(firstKey_, number)); }); });
    }
    forRowsByKey(from, to);
  }

 private:
  void forEachKey() {
    const auto [from, to] = share(b_.constant(0U), positions_, morsel_);
    b_.forRange("position", from, to, [&](Word position) {
      const Word first = offsets_[position];
      b_.when(first < offsets_.at(position)[1],
              [&] { c_.turn([&] { body_(rowAt(keyAt(position), first)); }); });
    });
  }

  /// Threads share out rows and not keys, so that one key with most of the rows is split too.
  void forRowsByKey(Word from, Word to) {
    const Word start =
        !morsel_ ? b_.constant(0U)
                 : partitionPoint(b_, b_.constant(0U), positions_,
                                  [&](Word position) { return offsets_.at(position)[1] <= from; });
    const Label scanned = b_.label("scanned");
    b_.forRange("position", start, positions_, [&](Word position) {
      const Word first = offsets_[position];
      b_.jumpIf(first >= to, scanned);
      const Word key = keyAt(position);
      b_.forRange("row", first.max(from), offsets_.at(position)[1].min(to),
                  [&](Word number) { visit(rowAt(key, number), number, first, 1); });
    });
    b_.place(scanned);
  }

  /// The rows from number `first` on agree in their first `agreeing` words.
  void visit(const StoredRow& row, Word number, Word first, uint32_t agreeing) {
    const Label skip = b_.label("skip");
    if (lookup_.distinct && usedWords_ > agreeing) {
      b_.when(number != first, [&] {
        std::vector<Word> words;
        for (uint32_t word = agreeing; word < usedWords_; ++word) words.push_back(row.word(word));
        b_.jumpIf(rowAt(firstKey_, number - 1).holds(words, agreeing), skip);
      });
    }
    c_.turn([&] { body_(row); });
    b_.place(skip);
  }

  StoredRow rowAt(Word key, Word number) const { return {key, rest_.at(number, restWidth_)}; }

  Word keyAt(Word position) {
    const Local<uint32_t> key = b_.local("key", firstKey_ + position);
    b_.when(sparseKeys_ != nullptr, [&] { key.set(sparseKeys_[position]); });
    return *key;
  }

  Word positionOf(Word key) {
    const Local<uint32_t> position = b_.local("position", key - firstKey_);
    b_.when(sparseKeys_ != nullptr, [&] {
      const Val<const uint64_t*> slots = c_.shared(lookup_.source, &IndexView::slots, "slots");
      const Word mask = c_.shared(lookup_.source, &IndexView::slotMask, "slotMask");
      const Local<uint32_t> at = b_.local("at", hashOf({&key, 1}));
      b_.loop("probe", [&](Label done) {
        const Val<uint64_t> slot = slots[*at & mask];
        position.set((slot >> 32).as<uint32_t>() - 1);
        b_.jumpIf(slot.as<uint32_t>() == key || slot == 0, done);
        at.add(1);
      });
    });
    return *position;
  }

  /// The first row that does not stand in `relation` to the keys.
  Word boundary(Word begin, Word end, const std::vector<Word>& keys, Relation relation) {
    return partitionPoint(b_, begin, end, [&](Word number) {
      const StoredRow row = rowAt(keys.front(), number);
      Val<bool> before = row.word(keys.size() - 1).compare(relation, keys.back());
      for (size_t word = keys.size() - 2; word > 0; --word) {
        const Word own = row.word(word);
        before = before.ifElse(own == keys[word], own < keys[word]);
      }
      return before;
    });
  }

  Context& c_;
  Builder& b_;
  const plan::Lookup& lookup_;
  std::optional<Morsel> morsel_;
  RowBody body_;
  uint32_t restWidth_;
  uint32_t usedWords_;
  Val<const uint32_t*> offsets_, rest_, sparseKeys_;
  Word firstKey_, positions_;
};

}  // namespace

void forEachRow(Context& c, const plan::Lookup& lookup, const std::vector<Word>& keys,
                const std::optional<Morsel>& morsel, const RowBody& body) {
  const Resource& source = c.resource(lookup.source);
  if (source.isGrowing()) return forEachGrowingRow(c, lookup, keys, morsel, body);
  if (source.isSorted()) {
    SortedLookup sorted(c, lookup, morsel, body);
    return keys.empty() ? sorted.forAll() : sorted.forEachWith(keys);
  }
  const Val<const uint32_t*> words = c.shared(lookup.source, &rt::RowSpan::words, "table");
  const auto [from, to] = share(c.b.constant<uint64_t>(0),
                                c.shared(lookup.source, &rt::RowSpan::count, "rows"), morsel);
  c.b.forRange("row", from, to, [&](Val<uint64_t> number) {
    c.turn([&] { body(StoredRow(words.at(number, wordsOf(source.layout)))); });
  });
}

void forEachCommonTerm(Context& c, const plan::Merge& merge,
                       const std::array<std::vector<Word>, 2>& keys,
                       const std::function<void(Word)>& body) {
  Builder& b = c.b;
  const auto termsOf = [&](size_t side) {
    return SortedLookup(c, merge.sides[side], std::nullopt, {}).termsAfter(keys[side]);
  };
  const SortedTerms left = termsOf(0);
  const SortedTerms right = termsOf(1);
  const Local<uint32_t> inLeft = b.local("left", left.begin);
  const Local<uint32_t> inRight = b.local("right", right.begin);
  b.loop("merge", [&](Label done) {
    b.jumpIf(*inLeft >= left.end || *inRight >= right.end, done);
    const Word term = left[*inLeft];
    const Word other = right[*inRight];
    const auto match = [&] {
      c.turn([&] { body(term); });
      inLeft.add(1);
      inRight.add(1);
    };
    b.ifElse(term == other, match, [&] {
      b.ifElse(
          term < other, [&] { inLeft.set(left.leap(b, *inLeft, other)); },
          [&] { inRight.set(right.leap(b, *inRight, term)); });
    });
  });
}

}  // namespace trivium::codegen
