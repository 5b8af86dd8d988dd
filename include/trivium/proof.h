#pragma once

// Why a fact holds.

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trivium/database.h"

namespace trivium {

/// How rules derive a fact from stated ones, in as few levels as there can be. A step that several
/// others rest on is there once.
struct Proof {
  enum class Kind { Stated, Derived, Negation, Constraint, Aggregate };

  struct Rule {
    /// Such as `cax-sco`. Most rules have none.
    std::string name;
    Location location;
  };

  struct Step {
    Kind kind = Kind::Stated;
    /// The fact, or a part of a rule's body with values in place of its variables.
    std::string text;
    /// Of a fact: the terms of a triple as in N-Triples, or the values of a row as in a program.
    std::vector<std::string> values;
    /// Of a derived fact: a position in `rules`.
    std::optional<size_t> rule;
    /// Positions in `steps`, all after this one.
    std::vector<size_t> premises;
    /// Of a derived fact, one more than the greatest of its premises. Otherwise 0.
    size_t height = 0;
    /// A subsumptive rule deleted this fact after it was used.
    bool isSubsumed = false;
  };

  /// What was asked, spelt as a step would be.
  std::string fact;
  /// The first is the fact itself. There are none if it does not hold.
  std::vector<Step> steps;
  std::vector<Rule> rules;
  std::vector<Diagnostic> warnings;

  bool holds() const { return !steps.empty(); }
  /// `take` is given the text piece by piece.
  void write(ExplainFormat format, const std::function<void(std::string_view)>& take) const;
  std::string text(ExplainFormat format = ExplainFormat::Text) const;
};

/// For a triple of the default graph, such as `:ada a :Person`, under the rules and the entailment
/// of `options`. Throws QueryError if the triple or a rule has a mistake. For Datalog, see
/// DatalogProgram::why.
Proof why(const Database& database, const Source& triple, const QueryOptions& options = {},
          RunControl* control = nullptr);

}  // namespace trivium
