#pragma once

#include <functional>
#include <map>

#include "driver/entail/owl/equal_terms.h"
#include "driver/entail/owl/profile.h"
#include "runtime/store/dataset.h"

namespace trivium::owl {

using Triple = std::array<Term, 3>;

/// Compiles a query and runs it on some data. The cells of its rows come one after the other.
using RunQuery = std::function<std::vector<rt::TermId>(const ir::Query&, const rt::Dataset&)>;

/// A copy of the default graph that grows by what is inferred, and in which a representative takes
/// the place of all terms that are equal to it.
class WorkingGraph {
 public:
  /// Counts the changes.
  using Time = uint64_t;

  /// No query may give a term that neither `stated` nor `vocabulary` has. Without `run`,
  /// it takes no queries.
  WorkingGraph(const rt::Dataset& stated, const std::set<Term>& vocabulary, rt::ThreadPool& pool,
               RunQuery run);

  const std::shared_ptr<rt::Dataset>& data() const { return data_; }
  EqualTerms& equalTerms() { return equal_; }
  Term termOf(rt::TermId id) const;
  rt::TermId idOf(const Term& term) const { return data_->dictionary().find(term.text()); }
  Term representativeOf(const Term& term) { return termOf(equal_.representativeOf(idOf(term))); }

  /// A stated triple that `triple` stands for, or else itself.
  Triple asStated(const Triple& triple);

  Time now() const { return now_; }
  /// False only if there is certainly no match. Its predicate is a constant.
  bool mayMatch(const Pattern& pattern) const;
  /// Whether its predicate, a constant, has gained triples since then.
  bool hasGrown(const Pattern& pattern, Time since) const;

  std::vector<rt::TermId> rowsOf(const ir::Query& query) const { return run_(query, *data_); }
  void addTriples(const std::vector<rt::TermId>& cells);
  void addTriplesOf(const ir::Query& query) { addTriples(rowsOf(query)); }
  /// Merges the terms that owl:sameAs links, and makes each term the same as itself.
  void settleEquality();
  /// Drops the triples that RDF cannot hold, and those that only serve the rules.
  void dropAuxiliaryTriples();
  /// Adds those of `standsFor`, for all terms.
  void listGroups();

 private:
  std::vector<rt::Partition> partitions() const { return data_->partitionsOf({}); }
  bool isNode(rt::TermId term) const;
  void apply(rt::Changes changes);
  bool uniteLinkedTerms();
  void replaceByRepresentatives();
  void addReflexiveLinks();

  const rt::Dataset& stated_;
  std::shared_ptr<rt::Dataset> data_;
  rt::ThreadPool& pool_;
  RunQuery run_;
  EqualTerms equal_;
  Time now_ = 1;
  /// By predicate. One that is absent last grew at time 1.
  std::map<rt::TermId, Time> grownAt_;
  Time reflexiveAt_ = 0;
  /// By id: whether a term has been made the same as itself.
  std::vector<bool> isReflexive_;
};

}  // namespace trivium::owl
