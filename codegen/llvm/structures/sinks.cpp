#include "codegen/llvm/structures/sinks.h"

#include <algorithm>

#include "codegen/llvm/structures/growing.h"

namespace trivium::codegen {

using rt::ColumnBuffer;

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

  Row kept = lasting(c_, Row(row.begin(), row.end() - (growing->keyed ? 1 : 0)));
  const Label known = c_.b.label("known");
  jumpIfContained(c_, id_, wordsOf(kept), known);
  if (growing->keyed) kept.push_back(lasting(c_, row.back()));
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
