#pragma once

// What the search for a proof knows of a language's rules. All that holds has been computed, and a
// rule is a query on that: for some facts, its instances that conclude one of them.

#include <algorithm>
#include <optional>
#include <string>
#include <variant>

#include "driver/why/look_up.h"
#include "trivium/proof.h"

namespace trivium::proofs {

/// A fact that an instance rests on, and that needs a proof in turn.
struct Premise {
  size_t relation;
};

/// A part of a body that the query has tested, and that is only shown.
struct Condition {
  Proof::Kind kind;
  /// From an instance's values. Empty if there is nothing to show.
  std::function<std::string(Cells values)> spell;
};

/// One way in which a fact may hold.
struct Way {
  /// A projection stands for any one fact that fits an atom with `_`, which spares a rule the
  /// product of all such facts. It is the only way of its relation, has one premise, and is no step
  /// itself.
  enum class Kind { Stated, Rule, Projection };

  Kind kind = Kind::Stated;
  std::optional<Proof::Rule> rule;
  /// Those whose facts it may conclude. They have one width.
  std::vector<size_t> relations;
  /// What all its conclusions have at each position, or Unbound. It may be empty.
  std::vector<TermId> constants;
  std::vector<std::variant<Premise, Condition>> parts;
  rt::Dataset* data;
  /// A row has the cells of the conclusion, those of each premise, and then the values.
  QueryAbout instances;

  /// The relation of each.
  std::vector<size_t> premises() const {
    std::vector<size_t> all;
    for (const auto& part : parts) {
      if (const auto* premise = std::get_if<Premise>(&part)) all.push_back(premise->relation);
    }
    return all;
  }
  bool mayConclude(Cells fact) const {
    return std::equal(
        constants.begin(), constants.end(), fact.begin(),
        [](TermId own, TermId cell) { return own == TermId::Unbound || own == cell; });
  }
  bool mayConcludeAny(const Rows& facts) const {
    for (size_t row = 0; row < facts.count; ++row) {
      if (mayConclude(facts[row])) return true;
    }
    return false;
  }
};

struct Theory {
  /// By relation.
  std::vector<size_t> widths;
  /// Of two that give the same height, the earlier is taken.
  std::vector<Way> ways;
  /// A step with the text and the values of a fact.
  std::function<Proof::Step(size_t relation, Cells cells)> stepFor;
};

}  // namespace trivium::proofs
