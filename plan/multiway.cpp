// Joins that bind a variable at a time. Each is bound to the terms that all inputs have for it, in
// time that follows the shortest of their lists. In any order of the variables, that keeps the work
// within the largest result that inputs of these sizes can have, times a logarithm.

#include <algorithm>
#include <limits>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/joins.h"
#include "plan/registers.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// Below this, marks would take longer to compile than they save.
constexpr double kLeastWorkForMarks = 1e5;

size_t boundColumnsAt(const Joining& join, size_t step) {
  return std::ranges::count_if(join.inputs[step].schema(),
                               [&](const Column& each) { return join.row.contains(each.name); });
}

bool addsColumns(const Joining& join, size_t step) {
  return boundColumnsAt(join, step) < join.inputs[step].schema().size();
}

/// The steps of the inputs that have the column and are yet to be joined.
std::vector<size_t> waitingWith(const Joining& join, const Var& name) {
  std::vector<size_t> steps;
  for (size_t step = 0; step < join.inputs.size(); ++step) {
    if (!join.joined[step] && join.inputs[step].schema().has(name)) steps.push_back(step);
  }
  return steps;
}

/// The shared columns of an input that the next one lacks. If they change slowly, the lists of the
/// inputs that close the cycle stay marked while those of the next input pass by.
VarSet slowColumnsAt(const Joining& join, size_t step) {
  VarSet columns = join.inputs[step].schema().nameSet();
  std::erase_if(columns, [&](const Var& name) {
    return waitingWith(join, name).size() < 2 || step + 1 == join.inputs.size() ||
           join.inputs[step + 1].schema().has(name);
  });
  return columns;
}

/// Whether a scan leaves no position open but that of `name`, so that a term for it is a row.
bool isDecidedBy(const Plan& input, const Bindings& row, const Var& name) {
  if (!input.getIf<Scan>()) return false;
  return std::ranges::count_if(operandsOf(*input.getIf<Scan>()), [&](const Operand& operand) {
           const Var* own = std::get_if<Var>(&operand);
           return own ? *own == name || !row.contains(*own)
                      : !std::holds_alternative<Term>(operand);
         }) == 1;
}

bool repeats(const Plan& leaf, const Var& name) {
  return std::ranges::count(operandsOf(leaf), Operand(name)) > 1;
}

/// Whether the rows of a leaf can be found by a term in its subject, object or any stored column.
bool hasKey(const Plan& leaf, const Bindings& row) {
  const auto* scan = leaf.getIf<Scan>();
  const std::vector<Operand> operands =
      scan ? std::vector{scan->subject, scan->object} : leaf.getIf<Read>()->operands;
  return std::ranges::any_of(operands, [&](const Operand& operand) {
    const Var* name = std::get_if<Var>(&operand);
    return name ? row.contains(*name) : std::holds_alternative<Term>(operand);
  });
}

/// How late in `chain` the last of the keys is set, which tells how often the keys change.
std::pair<size_t, size_t> latenessOf(const Lookup& side, const Chain& chain) {
  const auto isKey = [&](const Register& name) {
    return std::ranges::count(side.keys, column(name)) > 0;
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

}  // namespace

bool Planner::isSortable(const Plan& input) const {
  if (input.getIf<Scan>()) return true;
  const auto* read = input.getIf<Read>();
  Stored* const* stored = read ? std::get_if<Stored*>(&sources_.at(read->relation.name)) : nullptr;
  const auto isTerm = [](CellType cell) { return cell.type == Type::Term; };
  return stored && !(*stored)->finishedEachRound && !estimator_.reads(input, Role::Delta) &&
         std::ranges::all_of((*stored)->cells, isTerm) &&
         std::ranges::all_of(read->relation.cells, isTerm);
}

void Planner::joinByVariables(Joining& join) {
  Flow& flow = join.flow;
  storeInputs(join);
  for (size_t step = 0; step < join.inputs.size(); ++step) {
    const Plan& input = join.inputs[step];
    // The first loop takes an input whole: threads share out its rows, and so split a heavy key.
    const bool isTakenWhole = flow.atStart() || !isSortable(input) || !hasKey(input, join.row) ||
                              input.schema().size() == 0;
    if (isTakenWhole && !join.joined[step]) {
      if (!flow.atStart()) checkAllBut(join, {step});
      joinWhole(join, step, slowColumnsAt(join, step));
      testEarly(join);
    }
    for (const Column& each : input.schema()) {
      std::vector<size_t> steps = waitingWith(join, each.name);
      if (join.row.contains(each.name) || steps.size() < 2) continue;
      std::erase_if(steps, [&](size_t other) { return !isSortable(join.inputs[other]); });
      checkAllBut(join, steps);
      intersect(join, each.name, steps);
      testEarly(join);
    }
    flow.rows = join.rows[step];
  }

  // What is left are repeated rows, and then lonely variables.
  checkAllBut(join, {});
  for (const bool isLonely : {false, true}) {
    for (size_t step = 0; step < join.inputs.size(); ++step) {
      if (join.joined[step] || addsColumns(join, step) != isLonely) continue;
      joinWhole(join, step, {});
      flow.rows = join.rows.back();
      testEarly(join);
    }
  }
  testEarly(join);
}

void Planner::storeInputs(Joining& join) {
  VarSet bound = namesOf(join.row);
  for (size_t step = 1; step < join.inputs.size(); ++step) {
    bound.merge(join.inputs[step - 1].schema().nameSet());
    Plan& input = join.inputs[step];
    if (mustStream(input) || estimator_.reads(input, Role::CurrentRow)) continue;
    const bool pays = isLeaf(input)
                          ? input.getIf<Values>() != nullptr
                          : options_.joins == JoinMethod::Multiway ||
                                estimator_.access(input, bound, join.rows[step - 1]).materialize;
    if (!pays) continue;
    VarSet terms;
    for (const Column& each : input.schema()) {
      if (each.cell.type == Type::Term) terms.insert(each.name);
    }
    input = storeAsRelation(input, input.schema().names(), terms);
  }
}

void Planner::checkAllBut(Joining& join, const std::vector<size_t>& steps) {
  for (size_t step = 0; step < join.inputs.size(); ++step) {
    const size_t bound = boundColumnsAt(join, step);
    if (join.joined[step] || bound == join.checked[step] || !isSortable(join.inputs[step]) ||
        std::ranges::count(steps, step) > 0)
      continue;
    join.checked[step] = bound;
    if (addsColumns(join, step)) {
      Lookup any = rangeOf(join.inputs[step], join.row, {}, join.flow);
      any.distinct = true;
      any.estimatedRows = 1;
      join.flow.add(std::move(any));
    } else {
      joinWhole(join, step, {});
    }
  }
}

void Planner::intersect(Joining& join, const Var& name, const std::vector<size_t>& steps) {
  Flow& flow = join.flow;
  Merge op{.output = assembler_.addRegister(name, {})};
  double shortest = std::numeric_limits<double>::max();
  for (const size_t step : steps) {
    op.sides.push_back({rangeOf(join.inputs[step], join.row, {name}, flow)});
    shortest = std::min(shortest, op.sides.back().terms.estimatedRows);
    join.joined[step] = isDecidedBy(join.inputs[step], join.row, name);
    if (!repeats(join.inputs[step], name)) join.checked[step] = boundColumnsAt(join, step) + 1;
  }
  // The side that changes most often leads, and those that stay the same meanwhile are marked.
  const auto lateness = [&](const Merge::Side& side) {
    return std::pair(!side.terms.keys.empty(), latenessOf(side.terms, flow.chain));
  };
  std::ranges::sort(op.sides, std::greater(), lateness);
  const double work = flow.rows * (2 + 2 * shortest);
  const bool mayMark = options_.joins == JoinMethod::Multiway ||
                       (work > kLeastWorkForMarks && !join.request.stopsEarly);
  for (Merge::Side& side : std::span(op.sides).subspan(1)) {
    const auto [hasKeys, late] = lateness(side);
    if (mayMark && hasKeys && (late.first == 0 || lateness(side) < lateness(op.sides.front())))
      side.marks = assembler_.addResource({resource::Marks{}, {Type::Term}});
  }
  flow.work += work;
  join.row.emplace(name, column(op.output));
  if (op.sides.size() > 1) {
    flow.add(std::move(op));
  } else {
    Lookup& only = op.sides.front().terms;
    only.outputs = {op.output};
    only.distinct = true;
    flow.add(std::move(only));
  }
  flow.rows *= shortest;
}

Lookup Planner::rangeOf(const Plan& input, const Bindings& row, const VarSet& next, Flow& flow) {
  Request request{.together = next};
  for (const auto& [name, cell] : row) {
    if (input.schema().has(name)) request.given.emplace(name, asTerm(cell, flow));
  }
  Flow alone = flow.inner();
  const Plan keysOnly = ignoringAllBut(input, [&] {
    VarSet columns = namesOf(request.given);
    columns.insert(next.begin(), next.end());
    return columns;
  }());
  const auto* read = keysOnly.getIf<Read>();
  Stored* stored = read ? std::get<Stored*>(sources_.at(read->relation.name)) : nullptr;
  if (stored && isKeyed(assembler_.resources(), stored->resource)) {
    // What a fixpoint leaves behind is not sorted.
    readStored(tableOf(*stored), read->operands, estimator_.size(keysOnly), alone, request, true);
  } else {
    readLeaf(keysOnly, alone, request, true);
  }
  Lookup lookup = std::get<Lookup>(std::move(alone.chain.front()));
  lookup.outputs.clear();
  lookup.distinct = false;
  return lookup;
}

}  // namespace trivium::plan
