#pragma once

// Many relations, each computed by a plan from those before it.

#include <optional>
#include <string>
#include <vector>

#include "ir/algebra.h"

namespace trivium::ir {

/// A relation of a program: a set of rows, all of whose cells are bound terms.
struct Declared {
  RelationName name;
  size_t width;

  Relation relation() const { return {name, std::vector<CellType>(width)}; }
};

/// Defines relations by one query, which may read the inputs and what earlier strata define.
struct Stratum {
  std::vector<Declared> defines;
  /// Its outputs are terms, and it gives no row twice. If several relations are defined, the first
  /// output is an integer: the position of the one that a row belongs to. That takes as many of the
  /// other outputs as it is wide.
  Query query;

  bool hasSelector() const { return defines.size() > 1; }
};

struct Program {
  /// These get their rows from outside.
  std::vector<Declared> inputs;
  std::vector<Stratum> strata;
  /// These keep their rows to the end.
  std::vector<RelationName> outputs;
};

/// The rows of a relation, as a plan without duplicates.
struct Definition {
  RelationName name;
  std::vector<Var> columns;
  Plan rows;
};

/// `around` puts operators on top of the rows of all definitions, such as the Fixpoint they read.
Stratum stratumOf(const std::vector<Definition>& definitions,
                  const std::function<Plan(const Plan& body)>& around);

/// The first rule that the program breaks, in words. Beyond those of its queries and of this file,
/// it must be stratified: no recursion without a bound leads through a negation or an aggregate.
std::optional<std::string> faultOf(const Program& program);

/// Moves each recursion that is only asked about constants into the one stratum that asks, where
/// rewrites can restrict it to those.
Program withRecursionsFused(Program program);

}  // namespace trivium::ir
