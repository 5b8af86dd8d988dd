#pragma once

#include <map>

#include "plan/lower/assembler.h"

namespace trivium::plan {

/// The resources that accesses read. An index or another copy of a relation is made when the first
/// access needs it, by steps in the block that fills the relation.
class Sources {
 public:
  /// How a relation changes from here on.
  struct Upkeep {
    /// The block whose steps fill it.
    size_t depth = 0;
    /// Of a member within its rounds: the resources to finish after each round.
    std::vector<ResourceId>* finishedEachRound = nullptr;
    /// It is a Carried that only grows, within its passes.
    bool accumulates = false;
  };

  Sources(const choice::Relations& relations, Assembler& assembler)
      : relations_(relations), assembler_(assembler), states_(relations.size()) {}

  /// Forgets the copies that were made of its earlier rows.
  void renew(ResourceId relation, Upkeep upkeep) { states_[relation] = {upkeep}; }
  ResourceId resourceFor(const choice::Access& access);

 private:
  struct State {
    Upkeep upkeep;
    /// By the order of their columns.
    std::map<std::vector<uint32_t>, ResourceId> copies;
    /// By that order, and the number of keys.
    std::map<std::pair<std::vector<uint32_t>, uint32_t>, ResourceId> regrouped;
    /// By column.
    std::map<uint32_t, ResourceId> sieves;
    /// Of a keyed relation: its rows as a table.
    std::optional<ResourceId> table;
  };

  ResourceId triples(const TripleSelection& selection, const std::vector<uint32_t>& order);
  Layout layoutIn(const std::vector<uint32_t>& order, ResourceId relation) const;
  ResourceId index(ResourceId relation, const std::vector<uint32_t>& order);
  ResourceId regrouped(ResourceId member, const std::vector<uint32_t>& order, uint32_t keys);
  ResourceId sieve(ResourceId table, uint32_t column);
  ResourceId tableOf(ResourceId relation);

  const choice::Relations& relations_;
  Assembler& assembler_;
  std::vector<State> states_;
  std::map<std::pair<TripleSelection, std::vector<uint32_t>>, ResourceId> triples_;
};

}  // namespace trivium::plan
