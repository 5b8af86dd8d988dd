#include "plan/lower/lowering.h"

namespace trivium::plan {
namespace {

/// The term that the operand must match, if any.
std::optional<Expr> wantedBy(const ir::Operand& operand, const Bindings& given) {
  if (const auto* term = std::get_if<Term>(&operand)) return ir::constant(*term);
  const auto* name = std::get_if<ir::Var>(&operand);
  return name && given.contains(*name) ? std::optional(given.at(*name)) : std::nullopt;
}

}  // namespace

Lookup lookupOfKeys(Lowering& lowering, const choice::Access& access, Flow& flow,
                    const Bindings& row) {
  Lookup lookup{.source = lowering.sources.resourceFor(access),
                .estimatedRows = access.rowsPerCall};
  for (const uint32_t column : std::span(access.order).first(access.keys))
    lookup.keys.push_back(
        lowering.assembler.asTerm(wantedBy(access.operands[column], row).value(), flow));
  return lookup;
}

Bindings lowerNode(Lowering& lowering, const choice::Access& op, Flow& flow,
                   const Bindings& given) {
  const auto* id = std::get_if<ResourceId>(&op.source);
  const choice::Relation* relation = id ? &lowering.relations[*id] : nullptr;
  Lookup lookup = lookupOfKeys(lowering, op, flow, given);
  lookup.distinct = op.distinct;
  Bindings row = given;
  std::vector<Expr> conditions;
  for (size_t i = op.keys; i < op.order.size(); ++i) {
    const ir::Operand& operand = op.operands[op.order[i]];
    if (std::holds_alternative<ir::Ignored>(operand)) continue;
    const auto* name = std::get_if<ir::Var>(&operand);
    lookup.outputs.resize(i - op.keys);
    const Expr found = ir::column(lookup.outputs.emplace_back(lowering.assembler.addRegister(
        name ? *name : "cell", relation ? relation->cells[op.order[i]] : ir::CellType{})));
    if (const std::optional<Expr> wanted = wantedBy(operand, row)) {
      conditions.push_back(sameTerm(found, *wanted));
    } else {
      row.emplace(*name, found);
    }
  }
  const auto* table = relation ? std::get_if<resource::Table>(&relation->storage.kind) : nullptr;
  flow.serial |= table && !table->order.empty();
  flow.work += flow.rows * (1 + lookup.estimatedRows);
  flow.add(std::move(lookup));
  for (const Expr& condition : conditions) flow.add(Test{condition});
  return row;
}

}  // namespace trivium::plan
