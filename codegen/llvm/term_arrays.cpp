#include "codegen/llvm/term_arrays.h"

#include "codegen/llvm/emitter.h"

namespace trivium::codegen {
namespace {

using rt::SieveView;
using rt::WeightsView;

/// A member of this thread's part of a resource, which does not change once there is room.
template <class View, class Member>
Val<Member> ownMember(Context& c, ResourceId id, Member View::* member, std::string_view name) {
  return c.b.hoisted([&] { return c.own<View>(id).get(member).named(name); });
}

Val<uint64_t> bitOf(Builder& b, Word term) {
  return b.constant<uint64_t>(1) << (term.as<uint64_t>() & 63);
}

}  // namespace

void PipelineEmitter::emit(const plan::Weigh& op, const Next& next) {
  b_.atEntry([&] { c_.makeRoom(op.weights); });
  const Val<int64_t*> weights = ownMember(c_, op.weights, &WeightsView::weights, "weights");
  const Val<uint32_t*> terms = ownMember(c_, op.weights, &WeightsView::terms, "weighed");
  const Val<uint32_t*> stored = c_.own<WeightsView>(op.weights).field(&WeightsView::count);
  b_.forRange("unweigh", b_.constant(0U), stored.load(),
              [&](Word number) { weights.at(terms[number]).store(0); });

  const Local<uint32_t> count = b_.local("count", b_.constant(0U));
  const Body add = [&] {
    const Row row = expressions_.evaluate(op.rows.results, {Type::Term, Type::Value});
    const Word term = std::get<Val<TermId>>(row[0]).as<uint32_t>();
    const auto& share = std::get<Boxed>(row[1]);
    const Val<int64_t> before = weights[term];
    const auto [sum, overflows] = before.calculateChecked(Arithmetic::Add, share.payload);
    // Adding ones would take centuries to overflow.
    if (op.rows.results[1] != ir::integer(1)) {
      b_.when(
          overflows || share.kind() != Kind::Integer, [&] { b_.call(rt::triviumRefuseWeight); },
          Odds::Unlikely);
    }
    weights.at(term).store(sum);
    // Whether a term is new is too hard to predict for a branch.
    terms.at(*count).store(term);
    count.add((before == 0).as<uint32_t>());
  };
  emitChain(op.rows.chain, {add, 3});
  stored.store(*count);
  next.emit();
}

void forEachWeight(Context& c, ResourceId id, const std::vector<Word>& keys, const RowBody& body) {
  Builder& b = c.b;
  const Val<int64_t*> weights = ownMember(c, id, &WeightsView::weights, "weights");
  const auto rowOf = [&](Word term) {
    return StoredRow(term, weights.at(term).bitsAs<const uint32_t*>());
  };
  if (!keys.empty()) {
    const Word term = keys.front();
    return b.when(term < ownMember(c, id, &WeightsView::termLimit, "termLimit"),
                  [&] { b.when(weights[term] != 0, [&] { body(rowOf(term)); }); }, Odds::Likely);
  }
  const Val<uint32_t*> terms = ownMember(c, id, &WeightsView::terms, "weighed");
  b.forRange("row", b.constant(0U), c.own<WeightsView>(id).get(&WeightsView::count),
             [&](Word number) { c.turn([&] { body(rowOf(terms[number])); }); });
}

void addToSieve(Context& c, ResourceId sieve, Word term) {
  c.b.atEntry([&] { c.makeRoom(sieve); });
  const Val<uint64_t*> word = ownMember(c, sieve, &SieveView::bits, "sieve").at(term >> 6);
  word.store(word.load() | bitOf(c.b, term));
}

void findInSieve(Context& c, ResourceId sieve, Word term, const RowBody& body) {
  const Val<uint64_t*> bits = c.shared(sieve, &SieveView::bits, "sieve");
  const StoredRow row(term, c.b.constant<const uint32_t*>(nullptr));
  c.b.when(term < c.shared(sieve, &SieveView::termLimit, "termLimit"),
           [&] { c.b.when((bits[term >> 6] & bitOf(c.b, term)) != 0, [&] { body(row); }); },
           Odds::Likely);
}

}  // namespace trivium::codegen
