#pragma once

#include <set>
#include <vector>

#include "frontend/datalog/checked.h"
#include "ir/algebra.h"

namespace trivium::frontend::datalog {

inline bool isNumeric(TypeId type) { return type <= kFloat; }

/// The low 32 bits of an integer, as a value of a numeric type.
ir::Expr wrapped(TypeId type, const ir::Expr& integer);
/// What a value of this type is ordered and calculated with: for a float, an xsd:float.
ir::Expr meaningOf(TypeId type, const ir::Expr& value);
/// The reverse, for a numeric type.
ir::Expr valueMeaning(TypeId type, const ir::Expr& meaning);

/// Lowers the terms of one rule. What can end the run is volatile, and nothing else fails, so all
/// the rest may be evaluated on any row.
class ExpressionLowering {
 public:
  ExpressionLowering(const Program& program, const Rule& rule, std::vector<Place>& places);

  const ir::Var& columnOf(VariableId id) const { return columns_[id]; }
  /// From now on, the variable's column holds an integer without an id.
  void noteUnboxed(VariableId id) { unboxed_.insert(id); }
  /// Whether it is a constant or a column, with an id in either case.
  bool hasId(const Term& term) const;

  /// A number has no id.
  ir::Expr value(const Term& term);
  ir::Expr withId(const Term& term);
  /// Of an argument of an atom.
  ir::Operand operand(const std::optional<Term>& argument);
  ir::Expr condition(const Constraint& constraint);

  /// Whether `compound`, of this type, is of this branch and not `nil`.
  ir::Expr isOfBranch(TypeId type, const ir::Expr& compound, size_t branch) const;
  ir::Expr field(TypeId type, const ir::Expr& compound, size_t position) const;

 private:
  ir::Expr ofCompound(TypeId type, const Compound& compound);
  ir::Expr ofCall(TypeId type, const Call& call);
  ir::Expr ofIntegers(TypeId type, const Call& call, const std::vector<ir::Expr>& operands);
  ir::Expr converted(TypeId type, const Call& call, const ir::Expr& operand);
  ir::Expr reinterpreted(TypeId type, const Call& call, const ir::Expr& operand);
  ir::Expr bitsOf(TypeId type, const ir::Expr& value) const;
  ir::Expr ensured(const ir::Expr& value, const Call& call, std::string_view message);

  const Program& program_;
  std::vector<Place>& places_;
  std::vector<ir::Var> columns_;
  std::set<VariableId> unboxed_;
};

}  // namespace trivium::frontend::datalog
