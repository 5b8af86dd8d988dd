#include <algorithm>
#include <limits>

#include "plan/lower/lowering.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

/// How late in `chain` the last of the keys is set, which tells how often the keys change.
std::pair<size_t, size_t> latenessOf(const Lookup& side, const Chain& chain) {
  const auto isKey = [&](const Register& name) {
    return std::ranges::count(side.keys, ir::column(name)) > 0;
  };
  for (size_t at = chain.size(); at > 0; --at) {
    if (std::ranges::none_of(registersSetBy(chain[at - 1]), isKey)) continue;
    const auto* lookup = std::get_if<Lookup>(&chain[at - 1]);
    size_t output = lookup ? lookup->outputs.size() : 0;
    while (output > 0 && !isKey(lookup->outputs[output - 1])) --output;
    return {at, output};
  }
  return {0, 0};
}

struct JoinStepLowering {
  Lowering& lowering;
  Flow& flow;
  Bindings& row;
  Assembler& assembler = lowering.assembler;

  void operator()(const choice::Loop& op) const { loopOver(op.input); }

  void operator()(const choice::Split& op) const {
    row = lowering.branch(op.inputs.size(), flow, [&](size_t number, Flow& arm) {
      Bindings known = row;
      for (size_t i = 0; i <= number && i < op.columns.size(); ++i) {
        const Expr cell = cellOf(row, op.columns[i]);
        const Expr isBound = ir::call(Function::Bound, {cell});
        arm.add(Test{i == number ? isBound : negation(isBound)});
        known.insert_or_assign(op.columns[i], i == number
                                                  ? assembler.compute(op.columns[i], cell, {}, arm)
                                                  : ir::unbound());
      }
      JoinStepLowering{lowering, arm, known}.loopOver(op.inputs[number]);
      return known;
    });
  }

  void operator()(const choice::Intersect& op) const {
    Merge merge{.output = assembler.addRegister(op.column, {})};
    double shortest = std::numeric_limits<double>::max();
    for (const choice::Access& range : op.ranges) {
      merge.sides.push_back({lookupOfKeys(lowering, range, flow, row)});
      shortest = std::min(shortest, range.rowsPerCall);
    }
    // The side that changes most often leads, and those that stay the same meanwhile are marked.
    const auto lateness = [&](const Merge::Side& side) {
      return std::pair(!side.terms.keys.empty(), latenessOf(side.terms, flow.chain));
    };
    std::ranges::sort(merge.sides, std::greater(), lateness);
    for (Merge::Side& side : std::span(merge.sides).subspan(1)) {
      const auto [hasKeys, late] = lateness(side);
      if (op.mayMark && hasKeys &&
          (late.first == 0 || lateness(side) < lateness(merge.sides.front())))
        side.marks = assembler.addResource({resource::Marks{}, {Type::Term}});
    }
    flow.work += flow.rows * choice::workOfIntersecting(shortest);
    row.emplace(op.column, ir::column(merge.output));
    if (merge.sides.size() > 1) return flow.add(std::move(merge));
    Lookup& only = merge.sides.front().terms;
    only.outputs = {merge.output};
    only.distinct = true;
    flow.add(std::move(only));
  }

  void operator()(const choice::ShorterFirst& op) const {
    std::vector<Expr> counts;
    for (const choice::Access& range : op.ranges) {
      const Register count = assembler.addRegister("rows", {Type::Integer});
      flow.add(Measure{lookupOfKeys(lowering, range, flow, row), count});
      counts.push_back(ir::column(count));
    }
    const Expr secondIsShorter = ir::call(Function::Less, {counts[1], counts[0]});
    row = lowering.branch(op.joins.size(), flow, [&](size_t number, Flow& arm) {
      arm.add(Test{number == 0 ? negation(secondIsShorter) : secondIsShorter});
      Bindings known = row;
      JoinStepLowering{lowering, arm, known}.loopOver(op.joins[number]);
      return known;
    });
  }

  void operator()(const choice::Measure& op) const {
    Lookup range = lookupOfKeys(lowering, op.range, flow, row);
    if (op.counts.empty()) {
      range.distinct = true;
      range.estimatedRows = 1;
      return flow.add(std::move(range));
    }
    const Register count = assembler.addRegister(op.counts.front(), {Type::Integer});
    flow.work += flow.rows;
    flow.add(Measure{std::move(range), count});
    for (const ir::Var& name : op.counts) row.emplace(name, ir::column(count));
  }

  void operator()(const choice::Between& op) const {
    Invoke range{.source = op.ranges,
                 .outputs = std::vector<Register>(op.keys.size() + 1),
                 .isExternal = false};
    for (const ir::Var& key : op.keys)
      range.arguments.push_back(assembler.asTerm(row.at(key), flow));
    for (const Expr& each : {op.lower.base, op.lower.offset, op.upper.base, op.upper.offset}) {
      range.arguments.push_back(isUnbound(each) ? each
                                                : assembler.compute("end", substitute(each, row),
                                                                    {Type::Value, true}, flow));
    }
    for (const auto& [name, cell] : op.columns)
      row.emplace(name, ir::column(range.outputs.emplace_back(assembler.addRegister(name, cell))));
    flow.work += flow.rows * (1 + op.rowsPerCall);
    flow.add(std::move(range));
  }

  void operator()(const choice::Sift& op) const {
    flow.add(Lookup{.source = op.sieve,
                    .keys = {assembler.asTerm(row.at(op.column), flow)},
                    .estimatedRows = 1});
  }

  void operator()(const choice::Keep& op) const { flow.add(Test{substitute(op.condition, row)}); }

  void operator()(const choice::Weigh& op) const {
    auto [chain, found] = lowering.lowerNested(op.input, flow, row);
    flow.add(
        Weigh{{std::move(chain), {found.at(op.key), substitute(op.weight, found)}}, op.counts});
  }

  void loopOver(const choice::Decision& input) const {
    for (const auto& [name, cell] : lowering.lower(input, flow, row)) {
      const Expr known = cellOf(row, name);
      if (input.given.contains(name) || isUnbound(known)) {
        row.insert_or_assign(name, cell);
      } else if (cell != known && !isUnbound(cell)) {
        flow.add(Test{ir::call(Function::Compatible, {known, cell})});
        if (!assembler.typeOf(known).nullable) continue;
        const Expr either = ir::call(Function::Coalesce, {cell, known});
        row.insert_or_assign(name,
                             assembler.typeOf(cell).nullable
                                 ? assembler.compute(name, either, assembler.typeOf(either), flow)
                                 : cell);
      }
    }
  }
};

}  // namespace

Bindings lowerNode(Lowering& lowering, const choice::Join& op, Flow& flow, const Bindings& given) {
  Bindings row;
  for (const ir::Var& name : op.start) row.emplace(name, given.at(name));
  for (const choice::JoinStep& step : op.steps) {
    flow.rows = step.calls;
    std::visit(JoinStepLowering{lowering, flow, row}, step.action);
  }
  return row;
}

}  // namespace trivium::plan
