#pragma once

// One thread's sets of rows. They keep their rows in the order of arrival, so that the set of what
// a search has visited is its queue as well.

#include <memory>

#include "codegen/llvm/scalars/cells.h"

namespace trivium::codegen {

/// Where a bitmap of terms has the term's bit.
inline Word bitmapWordOf(Val<TermId> term) { return raw(term) >> 6; }
inline Val<uint64_t> bitOf(Builder& b, Val<TermId> term) {
  return b.constant<uint64_t>(1) << (raw(term).as<uint64_t>() & 63);
}

class Set {
 public:
  virtual ~Set() = default;

  virtual void clear() = 0;
  /// Adds the row and emits `ifNew`, unless the set has the row.
  virtual void insert(const Row& row, const Body& ifNew) = 0;
  virtual void add(const Row& row) {
    insert(row, [] {});
  }
  virtual void jumpIfContains(const Row& row, Label found) = 0;
  virtual Word size() = 0;
  virtual StoredRow rowAt(Word number) = 0;
};

/// For resource::Marks.
class Bitmap final : public Set {
 public:
  Bitmap(Context& c, ResourceId id);

  void clear() override;
  void insert(const Row& row, const Body& ifNew) override;
  void jumpIfContains(const Row& row, Label found) override;
  /// Without a branch, as nobody can predict which terms are new.
  void add(const Row& row) override;
  Word size() override { return *count_; }
  StoredRow rowAt(Word number) override { return StoredRow(terms_.at(number)); }

  // For the runtime to read or fill the list of terms.
  Val<TermId*> terms() const { return terms_; }
  void setSize(Word size) { count_.set(size); }
  /// The runtime may change the whole set during `call`.
  void lend(const Body& call);

 private:
  Builder& b_;
  Val<rt::MarksView*> view_;
  Val<uint64_t*> bits_;
  Val<TermId*> terms_;
  Local<uint32_t> count_;
};

/// For resource::Seen and resource::Groups.
class HashSet final : public Set {
 public:
  HashSet(Context& c, ResourceId id) : c_(c), id_(id), view_(c.own<rt::RowSetView>(id)) {}

  void clear() override { c_.b.call(rt::triviumForget, c_.frame, id_); }
  void insert(const Row& row, const Body& ifNew) override;
  void jumpIfContains(const Row& row, Label found) override;
  Word size() override { return view_.get(&rt::RowSetView::count); }
  StoredRow rowAt(Word number) override { return StoredRow(wordsAt(number)); }

  /// The row that starts with `key`. A new one is given to `complete` first.
  Val<uint32_t*> findOrAdd(const Row& key, const std::function<void(Val<uint32_t*>)>& complete);
  Val<uint32_t*> wordsAt(Word number);

 private:
  /// Jumps to `found` with `row` set, or else returns the free slot that ends the search.
  Val<uint64_t*> probe(const std::vector<Word>& key, Word hash, const Local<uint32_t*>& row,
                       Label found);

  Context& c_;
  ResourceId id_;
  Val<rt::RowSetView*> view_;
};

}  // namespace trivium::codegen
