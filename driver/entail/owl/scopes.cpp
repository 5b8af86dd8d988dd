#include "driver/entail/owl/scopes.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "support/control/checkpoint.h"

namespace trivium::owl {
namespace {

using rt::TermId;

/// Gives terms of one dictionary their ids in another.
class Translation {
 public:
  Translation(const rt::Dictionary& from, rt::Dictionary& to) : from_(from), to_(to) {}

  TermId operator()(TermId term) {
    const auto [known, isNew] = ids_.try_emplace(term);
    if (isNew) known->second = to_.intern(from_.text(term));
    return known->second;
  }

 private:
  const rt::Dictionary& from_;
  rt::Dictionary& to_;
  std::unordered_map<TermId, TermId> ids_;
};

class ScopeCloser {
 public:
  ScopeCloser(const rt::Dataset& stated, const Reasoning& reasoning, rt::ThreadPool& pool,
              rt::Dataset& data, std::vector<Diagnostic>& inconsistencies)
      : stated_(stated),
        reasoning_(reasoning),
        pool_(pool),
        data_(data),
        inconsistencies_(inconsistencies) {}

  void closeGraph(const std::optional<Term>& name) {
    const std::vector<rt::Partition> partitions = partitionsOf(name);
    // A graph of the query's own starts with the stored one of its name, so that must stay empty.
    if (name && partitions.empty()) return;
    for (const rt::Partition& partition : partitions)
      changes_.of(partition.key()).removed = partition.pairs(rt::Side::Subject);
    close(partitions, name, name ? fmt::format("in the graph {}, ", name->text()) : "");
  }

  void closeMerge(const Merge& merge, const Term& name) {
    std::vector<rt::Partition> partitions;
    for (const std::optional<Term>& graph : merge)
      std::ranges::move(partitionsOf(graph), std::back_inserter(partitions));
    close(partitions, name, "in the merged graphs, ");
  }

  bool finish() && {
    data_.apply(std::move(changes_), pool_);
    if (hasEquals_) data_.apply(std::move(groups_), pool_);
    return hasEquals_;
  }

 private:
  std::vector<rt::Partition> partitionsOf(const std::optional<Term>& name) const {
    return stated_.partitionsOf({name.has_value(), name});
  }

  /// In a dataset of its own, so that the work follows its size and not that of all the data.
  void close(const std::vector<rt::Partition>& partitions, const std::optional<Term>& name,
             const std::string& where) {
    rt::Dataset alone;
    Translation own(stated_.dictionary(), alone.dictionary());
    rt::Changes triples;
    for (const rt::Partition& partition : partitions) {
      checkpoint();
      const TermId predicate = own(partition.predicate);
      for (const auto [subject, object] : partition.pairs(rt::Side::Subject))
        triples.add({own(subject), predicate, own(object), TermId::Unbound});
    }
    alone.apply(std::move(triples), pool_);

    WorkingGraph graph(alone, reasoning_.vocabulary, pool_, reasoning_.run);
    for (Diagnostic& warning : reasoning_.infer(graph)) {
      warning.message.insert(0, where);
      inconsistencies_.push_back(std::move(warning));
    }
    graph.dropAuxiliaryTriples();
    copyBack(graph, name ? data_.dictionary().intern(name->text()) : TermId::Unbound);
  }

  void copyBack(WorkingGraph& graph, TermId name) {
    const rt::Dictionary& terms = graph.data()->dictionary();
    EqualTerms& equal = graph.equalTerms();
    Translation shared(terms, data_.dictionary());
    const TermId link = data_.dictionary().intern(standsFor().text());
    std::multimap<TermId, TermId> equalIris;
    for (uint32_t id = 1; id < terms.size(); ++id) {
      const TermId term{id}, kept = equal.representativeOf(term);
      groups_.add({shared(kept), link, shared(term), name});
      hasEquals_ |= kept != term;
      if (kept != term && terms.value(term).tag.kind == rt::Kind::Iri)
        equalIris.emplace(kept, term);
    }
    for (const rt::Partition& partition : graph.data()->partitionsOf({})) {
      checkpoint();
      std::vector<TermId> predicates = {shared(partition.predicate)};
      for (auto [at, end] = equalIris.equal_range(partition.predicate); at != end; ++at)
        predicates.push_back(shared(at->second));
      for (const auto [subject, object] : partition.pairs(rt::Side::Subject)) {
        for (const TermId predicate : predicates)
          changes_.add({shared(subject), predicate, shared(object), name});
      }
    }
  }

  const rt::Dataset& stated_;
  const Reasoning& reasoning_;
  rt::ThreadPool& pool_;
  rt::Dataset& data_;
  std::vector<Diagnostic>& inconsistencies_;
  rt::Changes changes_, groups_;
  bool hasEquals_ = false;
};

}  // namespace

bool Scopes::covers(const Scopes& other) const {
  const auto hasMerge = [&](const Merge& merge) { return std::ranges::count(merges, merge) > 0; };
  return (hasDefault || !other.hasDefault) && std::ranges::all_of(other.merges, hasMerge) &&
         (hasAllNamed || (!other.hasAllNamed && std::ranges::includes(named, other.named)));
}

bool closeScopes(const rt::Dataset& stated, const Scopes& scopes, const Reasoning& reasoning,
                 rt::ThreadPool& pool, rt::Dataset& data,
                 std::vector<Diagnostic>& inconsistencies) {
  std::set<Term> named = scopes.named;
  if (scopes.hasAllNamed) {
    for (const TermId name : stated.graphNames())
      named.insert(Term::fromText(std::string(stated.dictionary().text(name))));
  }
  ScopeCloser closer(stated, reasoning, pool, data, inconsistencies);
  if (scopes.hasDefault) closer.closeGraph(std::nullopt);
  for (const Term& name : named) closer.closeGraph(name);
  for (size_t number = 0; number < scopes.merges.size(); ++number)
    closer.closeMerge(scopes.merges[number], nameOfMerge(number));
  return std::move(closer).finish();
}

}  // namespace trivium::owl
