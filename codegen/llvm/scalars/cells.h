#pragma once

// Cells in registers, in each of their types, and their way to and from rows in memory.

#include <variant>

#include "codegen/llvm/builder/context.h"

namespace trivium::codegen {

using rt::Kind;
using rt::TermId;
using Word = Val<uint32_t>;
using Path = Val<const rt::PathCell*>;

/// As in the runtime, it takes these to go between a term and a number or a word of a row.
inline Word raw(Val<TermId> term) { return term.as<uint32_t>(); }
inline Val<TermId> asTerm(Word word) { return word.as<TermId>(); }

/// An rt::Value, as its two halves.
struct Boxed {
  Val<int64_t> payload;
  Val<uint64_t> tagAndTerm;
  /// A constant with the same tag, if that is known, so that tests of it need no code.
  std::optional<Val<uint64_t>> knownTag;
  /// Any text that it points to belongs to a table, and outlasts the pipeline.
  bool isStored = false;

  static Boxed computed(Builder& b, Kind kind, Val<int64_t> payload) {
    return {payload, b.constant(static_cast<uint64_t>(kind))};
  }
  static Boxed load(Val<const rt::Value*> address);
  void store(Val<rt::Value*> address) const;

  Val<Kind> kind() const { return knownTag.value_or(tagAndTerm).as<Kind>(); }
  /// The kind with its detail.
  Val<uint16_t> tag() const { return knownTag.value_or(tagAndTerm).as<uint16_t>(); }
  Word detail() const { return (knownTag.value_or(tagAndTerm) >> 8).as<uint8_t>().as<uint32_t>(); }
  Val<bool> isBetween(Kind first, Kind last) const {
    const auto number = [](Kind each) { return static_cast<uint8_t>(each); };
    return kind().as<uint8_t>() - number(first) <=
           static_cast<uint8_t>(number(last) - number(first));
  }
  Val<TermId> term() const { return (tagAndTerm >> 32).as<TermId>(); }
  Val<bool> pointsToText() const {
    return term() == TermId::Unbound && kind() != Kind::Unbound &&
           !isBetween(Kind::Boolean, Kind::Decimal);
  }
};

/// The alternatives are in the order of Type.
using Cell = std::variant<Val<TermId>, Val<int64_t>, Boxed, Path>;
using Row = std::vector<Cell>;

inline Type typeOf(const Cell& cell) { return static_cast<Type>(cell.index()); }

/// Of a cell that the plan has made a term.
inline Val<TermId> termIn(const Cell& cell) { return std::get<Val<TermId>>(cell); }

Boxed boxed(Context& c, const Cell& cell);
/// The value itself, or if it points to a text what `replace` leaves in its place.
Boxed unlessComputedText(Context& c, const Boxed& value,
                         const std::function<void(Val<rt::Value*>)>& replace);
/// Gives a computed value its id.
Val<TermId> termOf(Context& c, const Cell& cell);
Cell convert(Context& c, const Cell& cell, Type type);
Val<bool> isBound(Builder& b, const Cell& cell);
/// The cell in a form that can be stored and compared by its bits: a path is interned.
Cell lasting(Context& c, const Cell& cell);
Row lasting(Context& c, Row row);

/// A variable that holds a cell.
class CellVariable {
 public:
  CellVariable(Context& c, Type type, std::string_view name = "");

  Cell operator*() const;
  /// Converts the cell to the variable's type.
  void set(const Cell& cell) const;

 private:
  Context* c_;
  std::variant<Local<TermId>, Local<int64_t>, std::pair<Local<int64_t>, Local<uint64_t>>,
               Local<const rt::PathCell*>>
      parts_;
};

/// A row in memory: packed, or a table's. An index keeps the first word, its key, apart from the
/// others.
class StoredRow {
 public:
  explicit StoredRow(Val<const uint32_t*> words) : rest_(words) {}
  explicit StoredRow(Val<uint32_t*> words) : rest_(words.bitsAs<const uint32_t*>()) {}
  explicit StoredRow(Val<TermId*> terms) : rest_(terms.bitsAs<const uint32_t*>()) {}
  StoredRow(Word key, Val<const uint32_t*> rest) : key_(key), rest_(rest) {}
  /// The cells after the key are of any type.
  template <class T>
  StoredRow(Val<TermId> key, Val<T*> rest)
      : StoredRow(raw(key), rest.template bitsAs<const uint32_t*>()) {}

  /// `placeOf` gives the address of the cell in a column. Such a row offers only `cell`.
  using Places = std::function<Val<const uint32_t*>(size_t column)>;
  StoredRow(Builder& b, Places placeOf)
      : rest_(b.constant<const uint32_t*>(nullptr)), placeOf_(std::move(placeOf)) {}

  Word word(uint32_t number) const;
  /// The term in the word with this number.
  Val<TermId> term(uint32_t number) const { return asTerm(word(number)); }
  Cell cell(const Layout& layout, size_t column) const;
  /// Whether the words from number `first` on start with `words`, of which there is at least one.
  Val<bool> holds(std::span<const Word> words, uint32_t first = 0) const;

 private:
  Val<uint64_t> twoWords(uint32_t first) const;

  std::optional<Word> key_;
  Val<const uint32_t*> rest_;
  Places placeOf_;
};

void storeCell(Val<uint32_t*> words, const Cell& cell);
void storeRow(Val<uint32_t*> words, const Row& row);
std::vector<Word> wordsOf(std::span<const Cell> cells);
/// The high half of what rt::extendHash makes of the words.
Word hashOf(std::span<const Word> words);

}  // namespace trivium::codegen
