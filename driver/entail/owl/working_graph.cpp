#include "driver/entail/owl/working_graph.h"

#include "support/control/checkpoint.h"

namespace trivium::owl {
namespace {

using rt::TermId;

std::shared_ptr<rt::Dataset> copyKnowing(const rt::Dataset& stated,
                                         const std::set<Term>& vocabulary) {
  std::shared_ptr<rt::Dataset> copy = stated.successor(rt::Dataset::Terms::Copied);
  copy->noteUnsaturated();
  for (const Term& term : vocabulary) copy->dictionary().intern(term.text());
  return copy;
}

rt::Quad inDefaultGraph(TermId subject, TermId predicate, TermId object) {
  return {subject, predicate, object, TermId::Unbound};
}

}  // namespace

WorkingGraph::WorkingGraph(const rt::Dataset& stated, const std::set<Term>& vocabulary,
                           rt::ThreadPool& pool, RunQuery run)
    : stated_(stated),
      data_(copyKnowing(stated, vocabulary)),
      pool_(pool),
      run_(std::move(run)),
      equal_(data_->dictionary()),
      isReflexive_(data_->dictionary().size()) {}

Term WorkingGraph::termOf(TermId id) const {
  return Term::fromText(std::string(data_->dictionary().text(id)));
}

Triple WorkingGraph::asStated(const Triple& triple) {
  const rt::Pair kept{idOf(triple[0]), idOf(triple[2])};
  if (equal_.isAlone(kept.key) && equal_.isAlone(kept.value)) return triple;
  for (const auto [subject, object] :
       stated_.partitionAt({TermId::Unbound, idOf(triple[1])}).pairs(rt::Side::Subject)) {
    if (rt::Pair{equal_.representativeOf(subject), equal_.representativeOf(object)} == kept)
      return {termOf(subject), triple[1], termOf(object)};
  }
  return triple;
}

bool WorkingGraph::isNode(TermId term) const {
  const rt::Kind kind = data_->dictionary().value(term).tag.kind;
  return rt::isNode(kind);
}

bool WorkingGraph::mayMatch(const Pattern& pattern) const {
  const rt::Partition triples =
      data_->partitionAt({TermId::Unbound, idOf(std::get<Term>(pattern[1]))});
  const auto mayHave = [&](rt::Side side, const ir::Operand& end) {
    const auto* term = std::get_if<Term>(&end);
    return !term || triples.rowsWith(side, idOf(*term)) > 0;
  };
  return triples.rows() > 0 && mayHave(rt::Side::Subject, pattern[0]) &&
         mayHave(rt::Side::Object, pattern[2]);
}

bool WorkingGraph::hasGrown(const Pattern& pattern, Time since) const {
  const auto found = grownAt_.find(idOf(std::get<Term>(pattern[1])));
  return (found == grownAt_.end() ? 1 : found->second) > since;
}

void WorkingGraph::apply(rt::Changes changes) {
  changes.trimTo(data_->layers());
  if (changes.rows() == 0) return;
  ++now_;
  for (const auto& [key, change] : changes) {
    if (!change.added.empty()) grownAt_[key.predicate] = now_;
  }
  data_->apply(std::move(changes), pool_);
}

void WorkingGraph::addTriples(const std::vector<TermId>& cells) {
  rt::Changes changes;
  for (size_t at = 0; at < cells.size(); at += 3)
    changes.add(inDefaultGraph(cells[at], cells[at + 1], cells[at + 2]));
  apply(std::move(changes));
}

void WorkingGraph::settleEquality() {
  // A property may itself turn out to be the same as owl:sameAs.
  while (uniteLinkedTerms()) replaceByRepresentatives();
  addReflexiveLinks();
}

bool WorkingGraph::uniteLinkedTerms() {
  const TermId link = equal_.representativeOf(idOf(sameAs()));
  bool hasUnited = false;
  for (const auto [one, other] :
       data_->partitionAt({TermId::Unbound, link}).pairs(rt::Side::Subject)) {
    if (one != other && isNode(other)) hasUnited |= equal_.unite(one, other);
  }
  return hasUnited;
}

void WorkingGraph::replaceByRepresentatives() {
  rt::Changes changes;
  for (const rt::Partition& partition : partitions()) {
    checkpoint();
    const TermId predicate = equal_.representativeOf(partition.predicate);
    for (const rt::Pair pair : partition.pairs(rt::Side::Subject)) {
      const rt::Pair kept{equal_.representativeOf(pair.key), equal_.representativeOf(pair.value)};
      if (kept == pair && predicate == partition.predicate) continue;
      changes.remove(inDefaultGraph(pair.key, partition.predicate, pair.value));
      changes.add(inDefaultGraph(kept.key, predicate, kept.value));
    }
  }
  apply(std::move(changes));
}

void WorkingGraph::addReflexiveLinks() {
  const TermId link = equal_.representativeOf(idOf(sameAs()));
  rt::Changes changes;
  const auto note = [&](TermId term) {
    if (isReflexive_[rt::raw(term)]) return;
    isReflexive_[rt::raw(term)] = true;
    if (isNode(term)) changes.add(inDefaultGraph(term, link, term));
  };
  note(link);
  for (const rt::Partition& partition : partitions()) {
    checkpoint();
    const Term predicate = termOf(partition.predicate);
    if (isOwlHelper(predicate.text()) || !hasGrown({ir::Ignored{}, predicate}, reflexiveAt_))
      continue;
    note(partition.predicate);
    for (const rt::Pair pair : partition.pairs(rt::Side::Subject)) {
      note(pair.key);
      note(pair.value);
    }
  }
  apply(std::move(changes));
  reflexiveAt_ = now_;
}

void WorkingGraph::dropAuxiliaryTriples() {
  rt::Changes changes;
  for (const rt::Partition& partition : partitions()) {
    if (onlyServesOwlRules(data_->dictionary().text(partition.predicate)))
      changes.of(partition.key()).removed = partition.pairs(rt::Side::Subject);
  }
  apply(std::move(changes));
}

void WorkingGraph::listGroups() {
  const TermId link = idOf(standsFor());
  rt::Changes changes;
  for (uint32_t id = 1; id < data_->dictionary().size(); ++id) {
    const TermId term{id};
    if (term != link) changes.add(inDefaultGraph(equal_.representativeOf(term), link, term));
  }
  apply(std::move(changes));
}

}  // namespace trivium::owl
