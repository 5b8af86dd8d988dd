// A part of a triple term that comes from the data is read from the index of those terms. The
// planner can then start at the part, or join on it, as with any other pattern.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/triple_terms.h"

namespace trivium::ir {
namespace {

/// The rows for which `value` is `part`, if it takes a part of a term that a scan has found.
std::optional<Plan> joinedWithIndex(const Plan& rows, const Expr& value, const Operand& part) {
  for (size_t position = 0; position < kPartFunctions.size(); ++position) {
    const auto* arguments = value.argumentsOf(kPartFunctions[position]);
    const Var* triple = arguments ? arguments->front().getIf<Var>() : nullptr;
    if (triple && !scansBehind(rows, *triple).empty())
      return join({rows, scanOfParts(*triple, position, part)});
  }
  return std::nullopt;
}

std::optional<Plan> withIndexedPart(const Filter& op) {
  const std::vector<Expr> conditions = conjunctsOf(op.condition);
  const auto* extended = op.input.getIf<Extend>();
  for (size_t at = 0; at < conditions.size(); ++at) {
    std::optional<Plan> rows;
    const auto* sides = conditions[at].argumentsOf(Function::SameTerm);
    if (extended && conditions[at] == isBound(extended->column)) {
      rows = joinedWithIndex(extended->input, extended->value, extended->column);
    } else if (const Term* part = sides ? sides->back().getIf<Term>() : nullptr) {
      rows = joinedWithIndex(op.input, sides->front(), *part);
    }
    if (rows) return filter(*rows, allOf(without(conditions, at)));
  }
  return std::nullopt;
}

}  // namespace

Plan indexTripleTerms(const Plan& plan, const PassContext& context) {
  return context.statistics.indexesTripleTerms() ? rewriteEach<Filter>(plan, withIndexedPart)
                                                 : plan;
}

}  // namespace trivium::ir
