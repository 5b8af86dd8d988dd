#include "driver/entail/kept/afresh.h"

#include "driver/entail/kept/findings.h"
#include "driver/entail/owl/closure.h"
#include "driver/entail/saturate.h"
#include "driver/query/data_statistics.h"
#include "driver/query/planning.h"
#include "ir/rules/inference.h"
#include "runtime/exec/execution.h"

namespace trivium {
namespace {

using rt::Holds;
using rt::TermId;

/// Of the default graph. `all` has the stated triples of its predicates too, in any order.
void replaceAllSaturated(rt::Dataset& data, TripleSet all, rt::ThreadPool& pool) {
  const rt::PartitionKey first{TermId::Unbound, TermId{1}, Holds::Saturated};
  const rt::PartitionKey last{TermId::Unbound, rt::kBeyondTerms, Holds::Saturated};
  for (const rt::Partition& old : rt::partitionsBetween(data.layers(), first, last))
    all.try_emplace(old.predicate);
  rt::Changes changes;
  for (auto& [predicate, pairs] : all) {
    const rt::PartitionKey key{TermId::Unbound, predicate, Holds::Saturated};
    if (pairs.size() == data.partitionAt({TermId::Unbound, predicate}).rows()) pairs = {};
    if (data.partitionAt(key).rows() == 0) {
      changes.of(key).added = std::move(pairs);
      continue;
    }
    const rt::RowSpan rows = rt::asRows(pairs);
    pairs = rt::pairsIn(rt::Index({{&rows, 1}, 2, {0, 1}}, &pool).view());
    replaceSaturated(data, key, std::move(pairs), changes);
  }
  data.apply(std::move(changes), pool);
}

/// Each triple under all terms that are equal to its own.
TripleSet withEqualTerms(const rt::Dataset& closed) {
  const TermId link = closed.dictionary().find(owl::standsFor().text());
  const rt::Partition groups = closed.partitionAt({TermId::Unbound, link});
  TripleSet all;
  for (const rt::Partition& partition : closed.partitionsOf({})) {
    if (partition.predicate == link) continue;
    if (groups.rows() == 0) {
      all[partition.predicate] = partition.pairs(rt::Side::Subject);
      continue;
    }
    rt::Pairs pairs;
    const auto membersOf = [&](TermId term) { return groups.pairs(rt::Side::Subject, term); };
    for (const rt::Pair pair : partition.pairs(rt::Side::Subject)) {
      if (groups.rowsWith(rt::Side::Subject, pair.key) +
              groups.rowsWith(rt::Side::Subject, pair.value) <=
          2) {
        pairs.push(pair);
        continue;
      }
      const rt::Pairs objects = membersOf(pair.value);
      for (const rt::Pair subject : membersOf(pair.key)) {
        for (const rt::Pair object : objects) pairs.push({subject.value, object.value});
      }
    }
    for (const rt::Pair predicate : membersOf(partition.predicate))
      all[predicate.value] = pairs.copy();
  }
  return all;
}

}  // namespace

void inferAfresh(rt::Dataset& data, const ir::rules::RuleSet& set, const Deriving& with) {
  TripleSet all;
  {
    const auto stated = data.viewForRules(TermId::Unbound, data.layers(), Holds::Stated);
    const DataStatistics statistics(*stated);
    const auto code = with.jit.compile(
        planned(optimized(ir::rules::inferredTriples(set), statistics, {}), statistics, {}),
        JitTier::Auto);
    Findings inferred;
    rt::Execution(code->manifest(), *code, *stated, with.pool, inferred, with.control).run();
    inferred.settleIn(data.dictionary());
    inferred.addTo(all);
  }
  for (auto& [predicate, pairs] : all) {
    const rt::Pairs stated =
        data.partitionAt({TermId::Unbound, predicate}).pairs(rt::Side::Subject);
    pairs.append(stated.data(), stated.size());
  }
  replaceAllSaturated(data, std::move(all), with.pool);
}

std::vector<Diagnostic> entailOwlAfresh(rt::Dataset& data, const Deriving& with) {
  auto closure = owl::closureOf(data, {}, {}, with.pool.size(), with.jit, with.control,
                                owl::Auxiliaries::Kept);
  std::vector<Diagnostic> inconsistencies = closure->inconsistencies;
  TripleSet all = withEqualTerms(*closure->data);
  closure.reset();
  replaceAllSaturated(data, std::move(all), with.pool);
  return inconsistencies;
}

}  // namespace trivium
