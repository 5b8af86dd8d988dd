#pragma once

// Each kind of decision becomes operators at the end of a flow.

#include <functional>
#include <map>

#include "plan/lower/assembler.h"
#include "plan/lower/sources.h"

namespace trivium::plan {

/// Where each column's cell is: a register, a constant, or unbound.
using Bindings = std::map<ir::Var, Expr>;

struct Lowering {
  explicit Lowering(const choice::Relations& relations)
      : relations(relations), assembler(relations), sources(relations, assembler) {}

  /// `outer` has at least the decision's given columns.
  Bindings lower(const choice::Decision& decision, Flow& flow, const Bindings& outer);
  /// The same as a chain of its own, which runs for each row of `flow`.
  std::pair<Chain, Bindings> lowerNested(const choice::Decision& decision, Flow& flow,
                                         const Bindings& outer);
  /// Adds a Branch whose arms are made by calling `arm` with each number below `count`.
  Bindings branch(size_t count, Flow& flow, const std::function<Bindings(size_t, Flow&)>& arm);

  const choice::Relations& relations;
  Assembler assembler;
  Sources sources;
  /// The cells of each row at hand.
  std::map<ir::RelationName, std::vector<Expr>> currentRows;
};

// Each gets the terms of the given columns. It honours what it can of those, and `Lowering::lower`
// tests the rest.

Bindings lowerNode(Lowering& lowering, const choice::Access& op, Flow& flow, const Bindings& given);
Bindings lowerNode(Lowering& lowering, const choice::Distinct& op, Flow& flow,
                   const Bindings& given);
Bindings lowerNode(Lowering& lowering, const choice::Join& op, Flow& flow, const Bindings& given);
Bindings lowerNode(Lowering& lowering, const choice::Search& op, Flow& flow, const Bindings& given);
Bindings lowerNode(Lowering& lowering, const choice::Walk& op, Flow& flow, const Bindings& given);
Bindings lowerNode(Lowering& lowering, const choice::Meet& op, Flow& flow, const Bindings& given);

/// A look-up of the keys of `access`, which `row` has, that loads nothing.
Lookup lookupOfKeys(Lowering& lowering, const choice::Access& access, Flow& flow,
                    const Bindings& row);

/// `expr` over registers. A column without a binding is unbound.
Expr substitute(const Expr& expr, const Bindings& row);
Expr cellOf(const Bindings& row, const ir::Var& column);
std::vector<Expr> cellsOf(const Bindings& row, const std::vector<ir::Var>& columns);

}  // namespace trivium::plan
