#include "codegen/llvm/sinks.h"

#include <algorithm>

#include "codegen/llvm/growing.h"
#include "codegen/llvm/numbers.h"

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

void Appender::write(const Row& row) {
  c_.b.when(*cursor_ == *limit_, [&] { makeRoom(); }, Odds::Unlikely);
  storeRow(*cursor_, row);
  cursor_.set((*cursor_).at(std::max(1U, wordsOf(c_.resource(id_).layout))));
}

void Appender::makeRoom() {
  buffer_.field(&RowBuffer::cursor).store(*cursor_);
  c_.makeRoom(id_);
  cursor_.set(buffer_.get(&RowBuffer::cursor));
  limit_.set(buffer_.get(&RowBuffer::limit));
}

Accumulators::Accumulators(Context& c, ResourceId id)
    : c_(c),
      id_(id),
      layout_(c.resource(id).layout),
      accumulators_(std::get<resource::Groups>(c.resource(id).kind).accumulators),
      keys_(layout_.size() - accumulators_.size()),
      groups_(c, id),
      selected_(c.b.hoisted([&] { return c.b.local("group", c.b.constant<uint32_t*>(nullptr)); })) {
  if (keys_ > 0) return;
  c.b.atEntry([&] {
    const Val<uint32_t*> group = groups_.wordsAt(c.b.constant(0U));
    for (size_t i = 0; i < layout_.size(); ++i) {
      const CellVariable state =
          onlyGroup_.emplace_back(c, layout_[i], nameOf(accumulators_[i].reducer));
      state.set(StoredRow(group).cell(layout_, i));
      c.b.atExit([state, address = group.at(wordsOf(layout_, i))] { storeCell(address, *state); });
    }
  });
}

void Accumulators::select(const Row& key) {
  if (keys_ == 0) return;
  const Label chosen = c_.b.label("chosen");
  c_.b.when(*selected_ != nullptr,
            [&] { c_.b.jumpIf(StoredRow(*selected_).holds(wordsOf(key)), chosen); });
  selected_.set(groups_.findOrAdd(key, [&](Val<uint32_t*> group) {
    for (uint32_t i = 0; i < accumulators_.size(); ++i)
      storeCell(group.at(wordsOf(layout_, keys_ + i)), initial(i));
  }));
  c_.b.place(chosen);
}

void Accumulators::add(uint32_t accumulator, const std::optional<Cell>& input) {
  if (keys_ == 0)
    return onlyGroup_[accumulator].set(updated(accumulator, *onlyGroup_[accumulator], input));
  const size_t column = keys_ + accumulator;
  const Cell state = updated(accumulator, StoredRow(*selected_).cell(layout_, column), input);
  storeCell((*selected_).at(wordsOf(layout_, column)), state);
}

Cell Accumulators::initial(uint32_t accumulator) {
  const Val<int64_t> zero = c_.b.constant<int64_t>(0);
  switch (layout_[keys_ + accumulator]) {
    case Type::Integer: return zero;
    case Type::Path: return c_.b.constant(rt::kNoPath).bitsAs<const rt::PathCell*>();
    default:
      return Boxed::computed(
          c_.b, accumulators_[accumulator].reducer == Reducer::Sum ? Kind::Integer : Kind::Unbound,
          zero);
  }
}

Cell Accumulators::updated(uint32_t accumulator, const Cell& state,
                           const std::optional<Cell>& input) {
  if (const auto* count = std::get_if<Val<int64_t>>(&state)) {
    return *count + (input ? isBound(c_.b, *input) : c_.b.constant(true)).as<int64_t>();
  }
  if (const auto* least = std::get_if<Path>(&state))
    return c_.b.call(rt::triviumLeastPath, c_.frame, *least, std::get<Path>(*input));
  return updatedValue(accumulator, std::get<Boxed>(state), boxed(c_, *input));
}

Boxed Accumulators::updatedValue(uint32_t accumulator, const Boxed& state, const Boxed& input) {
  Builder& b = c_.b;
  const Reducer reducer = accumulators_[accumulator].reducer;
  const CellVariable result(c_, Type::Value);
  const Label after = b.label("folded");
  const auto deliver = [&](const Boxed& value) {
    result.set(value);
    b.jump(after);
  };
  if (reducer == Reducer::Sum) tryCalculating(b, Function::Add, state, input, deliver);
  if (reducer == Reducer::Sample)
    b.ifElse(isBound(b, state), [&] { deliver(state); }, [&] { deliver(input); });
  if (reducer == Reducer::Min || reducer == Reducer::Max) {
    b.when(state.kind() == Kind::Integer && input.kind() == Kind::Integer, [&] {
      const Val<bool> improves =
          reducer == Reducer::Min ? input.payload < state.payload : input.payload > state.payload;
      b.when(improves, [&] { deliver(input); });
      // Between two spellings of one number, the runtime decides.
      b.when(
          input.payload != state.payload || input.term() == state.term(), [&] { deliver(state); },
          Odds::Likely);
    });
  }
  const Val<rt::Value*> values = b.stackMemory<rt::Value>(2);
  state.store(values);
  input.store(values.at(1));
  b.call(rt::triviumFold, c_.frame, id_, accumulator, values);
  deliver(Boxed::load(values.bitsAs<const rt::Value*>()));
  b.place(after);
  return std::get<Boxed>(*result);
}

}  // namespace trivium::codegen
