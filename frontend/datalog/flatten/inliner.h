#pragma once

#include "frontend/datalog/alternatives.h"
#include "frontend/datalog/declare/relations.h"
#include "frontend/datalog/flatten/loose.h"

namespace trivium::frontend::datalog {

/// Puts the rules of inline relations in place of their atoms, and simplifies the result.
class Inliner {
 public:
  /// `rules` has those of each relation.
  Inliner(const std::vector<std::vector<LooseRule>>& rules, const Relations& relations,
          const Reporter& reporter);

  std::vector<LooseRule> expand(LooseRule loose);

  /// The expanded rules of a relation that is itself expanded where it can be, and else null.
  const std::vector<LooseRule>* definitionOf(RelationId id) const;
  /// For an inline relation with an atom that remains: a clause such as "it is recursive".
  std::string_view whyStored(RelationId id) const { return entries_[id].whyStored; }

 private:
  struct Entry {
    std::optional<std::vector<LooseRule>> definition;
    bool canBeStored = true;
    std::string_view whyStored;
  };

  void define(RelationId id, const std::vector<LooseRule>& rules);
  bool expandAtom(const Atom& atom, Alternatives<Literal>& bodies,
                  std::vector<LooseVariable>& variables);
  bool keep(RelationId id, std::string_view reason);

  const Relations& relations_;
  const Reporter& reporter_;
  std::vector<Entry> entries_;
};

}  // namespace trivium::frontend::datalog
