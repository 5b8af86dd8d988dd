#include "codegen/llvm/structures/term_arrays.h"

#include "codegen/llvm/emitter.h"

namespace trivium::codegen {
namespace {

using rt::SieveView;
using rt::WeightsView;

/// This thread's part of a resource, once there is room in it.
template <class View>
Val<View*> ownWithRoom(Context& c, ResourceId id) {
  c.b.atEntry([&] { c.makeRoom(id); });
  return c.own<View>(id);
}

/// Whether a loop of one turn falls to this call of the pipeline.
Val<bool> hasOnlyRow(Builder& b, const std::optional<Morsel>& morsel) {
  const auto [from, to] = share(b.constant(0U), b.constant(1U), morsel);
  return from < to;
}

}  // namespace

Weigher::Weigher(Context& c, ResourceId id)
    : c_(c),
      view_(ownWithRoom<WeightsView>(c, id)),
      weights_(c.b.hoisted([&] { return view_.get(&WeightsView::weights).named("weights"); })),
      terms_(c.b.hoisted([&] { return view_.get(&WeightsView::terms).named("weighed"); })),
      count_(c.b.cached("count", c.b.hoisted([&] { return view_.field(&WeightsView::count); }))) {}

void Weigher::clear() const {
  c_.b.forRange("unweigh", c_.b.constant(0U), *count_,
                [&](Word number) { weights_.at(raw(terms_[number])).store(0); });
  count_.set(0);
}

void Weigher::add(Val<TermId> term, const Cell& share) const {
  const Boxed value = boxed(c_, share);
  const Val<int64_t> before = weights_[raw(term)];
  const auto [sum, overflows] = before.calculateChecked(Arithmetic::Add, value.payload);
  c_.b.when(
      overflows || value.kind() != Kind::Integer, [&] { c_.b.call(rt::triviumRefuseWeight); },
      Odds::Unlikely);
  weights_.at(raw(term)).store(sum);
  // Whether a term is new is too hard to predict for a branch.
  terms_.at(*count_).store(term);
  count_.add((before == 0).as<uint32_t>());
}

void PipelineEmitter::emit(const plan::Weigh& op, const Next& next) {
  const Weigher& weigher = weighers_.try_emplace(op.weights, c_, op.weights).first->second;
  weigher.clear();
  emitChain(op.rows.chain, {[&] { addByTerm(op.weights, op.rows.results); }, 3});
  weigher.publish();
  next.emit();
}

void PipelineEmitter::addByTerm(ResourceId id, const std::vector<ir::Expr>& row) {
  const Val<TermId> term = termIn(expressions_.evaluate(row[0], Type::Term));
  if (c_.resource(id).is<resource::Weights>()) {
    const Weigher& weigher = weighers_.try_emplace(id, c_, id).first->second;
    return weigher.add(term, expressions_.evaluate(row[1], Type::Value));
  }
  const Val<uint64_t*> bits = b_.hoisted(
      [&] { return ownWithRoom<SieveView>(c_, id).get(&SieveView::bits).named("sieve"); });
  bits.at(bitmapWordOf(term)).store(bits[bitmapWordOf(term)] | bitOf(b_, term));
}

void forEachWeight(Context& c, ResourceId id, const Row& keys, const std::optional<Morsel>& morsel,
                   const RowBody& body) {
  Builder& b = c.b;
  const Val<WeightsView*> view = b.hoisted([&] {
    const bool isShared = std::get<resource::Weights>(c.resource(id).kind).shared;
    return isShared ? c.frame.get(&rt::Frame::shared)[id].bitsAs<WeightsView*>()
                    : c.own<WeightsView>(id);
  });
  const Val<int64_t*> weights =
      b.hoisted([&] { return view.get(&WeightsView::weights).named("weights"); });
  const auto rowOf = [&](Val<TermId> term) { return StoredRow(term, weights.at(raw(term))); };
  if (!keys.empty()) {
    const Val<TermId> term = termIn(keys.front());
    const Word limit = b.hoisted([&] { return view.get(&WeightsView::termLimit); });
    return b.when(
        hasOnlyRow(b, morsel) && raw(term) < limit,
        [&] { b.when(weights[raw(term)] != 0, [&] { body(rowOf(term)); }); }, Odds::Likely);
  }
  const Val<TermId*> terms = b.hoisted([&] { return view.get(&WeightsView::terms); });
  const auto [from, to] = share(b.constant(0U), view.get(&WeightsView::count), morsel);
  b.forRange("row", from, to, [&](Word number) { c.turn([&] { body(rowOf(terms[number])); }); });
}

void findInSieve(Context& c, ResourceId sieve, Val<TermId> term,
                 const std::optional<Morsel>& morsel, const RowBody& body) {
  const Val<uint64_t*> bits = c.shared(sieve, &SieveView::bits, "sieve");
  const StoredRow row(term, c.b.constant<const uint32_t*>(nullptr));
  c.b.when(
      hasOnlyRow(c.b, morsel) && raw(term) < c.shared(sieve, &SieveView::termLimit, "termLimit"),
      [&] { c.b.when((bits[bitmapWordOf(term)] & bitOf(c.b, term)) != 0, [&] { body(row); }); },
      Odds::Likely);
}

}  // namespace trivium::codegen
