#include "codegen/llvm/structures/sinks.h"

#include <algorithm>

#include "codegen/llvm/structures/growing.h"

namespace trivium::codegen {

using rt::RowBuffer;

Appender::Appender(Context& c, ResourceId id)
    : c_(c),
      id_(id),
      buffer_(c.own<RowBuffer>(id)),
      cursor_(c.b.cached("cursor", c.b.hoisted([&] { return buffer_.field(&RowBuffer::cursor); }))),
      limit_(c.b.hoisted([&] { return c.b.local("limit", buffer_.get(&RowBuffer::limit)); })) {}

void Appender::append(Row row) {
  const Resource& target = c_.resource(id_);
  if (target.is<resource::Output>()) {
    if (row.empty()) row.emplace_back(c_.b.constant(TermId::Unbound));
    write(row);
    // Writing the row out at once spares its paths from being interned.
    if (std::ranges::count(target.layout, Type::Path) > 0) makeRoom();
    return;
  }
  const auto* growing = std::get_if<resource::Growing>(&target.kind);
  if (!growing) return write(lasting(c_, std::move(row)));

  Row kept = lasting(c_, Row(row.begin(), row.end() - (growing->keyed ? 1 : 0)));
  const Label known = c_.b.label("known");
  jumpIfContained(c_, id_, wordsOf(kept), known);
  if (growing->keyed) kept.push_back(lasting(c_, row.back()));
  write(kept);
  c_.b.place(known);
}

void Appender::write(Row row) {
  c_.b.when(*cursor_ == *limit_, [&] { makeRoom(); }, Odds::Unlikely);
  for (Cell& cell : row) {
    const auto* value = std::get_if<Boxed>(&cell);
    if (!value || !keepsTexts(c_.resource(id_))) continue;
    // A table's texts last until it is filled again, and the result is written before that.
    if (value->isStored && c_.resource(id_).is<resource::Output>()) continue;
    cell = unlessComputedText(
        c_, *value, [&](auto place) { c_.b.call(rt::triviumKeep, c_.frame, id_, place); });
  }
  storeRow(*cursor_, row);
  cursor_.set((*cursor_).at(std::max(1U, wordsOf(c_.resource(id_).layout))));
}

void Appender::makeRoom() {
  buffer_.field(&RowBuffer::cursor).store(*cursor_);
  c_.makeRoom(id_);
  cursor_.set(buffer_.get(&RowBuffer::cursor));
  limit_.set(buffer_.get(&RowBuffer::limit));
}

}  // namespace trivium::codegen
