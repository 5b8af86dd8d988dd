#include "codegen/llvm/scalars/cells.h"

#include "support/overloaded.h"

namespace trivium::codegen {
namespace {

static_assert(std::endian::native == std::endian::little && offsetof(rt::Value, tag) == 8 &&
                  offsetof(rt::Value, term) == 12 && sizeof(rt::Tag) == 2,
              "Boxed reads the tag and the term as one number");

Boxed valueOfTerm(Context& c, Val<TermId> term) {
  const Word id = raw(term);
  const CellVariable value(c, Type::Value);
  const Word run = (id >> std::countr_zero(rt::kTermsPerRun)).min(c.fromFrame(&rt::Frame::lastRun));
  c.b.ifElse(
      id < c.fromFrame(&rt::Frame::readableEnds)[run],
      [&] {
        const Val<uint16_t> tag = c.fromFrame(&rt::Frame::tags).bitsAs<const uint16_t*>()[id];
        value.set(Boxed{c.fromFrame(&rt::Frame::payloads)[id],
                        id.as<uint64_t>() << 32 | tag.as<uint64_t>()});
      },
      [&] {
        const Val<rt::Value*> result = c.b.stackMemory<rt::Value>();
        c.b.call(rt::triviumLoadValue, c.frame, term, result);
        value.set(Boxed::load(result.bitsAs<const rt::Value*>()));
      },
      Odds::Likely);
  return std::get<Boxed>(*value);
}

}  // namespace

Boxed Boxed::load(Val<const rt::Value*> address) {
  return {address.get(&rt::Value::payload),
          address.field(&rt::Value::tag).bitsAs<uint64_t*>().load()};
}

void Boxed::store(Val<rt::Value*> address) const {
  address.field(&rt::Value::payload).store(payload);
  address.field(&rt::Value::tag).bitsAs<uint64_t*>().store(tagAndTerm);
}

Boxed boxed(Context& c, const Cell& cell) {
  if (const auto* term = std::get_if<Val<TermId>>(&cell)) return valueOfTerm(c, *term);
  if (const auto* number = std::get_if<Val<int64_t>>(&cell))
    return Boxed::computed(c.b, Kind::Integer, *number);
  return std::get<Boxed>(cell);
}

Boxed unlessComputedText(Context& c, const Boxed& value,
                         const std::function<void(Val<rt::Value*>)>& replace) {
  const CellVariable result(c, Type::Value);
  result.set(value);
  c.b.when(value.pointsToText(), [&] {
    const Val<rt::Value*> place = c.b.stackMemory<rt::Value>();
    value.store(place);
    replace(place);
    result.set(Boxed::load(place.bitsAs<const rt::Value*>()));
  });
  return std::get<Boxed>(*result);
}

Val<TermId> termOf(Context& c, const Cell& cell) {
  if (const auto* term = std::get_if<Val<TermId>>(&cell)) return *term;
  const Boxed value = boxed(c, cell);
  const Local<TermId> term = c.b.local("term", value.term());
  c.b.when(*term == TermId::Unbound && value.kind() != Kind::Unbound, [&] {
    using rt::IdCacheView;
    const Val<const IdCacheView*> ids = c.fromFrame(&rt::Frame::ids);
    const Val<uint64_t> bits = value.payload.as<uint64_t>();
    const Boxed known = Boxed::load(
        ids.get(&IdCacheView::entries)
            .at(((bits ^ bits >> 32) * IdCacheView::kFactor >> 32) & ids.get(&IdCacheView::mask)));
    term.set(known.term());
    c.b.when(known.payload != value.payload || known.tag() != value.tag(), [&] {
      const Val<rt::Value*> argument = c.b.stackMemory<rt::Value>();
      value.store(argument);
      term.set(c.b.call(rt::triviumIntern, c.frame, argument));
    });
  });
  return *term;
}

Cell convert(Context& c, const Cell& cell, Type type) {
  if (typeOf(cell) == type) return cell;
  switch (type) {
    case Type::Term: return termOf(c, cell);
    case Type::Integer: return boxed(c, cell).payload;
    case Type::Value: return boxed(c, cell);
    case Type::Path: break;
  }
  throw std::logic_error("a term is used as a path");
}

Val<bool> isBound(Builder& b, const Cell& cell) {
  if (const auto* term = std::get_if<Val<TermId>>(&cell)) return *term != TermId::Unbound;
  if (const auto* value = std::get_if<Boxed>(&cell)) return value->kind() != Kind::Unbound;
  return b.constant(true);
}

Cell lasting(Context& c, const Cell& cell) {
  const auto* path = std::get_if<Path>(&cell);
  return path ? Cell(c.b.call(rt::triviumInternPath, c.frame, *path)) : cell;
}

Row lasting(Context& c, Row row) {
  for (Cell& cell : row) cell = lasting(c, cell);
  return row;
}

CellVariable::CellVariable(Context& c, Type type, std::string_view name)
    : c_(&c), parts_([&]() -> decltype(parts_) {
        switch (type) {
          case Type::Term: return c.b.local<TermId>(name);
          case Type::Integer: return c.b.local<int64_t>(name);
          case Type::Value: return std::pair(c.b.local<int64_t>(name), c.b.local<uint64_t>(name));
          case Type::Path: break;
        }
        return c.b.local<const rt::PathCell*>(name);
      }()) {}

Cell CellVariable::operator*() const {
  return std::visit(
      Overloaded{[]<class T>(const Local<T>& whole) -> Cell { return *whole; },
                 [](const auto& halves) -> Cell { return Boxed{*halves.first, *halves.second}; }},
      parts_);
}

void CellVariable::set(const Cell& cell) const {
  const Cell converted = convert(*c_, cell, static_cast<Type>(parts_.index()));
  std::visit(
      Overloaded{[&]<class T>(const Local<T>& whole) { whole.set(std::get<Val<T>>(converted)); },
                 [&](const auto& halves) {
                   halves.first.set(std::get<Boxed>(converted).payload);
                   halves.second.set(std::get<Boxed>(converted).tagAndTerm);
                 }},
      parts_);
}

Word StoredRow::word(uint32_t number) const {
  if (!key_) return rest_[number];
  return number == 0 ? *key_ : rest_[number - 1];
}

Val<uint64_t> StoredRow::twoWords(uint32_t first) const {
  if (key_ && first == 0) return word(1).as<uint64_t>() << 32 | key_->as<uint64_t>();
  return rest_.at(key_ ? first - 1 : first).bitsAs<const uint64_t*>().load();
}

Cell StoredRow::cell(const Layout& layout, size_t column) const {
  if (placeOf_) return StoredRow(placeOf_(column)).cell({layout[column]}, 0);
  const uint32_t first = trivium::wordsOf(layout, column);
  switch (layout[column]) {
    case Type::Term: return term(first);
    case Type::Integer: return twoWords(first).as<int64_t>();
    case Type::Value: return Boxed{twoWords(first).as<int64_t>(), twoWords(first + 2)};
    case Type::Path: break;
  }
  return twoWords(first).bitsAs<const rt::PathCell*>();
}

Val<bool> StoredRow::holds(std::span<const Word> words, uint32_t first) const {
  Val<bool> same = word(first) == words.front();
  for (uint32_t i = 1; i < words.size(); ++i) same = same && word(first + i) == words[i];
  return same;
}

void storeCell(Val<uint32_t*> words, const Cell& cell) {
  std::visit(Overloaded{[&](const Boxed& value) { value.store(words.bitsAs<rt::Value*>()); },
                        [&]<class T>(const Val<T>& whole) { words.bitsAs<T*>().store(whole); }},
             cell);
}

void storeRow(Val<uint32_t*> words, const Row& row) {
  uint32_t first = 0;
  for (const Cell& cell : row) {
    storeCell(words.at(first), cell);
    first += trivium::wordsOf(typeOf(cell));
  }
}

std::vector<Word> wordsOf(std::span<const Cell> cells) {
  std::vector<Word> words;
  const auto split = [&](Val<uint64_t> wide) {
    words.push_back(wide.as<uint32_t>());
    words.push_back((wide >> 32).as<uint32_t>());
  };
  for (const Cell& cell : cells) {
    std::visit(Overloaded{[&](const Val<TermId>& term) { words.push_back(raw(term)); },
                          [&](const Boxed& value) {
                            split(value.payload.as<uint64_t>());
                            split(value.tagAndTerm);
                          },
                          [&](const auto& wide) { split(wide.template bitsAs<uint64_t>()); }},
               cell);
  }
  return words;
}

Word hashOf(std::span<const Word> words) {
  Val<uint64_t> hash = words.front().as<uint64_t>() * rt::kHashFactor;
  for (const Word& word : words.subspan(1))
    hash = ((hash >> 32 | hash << 32) ^ word.as<uint64_t>()) * rt::kHashFactor;
  return (hash >> 32).as<uint32_t>();
}

}  // namespace trivium::codegen
