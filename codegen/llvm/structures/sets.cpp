#include "codegen/llvm/structures/sets.h"

namespace trivium::codegen {

using rt::MarksView;
using rt::RowSetView;

Bitmap::Bitmap(Context& c, ResourceId id)
    : b_(c.b),
      view_(b_.hoisted([&] {
        c.makeRoom(id);
        return c.own<MarksView>(id);
      })),
      bits_(b_.hoisted([&] { return view_.get(&MarksView::bits).named("bitmap"); })),
      terms_(b_.hoisted([&] { return view_.get(&MarksView::terms).named("queue"); })),
      count_(b_.cached("marked", b_.hoisted([&] { return view_.field(&MarksView::count); }))) {}

void Bitmap::clear() {
  b_.forRange("unmark", b_.constant(0U), *count_,
              [&](Word number) { bits_.at(bitmapWordOf(terms_[number])).store(0); });
  count_.set(0);
}

void Bitmap::insert(const Row& row, const Body& ifNew) {
  const Val<TermId> term = termIn(row.front());
  const Val<uint64_t*> address = bits_.at(bitmapWordOf(term));
  const Val<uint64_t> bit = bitOf(b_, term);
  const Val<uint64_t> marks = address.load().named("marks");
  b_.when((marks & bit) == 0, [&] {
    address.store(marks | bit);
    terms_.at(*count_).store(term);
    count_.add(1);
    ifNew();
  });
}

void Bitmap::add(const Row& row) {
  const Val<TermId> term = termIn(row.front());
  const Val<uint64_t*> address = bits_.at(bitmapWordOf(term));
  const Val<uint64_t> marks = address.load().named("marks");
  const Val<uint64_t> marked = marks | bitOf(b_, term);
  address.store(marked);
  terms_.at(*count_).store(term);
  count_.add((marked != marks).as<uint32_t>());
}

void Bitmap::lend(const Body& call) {
  view_.field(&MarksView::count).store(*count_);
  call();
  count_.set(view_.get(&MarksView::count));
}

void Bitmap::jumpIfContains(const Row& row, Label found) {
  const Val<TermId> term = termIn(row.front());
  b_.jumpIf((bits_[bitmapWordOf(term)] & bitOf(b_, term)) != 0, found);
}

void HashSet::insert(const Row& row, const Body& ifNew) {
  findOrAdd(row, [&](Val<uint32_t*> /*words*/) { ifNew(); });
}

Val<uint32_t*> HashSet::findOrAdd(const Row& key,
                                  const std::function<void(Val<uint32_t*>)>& complete) {
  Builder& b = c_.b;
  const Row cells = lasting(c_, key);
  const std::vector<Word> words = wordsOf(cells);
  const Word hash = hashOf(words);
  b.when(size() == view_.get(&RowSetView::capacity), [&] { c_.makeRoom(id_); }, Odds::Unlikely);
  // Making room may have emptied it.
  const Word count = size();

  const Local<uint32_t*> row = b.local<uint32_t*>("row");
  const Label found = b.label("found");
  probe(words, hash, row, found).store(hash.as<uint64_t>() << 32 | (count + 1).as<uint64_t>());
  view_.field(&RowSetView::count).store(count + 1);
  row.set(wordsAt(count));
  storeRow(*row, cells);
  complete(*row);
  b.place(found);
  return *row;
}

void HashSet::jumpIfContains(const Row& row, Label found) {
  const std::vector<Word> words = wordsOf(lasting(c_, row));
  c_.b.when(size() != 0, [&] { probe(words, hashOf(words), c_.b.local<uint32_t*>("row"), found); });
}

Val<uint64_t*> HashSet::probe(const std::vector<Word>& key, Word hash, const Local<uint32_t*>& row,
                              Label found) {
  Builder& b = c_.b;
  const Val<uint64_t*> slots = view_.get(&RowSetView::slots);
  const Word mask = view_.get(&RowSetView::slotMask);
  const Local<uint32_t> at = b.local("at", hash & mask);
  b.loop("probe", [&](Label isFree) {
    const Val<uint64_t> slot = slots[*at];
    b.jumpIf(slot == 0, isFree);
    b.when((slot >> 32).as<uint32_t>() == hash, [&] {
      row.set(wordsAt(slot.as<uint32_t>() - 1));
      b.jumpIf(StoredRow(*row).holds(key), found, Odds::Likely);
    });
    at.set((*at + 1) & mask);
  });
  return slots.at(*at);
}

Val<uint32_t*> HashSet::wordsAt(Word number) {
  return view_.get(&RowSetView::rows).at(number, wordsOf(c_.resource(id_).layout));
}

}  // namespace trivium::codegen
