#include "codegen/llvm/structures/stack.h"

namespace trivium::codegen {

using rt::PathCell;
using rt::StackView;

Stack::Stack(Context& c, ResourceId id)
    : c_(c),
      id_(id),
      layout_(c.resource(id).layout),
      view_(c.own<StackView>(id)),
      rows_(c.b.local("waiting", c.b.constant<uint64_t>(0))),
      cells_(c.b.local("cells", c.b.constant<uint64_t>(0))) {}

void Stack::push(Row row, const Row& origin) {
  for (size_t i = 0; i < row.size(); ++i) {
    if (const auto* path = std::get_if<Path>(&row[i]))
      row[i] = copyNewCells(*path, std::get<Path>(origin[i]));
  }
  row.emplace_back((*cells_).as<int64_t>());
  c_.b.when(
      *rows_ == view_.get(&StackView::rowCapacity), [&] { c_.makeRoom(id_); }, Odds::Unlikely);
  storeRow(rowAt(*rows_), row);
  rows_.add(1);
}

Row Stack::pop() {
  rows_.set(*rows_ - 1);
  const StoredRow top(rowAt(*rows_));
  Row row;
  for (size_t i = 0; i + 1 < layout_.size(); ++i) row.push_back(top.cell(layout_, i));
  cells_.set(std::get<Val<int64_t>>(top.cell(layout_, row.size())).as<uint64_t>());
  return row;
}

Path Stack::copyNewCells(Path path, Path origin) {
  Builder& b = c_.b;
  const Val<const PathCell**> copy = b.stackMemory<const PathCell*>();
  const Local<const PathCell**> link = b.local("link", copy);
  const Local<const PathCell*> next = b.local("cell", path);
  b.loop("copy", [&](Label done) {
    const Path cell = *next;
    b.jumpIf(cell == origin || cell == nullptr, done);
    b.when(
        *cells_ == view_.get(&StackView::cellCapacity),
        [&] { b.call(rt::triviumMakeRoomForCells, c_.frame, id_); }, Odds::Unlikely);
    const Val<PathCell*> chunk =
        view_.get(&StackView::chunks)[*cells_ >> std::countr_zero(rt::kCellsPerChunk)];
    const Val<PathCell*> kept = chunk.at(*cells_ & (rt::kCellsPerChunk - 1));
    cells_.add(1);
    kept.field(&PathCell::term).store(cell.get(&PathCell::term));
    kept.field(&PathCell::length).store(cell.get(&PathCell::length));
    (*link).store(kept);
    link.set(kept.field(&PathCell::parent));
    next.set(cell.get(&PathCell::parent));
  });
  (*link).store(*next);
  return copy.load();
}

Val<uint32_t*> Stack::rowAt(Val<uint64_t> number) const {
  return view_.get(&StackView::rows).at(number, wordsOf(layout_));
}

}  // namespace trivium::codegen
