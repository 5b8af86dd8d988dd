#include "codegen/llvm/structures/accumulators.h"

namespace trivium::codegen {

Accumulators::Accumulators(Context& c, ResourceId id)
    : c_(c),
      id_(id),
      layout_(c.resource(id).layout),
      accumulators_(std::get<resource::Groups>(c.resource(id).kind).accumulators),
      keys_(layout_.size() - accumulators_.size()),
      groups_(c, id),
      hashed_(c.b.hoisted([&] { return c.b.local("group", c.b.constant<uint32_t*>(nullptr)); })),
      selected_(c.b.local<uint32_t*>("accumulators")) {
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

void Accumulators::select(Row key) {
  if (keys_ == 0) return;
  for (Cell& cell : key) {
    if (typeOf(cell) != Type::Value) continue;
    const Val<rt::Value*> place = c_.b.stackMemory<rt::Value>();
    std::get<Boxed>(cell).store(place);
    c_.b.call(rt::triviumMakeKey, c_.frame, id_, place);
    cell = Boxed::load(place.bitsAs<const rt::Value*>());
  }
  const Label chosen = c_.b.label("chosen");
  if (const auto array = std::get<resource::Groups>(c_.resource(id_).kind).array)
    trySelectingInArray(*array, termIn(key.front()), chosen);
  const Label found = c_.b.label("found");
  const uint32_t keyWords = wordsOf(layout_, keys_);
  c_.b.when(*hashed_ != nullptr,
            [&] { c_.b.jumpIf(StoredRow(*hashed_).holds(wordsOf(key)), found); });
  hashed_.set(groups_.findOrAdd(key, [&](Val<uint32_t*> group) { start(group.at(keyWords)); }));
  c_.b.place(found);
  selected_.set((*hashed_).at(keyWords));
  c_.b.place(chosen);
}

void Accumulators::trySelectingInArray(ResourceId array, Val<TermId> term, Label chosen) {
  using rt::GroupArrayView;
  Builder& b = c_.b;
  const Val<GroupArrayView*> view = c_.own<GroupArrayView>(array);
  b.when(raw(term) < view.get(&GroupArrayView::termLimit), [&] {
    selected_.set(view.get(&GroupArrayView::accumulators).at(raw(term), wordsOf(layout_) - 1));
    const Val<uint64_t*> word = view.get(&GroupArrayView::present).at(bitmapWordOf(term));
    const Val<uint64_t> bit = bitOf(b, term);
    b.jumpIf((word.load() & bit) != 0, chosen);
    word.store(word.load() | bit);
    start(*selected_);
    b.jump(chosen);
  });
}

void Accumulators::start(Val<uint32_t*> accumulators) {
  Row row;
  for (uint32_t i = 0; i < accumulators_.size(); ++i) row.push_back(initial(i));
  storeRow(accumulators, row);
}

void Accumulators::add(uint32_t accumulator, const std::optional<Cell>& input, Families families) {
  update(accumulator,
         [&](const Cell& state) { return updated(accumulator, state, input, families); });
}

void Accumulators::addRows(uint32_t accumulator, Val<int64_t> rows) {
  update(accumulator, [&](const Cell& count) { return std::get<Val<int64_t>>(count) + rows; });
}

void Accumulators::update(uint32_t accumulator, const std::function<Cell(const Cell&)>& change) {
  if (keys_ == 0) return onlyGroup_[accumulator].set(change(*onlyGroup_[accumulator]));
  const size_t column = keys_ + accumulator;
  const Val<uint32_t*> place = (*selected_).at(wordsOf(layout_, column) - wordsOf(layout_, keys_));
  storeCell(place, change(StoredRow(place).cell({layout_[column]}, 0)));
}

Cell Accumulators::initial(uint32_t accumulator) {
  const Val<int64_t> zero = c_.b.constant<int64_t>(0);
  switch (layout_[keys_ + accumulator]) {
    case Type::Term: return c_.b.constant(TermId::Unbound);
    case Type::Integer: return zero;
    case Type::Path: return c_.b.constant(rt::kNoPath).bitsAs<const rt::PathCell*>();
    default:
      return Boxed::computed(
          c_.b, accumulators_[accumulator].reducer == Reducer::Sum ? Kind::Integer : Kind::Unbound,
          zero);
  }
}

Cell Accumulators::updated(uint32_t accumulator, const Cell& state,
                           const std::optional<Cell>& input, Families families) {
  if (const auto* count = std::get_if<Val<int64_t>>(&state)) {
    return *count + (input ? isBound(c_.b, *input) : c_.b.constant(true)).as<int64_t>();
  }
  if (const auto* term = std::get_if<Val<TermId>>(&state))
    return pickedTerm(accumulator, *term, termOf(c_, *input), families);
  if (const auto* least = std::get_if<Path>(&state))
    return c_.b.call(rt::triviumLeastPath, c_.frame, *least, std::get<Path>(*input));
  return updatedValue(accumulator, std::get<Boxed>(state), {boxed(c_, *input), families});
}

Boxed Accumulators::updatedValue(uint32_t accumulator, const Boxed& state, const Expected& input) {
  Builder& b = c_.b;
  const Reducer reducer = accumulators_[accumulator].reducer;
  const CellVariable result(c_, Type::Value);
  const Label after = b.label("folded");
  const auto deliver = [&](const Boxed& value) {
    result.set(value);
    b.jump(after);
  };
  if (reducer == Reducer::Sum) {
    // A sum starts from the integer zero.
    tryCalculating(c_, Function::Add, {state, input.families | Families{Family::Integers}}, input,
                   false, deliver);
  }
  if (picksAnInput(reducer)) tryPicking(reducer, state, input, deliver);
  const Val<rt::Value*> values = b.stackMemory<rt::Value>(2);
  state.store(values);
  input.value.store(values.at(1));
  b.call(rt::triviumFold, c_.frame, id_, accumulator, values);
  deliver(Boxed::load(values.bitsAs<const rt::Value*>()));
  b.place(after);
  return std::get<Boxed>(*result);
}

void Accumulators::tryPicking(Reducer reducer, const Boxed& state, const Expected& next,
                              const DeliverValue& deliver) {
  Builder& b = c_.b;
  const Boxed& input = next.value;
  // The runtime copies a text that it picks.
  b.when(!isBound(b, state), [&] { b.when(!input.pointsToText(), [&] { deliver(input); }); });
  if (reducer == Reducer::Sample) return b.when(isBound(b, state), [&] { deliver(state); });
  // Between two spellings of one value, and about NaN, the runtime decides.
  const auto pickBy = [&](auto known, auto other) {
    const Val<bool> improves = reducer == Reducer::Min ? other < known : known < other;
    const Val<bool> isSame = input.payload == state.payload && input.tagAndTerm == state.tagAndTerm;
    b.when(
        other < known || known < other || isSame,
        [&] {
          deliver({input.payload.ifElse(improves, state.payload),
                   input.tagAndTerm.ifElse(improves, state.tagAndTerm)});
        },
        Odds::Likely);
  };
  tryOrderingExactly(c_, {state, next.families}, next, true, pickBy);
  if (!next.families.has(Family::Doubles)) return;
  b.when(state.kind() == Kind::Double && input.kind() == Kind::Double,
         [&] { pickBy(state.payload.bitsAs<double>(), input.payload.bitsAs<double>()); });
}

Val<TermId> Accumulators::pickedTerm(uint32_t accumulator, Val<TermId> state, Val<TermId> input,
                                     Families families) {
  Builder& b = c_.b;
  const Reducer reducer = accumulators_[accumulator].reducer;
  const Local<TermId> result = b.local("picked", input.ifElse(state == TermId::Unbound, state));
  if (reducer == Reducer::Sample) return *result;
  const Label after = b.label("picked");
  const Word known = raw(*result);
  const Word other = raw(input);
  b.when(known.max(other) < c_.fromFrame(&rt::Frame::rankedTerms), [&] {
    const Word knownRank = c_.fromFrame(&rt::Frame::ranks)[known];
    const Word otherRank = c_.fromFrame(&rt::Frame::ranks)[other];
    b.when(
        knownRank.min(otherRank) != 0,
        [&] {
          result.set(input.ifElse(
              reducer == Reducer::Min ? otherRank < knownRank : otherRank > knownRank, *result));
          b.jump(after);
        },
        Odds::Likely);
  });
  b.jumpIf(known == other, after);
  result.set(updatedValue(accumulator, boxed(c_, *result), {boxed(c_, input), families}).term());
  b.place(after);
  return *result;
}

}  // namespace trivium::codegen
