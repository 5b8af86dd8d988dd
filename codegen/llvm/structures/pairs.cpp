#include "codegen/llvm/structures/pairs.h"

namespace trivium::codegen {
namespace {

using rt::PairsView;
using rt::TermList;
using List = Val<const TermList*>;

constexpr TermId kNoKey = rt::kBeyondTerms;
constexpr uint32_t kListsAhead = 4;
/// Uniting a bitmap takes a call, and then about as long for so many of its words as marking a
/// term.
constexpr uint32_t kFewestTermsToUnite = 24;
constexpr uint32_t kWordsPerMark = 4;

List listOf(Context& c, ResourceId id, Val<TermId> key) {
  const Local<uint32_t> number = c.b.local("list", c.b.constant(0U));
  c.b.when(
      raw(key) < c.shared(id, &PairsView::keyLimit, "keyLimit"),
      [&] { number.set(c.shared(id, &PairsView::numbers, "numbers")[raw(key)]); }, Odds::Likely);
  return c.shared(id, &PairsView::lists, "lists").at(*number);
}

/// The first term of the list that belongs to the resource.
Word beginOf(Context& c, ResourceId id, List list) {
  return c.resource(id).is<resource::Delta>() ? list.get(&TermList::old) : c.b.constant(0U);
}

void prefetchTerms(Context& c, ResourceId id, List list) {
  constexpr uint64_t kTermsPerCacheLine = 16;
  const Val<TermId*> terms = list.get(&TermList::terms).at(beginOf(c, id, list));
  const uint64_t lines = c.resource(id).is<resource::Delta>() ? 2 : 4;
  for (uint64_t line = 0; line < lines; ++line) terms.at(line * kTermsPerCacheLine).prefetch();
}

void jumpIfListed(Builder& b, List list, Val<TermId> term, Label found) {
  const Label missing = b.label("missing");
  const Val<uint32_t*> table = list.get(&TermList::table);
  b.when(table == nullptr, [&] {
    const Val<TermId*> terms = list.get(&TermList::terms);
    b.forRange("term", b.constant(0U), list.get(&TermList::count),
               [&](Word number) { b.jumpIf(terms[number] == term, found); });
    b.jump(missing);
  });
  const Word id = raw(term);
  const Word words = list.get(&TermList::tableWords);
  const Word firstWord = list.get(&TermList::firstWord);
  b.when(firstWord != TermList::kHashed, [&] {
    const Word word = (id >> 5) - firstWord;
    b.jumpIf(word >= words, missing);
    b.branch((table[word] >> (id & 31) & 1) != 0, found, missing);
  });
  const Local<uint32_t> at = b.local("at", hashOf({&id, 1}));
  b.loop("probe", [&](Label done) {
    const Word slot = table[*at & (words - 1)];
    b.jumpIf(slot == id, found);
    b.jumpIf(slot == rt::kFreeSlot, done);
    at.add(1);
  });
  b.place(missing);
}

}  // namespace

void forEachPair(Context& c, const plan::Lookup& lookup, const Row& keys,
                 const std::optional<Morsel>& morsel, const RowBody& body) {
  Builder& b = c.b;
  const ResourceId id = lookup.source;
  const auto forEachIn = [&](List list, Val<TermId> key, const std::optional<Morsel>& part) {
    const Val<TermId*> terms = list.get(&TermList::terms).named("terms");
    const Word begin = beginOf(c, id, list);
    Word end = list.get(&TermList::count);
    if (lookup.distinct && keys.size() + lookup.outputs.size() < 2) end = end.min(begin + 1);
    const auto [from, to] = share(begin, end, part);
    b.forRange("term", from, to,
               [&](Word number) { c.turn([&] { body({key, terms.at(number)}); }); });
  };
  const auto keyAt = [&](size_t column) { return termIn(keys[column]); };
  if (keys.size() == 1) return forEachIn(listOf(c, id, keyAt(0)), keyAt(0), morsel);
  if (keys.empty()) {
    const Val<const uint32_t*> filled = c.shared(id, &PairsView::filled, "filled");
    const Word count = c.shared(id, &PairsView::filledCount, "filledCount");
    const auto listAt = [&](Word number) {
      return c.shared(id, &PairsView::lists, "lists").at(filled[number]);
    };
    const auto [from, to] = share(b.constant(0U), count, morsel);
    return b.forRange("key", from, to, [&](Word number) {
      listAt((number + 2 * kListsAhead).min(count - 1)).prefetch();
      prefetchTerms(c, id, listAt((number + kListsAhead).min(count - 1)));
      const List list = listAt(number);
      c.turn([&] { forEachIn(list, list.get(&TermList::key), std::nullopt); });
    });
  }
  findWholeRow(
      b, morsel, [&](Label found) { jumpIfListed(b, listOf(c, id, keyAt(0)), keyAt(1), found); },
      body);
}

Word countPairs(Context& c, ResourceId pairs, Val<TermId> key) {
  const List list = listOf(c, pairs, key);
  return list.get(&TermList::count) - beginOf(c, pairs, list);
}

void prefetchList(Context& c, ResourceId pairs, Val<TermId> key) {
  prefetchTerms(c, pairs, listOf(c, pairs, key));
}

PairProposer::PairProposer(Context& c, ResourceId target)
    : c_(c),
      target_(target),
      terms_(c, target),
      key_(c.b.hoisted([&] { return c.b.local("key", c.b.constant(kNoKey)); })) {
  c.b.atExit([this] { flush(); });
}

void PairProposer::propose(Val<TermId> key, Val<TermId> term) {
  turnTo(key);
  terms_.add({term});
}

void PairProposer::unite(Val<TermId> key, ResourceId source, Val<TermId> sourceKey,
                         const Body& otherwise) {
  Builder& b = c_.b;
  turnTo(key);
  const List list = listOf(c_, source, sourceKey);
  const Word terms = list.get(&TermList::count) - beginOf(c_, source, list);
  const Word words = list.get(&TermList::tableWords);
  // The bitmap holds the older terms too. Those were proposed before, and do no harm.
  b.ifElse(
      terms >= kFewestTermsToUnite && words - 1 < terms * kWordsPerMark &&
          list.get(&TermList::firstWord) != TermList::kHashed,
      [&] { b.call(rt::triviumUnite, c_.frame, target_, list); }, otherwise);
}

void PairProposer::turnTo(Val<TermId> key) {
  c_.b.when(
      key != *key_,
      [&] {
        flush();
        key_.set(key);
        prefetchList(c_, target_, key);
      },
      Odds::Unlikely);
}

void PairProposer::flush() {
  c_.b.when(*key_ != kNoKey, [&] {
    c_.b.call(rt::triviumPropose, c_.frame, target_, *key_, terms_.size());
    terms_.setSize(c_.b.constant(0U));
  });
}

}  // namespace trivium::codegen
