#include "codegen/llvm/structures/sinks.h"

#include <algorithm>

#include "codegen/llvm/structures/growing.h"

namespace trivium::codegen {

using rt::ColumnBuffer;

namespace {

/// Jumps to `known` if the offered cell cannot replace the other. What this does not rule out is
/// left to the runtime.
void skipIfNoBetter(Context& c, Keeping keeping, const Cell& offered, const Cell& held,
                    Label known) {
  const auto isWorse = [&](auto one, auto other) {
    return keeping.rule == Keeping::Rule::Min ? other < one : one < other;
  };
  if (const auto* number = std::get_if<Val<int64_t>>(&offered))
    return c.b.jumpIf(!isWorse(std::get<Val<int64_t>>(held), *number), known);
  const Boxed &a = std::get<Boxed>(offered), &b = std::get<Boxed>(held);
  c.b.jumpIf(a.payload == b.payload && a.tagAndTerm == b.tagAndTerm, known);
  c.b.when(a.kind() == b.kind(), [&] {
    c.b.jumpIf(a.kind() == Kind::Integer && isWorse(a.payload, b.payload), known);
    c.b.jumpIf(
        a.kind() == Kind::Double && isWorse(a.payload.bitsAs<double>(), b.payload.bitsAs<double>()),
        known);
    const Word one = raw(a.term()), other = raw(b.term());
    c.b.when(one.max(other) < c.fromFrame(&rt::Frame::rankedTerms), [&] {
      const Word first = c.fromFrame(&rt::Frame::ranks)[one],
                 second = c.fromFrame(&rt::Frame::ranks)[other];
      c.b.jumpIf(first.min(second) != 0 && isWorse(first, second), known);
    });
  });
}

}  // namespace

Appender::Appender(Context& c, ResourceId id)
    : c_(c),
      id_(id),
      buffer_(c.own<ColumnBuffer>(id)),
      count_(c.b.cached("count", c.b.hoisted([&] { return buffer_.field(&ColumnBuffer::count); }))),
      limit_(c.b.local<uint64_t>("limit")) {
  for (size_t column = 0; column < c.resource(id).layout.size(); ++column)
    columns_.push_back(c.b.local<uint32_t*>("column"));
  c.b.atEntry([&] { loadRoom(); });
}

void Appender::append(Row row) {
  const Resource& target = c_.resource(id_);
  if (target.is<resource::Output>()) {
    write(row);
    // Writing the row out at once spares its paths from being interned.
    if (std::ranges::count(target.layout, Type::Path) > 0) makeRoom();
    return;
  }
  const auto* growing = std::get_if<resource::Growing>(&target.kind);
  if (!growing) return write(lasting(c_, std::move(row)));

  const size_t keys = keyColumnsOf(row.size(), growing->keyed);
  Row kept = lasting(c_, Row(row.begin(), row.begin() + static_cast<ptrdiff_t>(keys)));
  const Label known = c_.b.label("known");
  withGrowingRow(c_, id_, wordsOf(kept), [&](const StoredRow& held) {
    if (!growing->replacesRows()) return c_.b.jumpIf(c_.b.constant(true), known);
    skipIfNoBetter(c_, *growing->keyed, row.back(), held.cell(target.layout, keys), known);
  });
  for (const Cell& cell : std::span(row).subspan(keys)) kept.push_back(lasting(c_, cell));
  write(kept);
  c_.b.place(known);
}

void Appender::write(Row row) {
  c_.b.when(*count_ == *limit_, [&] { makeRoom(); }, Odds::Unlikely);
  for (Cell& cell : row) {
    const auto* value = std::get_if<Boxed>(&cell);
    if (!value || !keepsTexts(c_.resource(id_))) continue;
    // A table's texts last until it is filled again, and the result is written before that.
    if (value->isStored && c_.resource(id_).is<resource::Output>()) continue;
    cell = unlessComputedText(
        c_, *value, [&](auto place) { c_.b.call(rt::triviumKeep, c_.frame, id_, place); });
  }
  const Val<uint64_t> number = *count_;
  for (size_t column = 0; column < row.size(); ++column)
    storeCell((*columns_[column]).at(number, trivium::wordsOf(typeOf(row[column]))), row[column]);
  count_.set(number + 1);
}

void Appender::makeRoom() {
  buffer_.field(&ColumnBuffer::count).store(*count_);
  c_.makeRoom(id_);
  count_.set(buffer_.get(&ColumnBuffer::count));
  loadRoom();
}

void Appender::loadRoom() {
  limit_.set(buffer_.get(&ColumnBuffer::limit));
  const Val<uint32_t* const*> starts = buffer_.get(&ColumnBuffer::starts);
  for (size_t column = 0; column < columns_.size(); ++column) columns_[column].set(starts[column]);
}

}  // namespace trivium::codegen
