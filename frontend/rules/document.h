#pragma once

// One text of SPARQL rules as plain values. Paths are spelt out as triples.

#include "frontend/sparql/walker.h"

namespace trivium::frontend::rules {

using sparql::Triple;
using sparql::Variable;

struct Step;
/// They apply in this order.
using Steps = std::vector<Step>;

struct Negation {
  Steps inside;
  bool isGround;
};

struct Reduction {
  Variable output;
  Reducer reducer;
  std::optional<Variable> input;  ///< Absent for `*`.
  bool isDistinct;
};

struct Grouping {
  std::vector<Variable> keys;
  Steps inside;
  std::vector<Reduction> reductions;
};

struct Step {
  /// SET is a Bind.
  std::variant<Triple, sparql::Filter, sparql::Bind, Negation, Grouping> form;
  Span span;    ///< Of its keyword, or of a triple's predicate.
  Span extent;  ///< All of it, unless it is a triple.
};

struct Rule {
  std::optional<Term> name;
  Span span;  ///< Of its keyword.
  std::vector<Triple> head;
  Steps body;
  bool isGround;
};

struct Document {
  std::vector<Rule> rules;
  /// Of all DATA blocks.
  std::vector<Triple> facts;
  std::vector<sparql::Constant> imports;
};

}  // namespace trivium::frontend::rules
