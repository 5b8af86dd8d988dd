#include "codegen/llvm/structures/lookups.h"

#include "codegen/llvm/structures/growing.h"
#include "codegen/llvm/structures/pairs.h"
#include "codegen/llvm/structures/sorted_index.h"
#include "codegen/llvm/structures/term_arrays.h"

namespace trivium::codegen {
namespace {

constexpr uint32_t kRowsInCache = 200'000;
constexpr uint32_t kGroupsAhead = 32;

/// Fetches what the look-ups of so many terms, `stride` words apart, will need.
void fetch(Context& c, const std::vector<plan::Prefetch>& lookups, Val<const uint32_t*> terms,
           uint32_t stride, Word count) {
  for (const plan::Prefetch& lookup : lookups) {
    const plan::TermUse use = lookup.use;
    const bool goesOn = use.readsValue || use.readsText || !lookup.then.empty();
    const Val<uint32_t*> found = goesOn ? c.b.stackMemory<uint32_t>(rt::kRowsFetchedTogether)
                                        : c.b.constant<uint32_t*>(nullptr);
    c.b.call(rt::triviumFetchRows, c.frame, lookup.source, terms, stride, count, found);
    if (use.readsValue || use.readsText) {
      c.b.call(rt::triviumFetchFound, c.frame, found, count, use.readsValue ? 1 : 0,
               use.readsText ? 1 : 0);
    }
    fetch(c, lookup.then, found.bitsAs<const uint32_t*>(), 1, count);
  }
}

class SortedLookup {
 public:
  SortedLookup(Context& c, const plan::Lookup& lookup, const std::optional<Morsel>& morsel,
               RowBody body)
      : c_(c),
        b_(c.b),
        lookup_(lookup),
        morsel_(morsel),
        body_(std::move(body)),
        index_(c, lookup.source),
        rows_{c.shared(lookup.source, &rt::IndexView::rest, "rest"),
              wordsOf(c.resource(lookup.source).layout) - 1,
              c.shared(lookup.source, &rt::IndexView::rows, "rows")},
        usedWords_(wordsOf(c.resource(lookup.source).layout,
                           lookup.keys.size() + lookup.outputs.size())) {}

  void forEachWith(const std::vector<Word>& keys) {
    const bool areRead = keys.size() > 1 || !lookup_.outputs.empty();
    SortedIndex(index_).withRowsOf(
        keys.front(), areRead, [&](const SortedIndex& rows, Word begin, Word end) {
          index_.readFrom(rows);
          if (rows.mayBeHollow()) rows_ = {rows.rest(), rows_.stride, end};
          if (keys.size() > 1) begin = index_.boundary(begin, end, keys, Relation::Less);
          if (keys.size() > 1 && morsel_)
            end = index_.boundary(begin, end, keys, Relation::LessOrEqual);
          if (lookup_.distinct && lookup_.outputs.empty()) {
            if (keys.size() == 1 && !morsel_)
              return b_.when(begin < end, [&] { body_(index_.rowAt(keys.front(), begin)); });
            end = end.min(begin + 1);
          }
          const Label matched = b_.label("matched");
          const auto [from, to] = share(begin, end, morsel_);
          forRows(from, to, {from, to}, [&](Word number) {
            const StoredRow row = index_.rowAt(keys.front(), number);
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
    Word rows = rows_.count;
    if (lookup_.distinct && usedWords_ == 0) rows = rows.min(1);
    const auto [from, to] = share(b_.constant(0U), rows, morsel_);
    if (lookup_.screen) return forScreenedRows(from, to);
    if (lookup_.outputs.empty() || lookup_.outputs.front().empty()) {
      return b_.forRange("row", from, to, [&](Word number) {
        c_.turn([&] { body_(index_.rowAt(b_.constant(0U), number)); });
      });
    }
    forRowsByKey(from, to);
  }

 private:
  /// Nested loops wait for one cache miss after another, so those of some rows are started
  /// together. The rows `around` these all come in turn.
  void forRows(Word from, Word to, std::pair<Word, Word> around,
               const std::function<void(Word)>& body) {
    if (lookup_.prefetches.empty()) return b_.forRange("row", from, to, body);
    Val<bool> pays = b_.constant(false);
    for (const plan::Prefetch& each : lookup_.prefetches) {
      const Word rows = c_.shared(each.source, &rt::IndexView::rows, "rows");
      pays = b_.hoisted([&] { return pays || rows > kRowsInCache; });
    }
    b_.forRange("row", from, to, [&](Word number) {
      b_.when(pays && ((number - around.first) & (rt::kRowsFetchedTogether - 1)) == 0, [&] {
        fetch(c_, lookup_.prefetches, cellAt(number, 1), rows_.stride,
              (around.second - number).min(rt::kRowsFetchedTogether));
      });
      body(number);
    });
  }

  void forEachKey() {
    const auto [from, to] = share(b_.constant(0U), index_.positions(), morsel_);
    b_.forRange("position", from, to, [&](Word position) {
      const Word first = index_.beginAt(position);
      b_.when(first < index_.endAt(position),
              [&] { c_.turn([&] { body_(index_.rowAt(index_.keyAt(position), first)); }); });
    });
  }

  /// Threads share out rows and not keys, so that one key with most of the rows is split too.
  void forRowsByKey(Word from, Word to) {
    const Word start =
        !morsel_ ? b_.constant(0U)
                 : partitionPoint(b_, b_.constant(0U), index_.positions(),
                                  [&](Word position) { return index_.endAt(position) <= from; });
    const Label scanned = b_.label("scanned");
    b_.forRange("position", start, index_.positions(), [&](Word position) {
      const Word first = index_.beginAt(position);
      b_.jumpIf(first >= to, scanned);
      const Word key = index_.keyAt(position);
      forRows(first.max(from), index_.endAt(position).min(to), {from, to},
              [&](Word number) { visit(index_.rowAt(key, number), number, first, 1); });
    });
    b_.place(scanned);
  }

  void forScreenedRows(Word from, Word to) {
    const Val<rt::RowSpan*> passed = b_.stackMemory<rt::RowSpan>();
    const Local<uint32_t> next = b_.local("next", from);
    b_.loop("screen", [&](Label done) {
      b_.jumpIf(*next >= to, done);
      next.set(b_.call(rt::triviumScreen, c_.frame, *lookup_.screen, *next, to, passed));
      const Word none = b_.constant(0U);
      rows_ = {passed.get(&rt::RowSpan::words).at(1), rows_.stride + 1,
               passed.get(&rt::RowSpan::count).as<uint32_t>()};
      const Val<const uint32_t*> words = passed.get(&rt::RowSpan::words);
      forRows(none, rows_.count, {none, rows_.count}, [&](Word number) {
        visit(StoredRow(words.at(number, rows_.stride)), number, none, 1);
      });
    });
  }

  /// For any column but the first.
  Val<const uint32_t*> cellAt(Word number, uint32_t column) const {
    return rows_.rest.at(number, rows_.stride)
        .at(wordsOf(c_.resource(lookup_.source).layout, column) - 1);
  }

  /// Tables that are keyed by a term are read in its order, so the rows after those of this key are
  /// likely to come next.
  void fetchTermsAhead(Word number) {
    b_.when((number & (rt::kTermsFetchedTogether - 1)) == 0, [&] {
      for (const auto& [column, use] : lookup_.termsAhead) {
        const Val<const uint32_t*> terms = cellAt(number, column);
        const Word count = rows_.count - number;
        if (use.readsValue || use.readsText) {
          b_.call(rt::triviumFetchTerms, c_.frame, terms, rows_.stride, count,
                  use.readsValue ? 1 : 0, use.readsText ? 1 : 0);
        }
        if (use.memo) {
          b_.call(rt::triviumFetchMemo, c_.frame, terms, rows_.stride, count, *use.memo,
                  wordsOf(c_.resource(*use.memo).layout));
        }
      }
    });
  }

  void fetchGroupAhead(const plan::GroupsAhead& groups, Word number) {
    const Val<TermId> term =
        asTerm(cellAt((number + kGroupsAhead).min(rows_.count - 1), groups.column).load());
    c_.own<rt::GroupArrayView>(groups.array)
        .get(&rt::GroupArrayView::accumulators)
        .at(raw(term), wordsOf(c_.resource(groups.array).layout) - 1)
        .prefetch();
  }

  /// The rows from number `first` on agree in their first `agreeing` words.
  void visit(const StoredRow& row, Word number, Word first, uint32_t agreeing) {
    if (lookup_.groupsAhead) fetchGroupAhead(*lookup_.groupsAhead, number);
    if (!lookup_.termsAhead.empty()) fetchTermsAhead(number);
    const Label skip = b_.label("skip");
    if (lookup_.distinct && usedWords_ > agreeing) {
      b_.when(number != first, [&] {
        std::vector<Word> words;
        for (uint32_t word = agreeing; word < usedWords_; ++word) words.push_back(row.word(word));
        b_.jumpIf(index_.rowAt(b_.constant(0U), number - 1).holds(words, agreeing), skip);
      });
    }
    c_.turn([&] { body_(row); });
    b_.place(skip);
  }

  Context& c_;
  Builder& b_;
  const plan::Lookup& lookup_;
  std::optional<Morsel> morsel_;
  RowBody body_;
  SortedIndex index_;
  /// What the numbers of rows refer to: the index, or those that have passed a screen.
  struct {
    Val<const uint32_t*> rest;
    uint32_t stride;
    Word count;
  } rows_;
  uint32_t usedWords_;
};

void forEachTableRow(Context& c, ResourceId table, const std::optional<Morsel>& morsel,
                     const RowBody& body) {
  const Val<uint64_t> first = c.shared(table, &rt::ColumnSpan::first, "first");
  const auto [from, to] =
      share(first, first + c.shared(table, &rt::ColumnSpan::count, "rows"), morsel);
  const auto starts = c.shared(table, &rt::ColumnSpan::starts, "table");
  c.b.forRange("row", from, to, [&](Val<uint64_t> number) {
    const auto placeOf = [&](size_t column) {
      return c.b.hoisted([&] { return starts[column].named("column"); })
          .at(number, trivium::wordsOf(c.resource(table).layout[column]));
    };
    c.turn([&] { body(StoredRow(c.b, placeOf)); });
  });
}

}  // namespace

void findWholeRow(Builder& b, const std::optional<Morsel>& morsel,
                  const std::function<void(Label found)>& jumpIfFound, const RowBody& body) {
  const auto [from, to] = share(b.constant(0U), b.constant(1U), morsel);
  const Label found = b.label("found");
  const Label after = b.label("after");
  b.jumpIf(from >= to, after);
  jumpIfFound(found);
  b.jump(after);
  b.place(found);
  body(StoredRow(b.constant<const uint32_t*>(nullptr)));  // No column is left to load.
  b.place(after);
}

void forEachRow(Context& c, const plan::Lookup& lookup, const Row& keys,
                const std::optional<Morsel>& morsel, const RowBody& body) {
  const Resource& source = c.resource(lookup.source);
  if (originalOf(c.program.resources, lookup.source).is<resource::Pairs>())
    return forEachPair(c, lookup, keys, morsel, body);
  if (isKeyed(c.program.resources, lookup.source))
    return forEachGrowingRow(c, lookup, wordsOf(keys), morsel, body);
  if (source.is<resource::Weights>()) return forEachWeight(c, lookup.source, keys, morsel, body);
  if (source.is<resource::Sieve>())
    return findInSieve(c, lookup.source, termIn(keys.front()), morsel, body);
  if (source.isSorted()) {
    const std::vector<Word> words = wordsOf(keys);
    SortedLookup sorted(c, lookup, morsel, body);
    return keys.empty() ? sorted.forAll() : sorted.forEachWith(words);
  }
  forEachTableRow(c, lookup.source, morsel, body);
}

Word countRows(Context& c, ResourceId source, const Row& keys) {
  if (originalOf(c.program.resources, source).is<resource::Pairs>())
    return countPairs(c, source, termIn(keys.front()));
  if (isKeyed(c.program.resources, source)) return countGrowingRows(c, source, wordsOf(keys));
  return SortedIndex(c, source).termsAfter(wordsOf(keys), false).size();
}

}  // namespace trivium::codegen
