#pragma once

#include "frontend/cube/analysis.h"
#include "frontend/sparql/lower/lowering.h"

namespace trivium::frontend::cube {

/// What each solution of `pattern` that binds all of `required` gives to `variables`.
Plan tuplesOf(const Group& pattern, const sparql::VariableList& variables,
              const sparql::VariableList& required, const sparql::Scope& scope);

/// The triples that a schema's views define.
class Instance {
 public:
  /// `isSelective`: the views will be asked for few of their rows.
  Instance(const Schema& schema, CubePlan plan, bool isSelective, Reporter& reporter);

  /// The members of a node or the pairs of an edge, as `ends` match them.
  Plan read(const View& view, const std::vector<Operand>& ends);
  Plan match(const sparql::TriplePattern& pattern);

  /// `body` within the definitions of the views that it reads as relations.
  Plan around(const Plan& body) const { return enclosed(definitions_, body); }

 private:
  struct Rows {
    Plan plan;
    std::vector<Var> columns;
  };

  const Rows& rowsOf(const View& view);
  bool materializes(const Plan& definition) const;

  const Schema& schema_;
  CubePlan plan_;
  bool isSelective_;
  Reporter& reporter_;
  std::map<const View*, Rows> rows_;
  std::vector<PlanFunction> definitions_;
};

}  // namespace trivium::frontend::cube
