#include <algorithm>
#include <utility>

#include "plan/lower/lowering.h"

namespace trivium::plan {
namespace {

/// The term that the operand must match, if any.
std::optional<Expr> wantedBy(const ir::Operand& operand, const Bindings& given) {
  if (const auto* term = std::get_if<Term>(&operand)) return ir::constant(*term);
  const auto* name = std::get_if<ir::Var>(&operand);
  return name && given.contains(*name) ? std::optional(given.at(*name)) : std::nullopt;
}

/// Gives the columns that a loop reads their registers, and compares those that are known already.
class Matcher {
 public:
  Matcher(Assembler& assembler, Bindings given) : assembler_(assembler), row_(std::move(given)) {}

  Register registerFor(const ir::Operand& operand, ir::CellType cell) {
    const auto* name = std::get_if<ir::Var>(&operand);
    Register found = assembler_.addRegister(name ? *name : "cell", cell);
    if (const std::optional<Expr> wanted = wantedBy(operand, row_)) {
      conditions_.push_back(sameTerm(ir::column(found), *wanted));
    } else if (name) {
      row_.emplace(*name, ir::column(found));
    }
    return found;
  }

  /// For the columns of the access from number `first` on.
  std::vector<Register> outputsOf(const choice::Access& op, size_t first,
                                  const choice::Relation* relation = nullptr) {
    std::vector<Register> outputs;
    for (size_t i = first; i < op.order.size(); ++i) {
      const ir::Operand& operand = op.operands[op.order[i]];
      if (std::holds_alternative<ir::Ignored>(operand)) continue;
      outputs.resize(i - first);
      outputs.push_back(
          registerFor(operand, relation ? relation->cells[op.order[i]] : ir::CellType{}));
    }
    return outputs;
  }

  void addLoop(Operator loop, double rows, Flow& flow) {
    flow.work += flow.rows * (1 + rows);
    flow.add(std::move(loop));
    for (const Expr& condition : std::exchange(conditions_, {})) flow.add(Test{condition});
  }

  const Bindings& row() const { return row_; }

 private:
  Assembler& assembler_;
  Bindings row_;
  std::vector<Expr> conditions_;
};

Bindings lowerGathered(Assembler& assembler, const choice::Access& op, Flow& flow,
                       const Bindings& given) {
  const resource::Gathered byKey{choice::triplesOf(std::get<TripleSelection>(op.source), op.order),
                                 true};
  Invoke gather{
      .source = assembler.addResource({byKey, Layout(op.order.size(), Type::Term)}),
      .arguments = {assembler.asTerm(wantedBy(op.operands[op.order.front()], given).value(), flow)},
      .outputs = {Register()},
      .isExternal = false};
  Matcher matcher(assembler, given);
  std::ranges::move(matcher.outputsOf(op, 1), std::back_inserter(gather.outputs));
  matcher.addLoop(std::move(gather), op.rowsPerCall, flow);
  return matcher.row();
}

Bindings lowerStretches(Assembler& assembler, const choice::Access& op, Flow& flow,
                        const Bindings& given) {
  const auto& selection = std::get<TripleSelection>(op.source);
  const std::vector<Position> open = choice::openPositions(selection);
  Matcher matcher(assembler, given);
  const auto registerAt = [&](Position position) {
    const size_t column = std::ranges::find(open, position) - open.begin();
    return column < open.size() ? matcher.registerFor(op.operands[column], {})
                                : assembler.addRegister("cell", {Type::Term, true});
  };
  const Lookup stretches{
      .source = assembler.addResource({resource::Stretches{selection}, Layout(4, Type::Term)}),
      .outputs = {registerAt(Position::Predicate), registerAt(Position::Graph),
                  assembler.addRegister("first", {Type::Term, true}),
                  assembler.addRegister("last", {Type::Term, true})},
      .estimatedRows = 1 + op.rowsPerCall / resource::Stretches::kUsualRows};
  matcher.addLoop(stretches, 0, flow);

  Invoke gather{
      .source = assembler.addResource({resource::Gathered{{selection}}, Layout(2, Type::Term)}),
      .outputs = {registerAt(Position::Subject), registerAt(Position::Object)},
      .isExternal = false};
  for (const Register& name : stretches.outputs) gather.arguments.push_back(ir::column(name));
  matcher.addLoop(std::move(gather), op.rowsPerCall, flow);
  return matcher.row();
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
  if (op.path == choice::Access::Path::Gathered)
    return lowerGathered(lowering.assembler, op, flow, given);
  if (op.path == choice::Access::Path::Stretches)
    return lowerStretches(lowering.assembler, op, flow, given);
  const auto* id = std::get_if<ResourceId>(&op.source);
  const choice::Relation* relation = id ? &lowering.relations[*id] : nullptr;
  Lookup lookup = lookupOfKeys(lowering, op, flow, given);
  lookup.distinct = op.distinct;
  Matcher matcher(lowering.assembler, given);
  lookup.outputs = matcher.outputsOf(op, op.keys, relation);
  const auto* table = relation ? std::get_if<resource::Table>(&relation->storage.kind) : nullptr;
  flow.serial |= table && !table->order.empty();
  matcher.addLoop(std::move(lookup), op.rowsPerCall, flow);
  return matcher.row();
}

}  // namespace trivium::plan
