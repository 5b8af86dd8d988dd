// Joins that bind a variable at a time. Each is bound to the terms that all inputs have for it, in
// time that follows the shortest of their lists. In any order of the variables, that keeps the work
// within the largest result that inputs of these sizes can have, times a logarithm.

#include <algorithm>
#include <limits>

#include "ir/build.h"
#include "ir/plan/joins.h"
#include "ir/plan/registers.h"
#include "ir/properties.h"
#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// Below this, marks would take longer to compile than they save.
constexpr double kLeastWorkForMarks = 1e5;

bool isBoundIn(const Bindings& row, const Column& column) { return row.contains(column.name); }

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
  const auto* scan = leaf.getIf<Scan>();
  return std::ranges::count(scan ? operandsOf(*scan) : leaf.getIf<Read>()->operands,
                            Operand(name)) > 1;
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
  const size_t count = join.inputs.size();
  // What would be computed once and indexed anyway can take part like a scan.
  VarSet bound = namesOf(join.row);
  for (size_t step = 0; step < count; ++step) {
    Plan& input = join.inputs[step];
    const VarSet columns = input.schema().nameSet();
    const bool mayBeStored = step > 0 && (!isLeaf(input) || input.getIf<Values>()) &&
                             !mustStream(input) && !estimator_.reads(input, Role::CurrentRow);
    if (mayBeStored && (isLeaf(input) || options_.joins == JoinStrategy::Multiway ||
                        estimator_.access(input, bound, join.rows[step - 1]).materialize)) {
      VarSet terms;
      for (const Column& each : input.schema()) {
        if (each.cell.type == Type::Term) terms.insert(each.name);
      }
      input = storeAsRelation(input, input.schema().names(), terms);
    }
    bound.insert(columns.begin(), columns.end());
  }

  const auto waitingWith = [&](const Var& name) {
    std::vector<size_t> steps;
    for (size_t step = 0; step < count; ++step) {
      if (!join.joined[step] && join.inputs[step].schema().has(name)) steps.push_back(step);
    }
    return steps;
  };
  // By step: for how many of its columns the input is known to have rows with the bound terms.
  std::vector<ptrdiff_t> checked(count);
  const auto boundIn = [&](size_t step) {
    return std::ranges::count_if(join.inputs[step].schema(),
                                 [&](const Column& each) { return isBoundIn(join.row, each); });
  };
  // No loop may start for terms that some input lacks, unless that input is part of the loop.
  const auto checkAllBut = [&](const std::vector<size_t>& next) {
    for (size_t step = 0; step < count; ++step) {
      const Plan& input = join.inputs[step];
      if (join.joined[step] || !isSortable(input) || std::ranges::count(next, step) > 0) continue;
      if (boundIn(step) == std::ssize(input.schema()) && boundIn(step) > checked[step]) {
        joinWhole(join, step, {});
      } else if (boundIn(step) > checked[step]) {
        Lookup any = rangeOf(input, join.row, {}, flow);
        any.distinct = true;
        any.estimatedRows = 1;
        flow.add(std::move(any));
      }
      checked[step] = boundIn(step);
    }
  };

  for (size_t step = 0; step < count; ++step) {
    const Plan input = join.inputs[step];
    // The first loop takes an input whole: threads share out its rows, and so split a heavy key.
    if (!join.joined[step] && (!isSortable(input) || flow.atStart() || !hasKey(input, join.row) ||
                               input.schema().size() == 0)) {
      if (!flow.atStart()) checkAllBut({step});
      VarSet leading = input.schema().nameSet();
      std::erase_if(leading, [&](const Var& name) {
        return step + 1 == count || join.inputs[step + 1].schema().has(name) ||
               waitingWith(name).size() < 2;
      });
      joinWhole(join, step, leading);
    }
    for (const Column& each : input.schema()) {
      std::vector<size_t> steps = waitingWith(each.name);
      if (isBoundIn(join.row, each) || steps.size() < 2) continue;
      std::erase_if(steps, [&](size_t other) { return !isSortable(join.inputs[other]); });
      checkAllBut(steps);
      intersect(join, each.name, steps);
      for (const size_t other : steps) {
        if (!repeats(join.inputs[other], each.name)) checked[other] = boundIn(other);
      }
      testEarly(join);
    }
    flow.rows = join.rows[step];
    testEarly(join);
  }

  // What is left are lonely variables and repeated rows. Inputs that add no column go first.
  checkAllBut({});
  for (const bool addsColumns : {false, true}) {
    for (size_t step = 0; step < count; ++step) {
      if (join.joined[step] ||
          (boundIn(step) < std::ssize(join.inputs[step].schema())) != addsColumns)
        continue;
      joinWhole(join, step, {});
      flow.rows = join.rows.back();
      testEarly(join);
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
  }
  // The side that changes most often leads, and those that stay the same meanwhile are marked.
  const auto lateness = [&](const Merge::Side& side) {
    return std::pair(!side.terms.keys.empty(), latenessOf(side.terms, flow.chain));
  };
  std::ranges::sort(op.sides, std::greater(), lateness);
  const double work = flow.rows * (2 + 2 * shortest);
  for (Merge::Side& side : std::span(op.sides).subspan(1)) {
    const auto [hasKeys, late] = lateness(side);
    if (hasKeys && (late.first == 0 || lateness(side) < lateness(op.sides.front())) &&
        (work > kLeastWorkForMarks || options_.joins == JoinStrategy::Multiway))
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
