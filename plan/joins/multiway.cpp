// Joins that bind a variable at a time. Each is bound to the terms that all inputs have for it, in
// time that follows the shortest of their lists. In any order of the variables, that keeps the work
// within the largest result that inputs of these sizes can have, times a logarithm.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "plan/choose/access.h"
#include "plan/choose/storing.h"
#include "plan/joins/joins.h"

namespace trivium::plan {

using namespace ir;

namespace {

bool addsColumns(const Joining& join, size_t turn) {
  return join.boundColumnsAt(turn) < join.inputs[turn].schema().size();
}

/// The turns of the inputs that have the column and are yet to be joined.
std::vector<size_t> waitingWith(const Joining& join, const Var& name) {
  std::vector<size_t> turns;
  for (size_t turn = 0; turn < join.inputs.size(); ++turn) {
    if (!join.joined[turn] && join.inputs[turn].schema().has(name)) turns.push_back(turn);
  }
  return turns;
}

/// The shared columns of an input that the next one lacks. If they change slowly, the lists of the
/// inputs that close the cycle stay marked while those of the next input pass by.
VarSet slowColumnsAt(const Joining& join, size_t turn) {
  VarSet columns = join.inputs[turn].schema().nameSet();
  std::erase_if(columns, [&](const Var& name) {
    return waitingWith(join, name).size() < 2 || turn + 1 == join.inputs.size() ||
           join.inputs[turn + 1].schema().has(name);
  });
  return columns;
}

/// Whether the rows of a leaf can be found by a term in its subject, object or any stored column.
bool hasKey(const Plan& leaf, const Schema& row) {
  const auto* scan = leaf.getIf<Scan>();
  const std::vector<Operand> operands =
      scan ? std::vector{scan->subject, scan->object} : leaf.getIf<Read>()->operands;
  return std::ranges::any_of(operands, [&](const Operand& operand) {
    const Var* name = std::get_if<Var>(&operand);
    return name ? row.has(*name) : std::holds_alternative<Term>(operand);
  });
}

/// Stores the inputs that would be computed once and indexed anyway, to be read like scans.
void storeInputs(Joining& join) {
  Chooser& chooser = join.chooser;
  VarSet bound = join.steps.row().nameSet();
  for (size_t turn = 1; turn < join.inputs.size(); ++turn) {
    bound.merge(join.inputs[turn - 1].schema().nameSet());
    Plan& input = join.inputs[turn];
    if (chooser.properties.mustStream(input) || chooser.catalog.readsRow(input)) continue;
    const bool pays =
        isLeaf(input) ? input.getIf<Values>() != nullptr
                      : chooser.options.joins == JoinMethod::Multiway ||
                            chooser.model.evaluation(input, bound, join.rows[turn - 1]).isStored;
    if (!pays) continue;
    VarSet terms;
    for (const Column& each : input.schema()) {
      if (each.cell.type == Type::Term) terms.insert(each.name);
    }
    input = storeAsRelation(chooser, input, input.schema().names(), terms);
  }
}

/// Drops rows whose terms a waiting input lacks, so that no loop starts for them. The inputs at
/// `turns` need no such check, as they are part of the next loop.
void checkAllBut(Joining& join, const std::vector<size_t>& turns) {
  for (size_t turn = 0; turn < join.inputs.size(); ++turn) {
    const size_t bound = join.boundColumnsAt(turn);
    if (join.joined[turn] || bound == join.checked[turn] ||
        !isSortable(join.chooser, join.inputs[turn]) || std::ranges::count(turns, turn) > 0)
      continue;
    join.checked[turn] = bound;
    if (addsColumns(join, turn)) {
      join.steps.add(
          {choice::Measure{rangeOf(join.chooser, join.inputs[turn], join.steps.row(), {})}});
    } else {
      join.joinWhole(turn, {});
    }
  }
}

}  // namespace

void joinByVariables(Joining& join) {
  Site& site = join.steps.site;
  storeInputs(join);
  for (size_t turn = 0; turn < join.inputs.size(); ++turn) {
    const Plan& input = join.inputs[turn];
    // The first loop takes an input whole: threads share out its rows, and so split a heavy key.
    const bool isTakenWhole = site.opensPipeline || !isSortable(join.chooser, input) ||
                              !hasKey(input, join.steps.row()) || input.schema().size() == 0;
    if (isTakenWhole && !join.joined[turn]) {
      if (!site.opensPipeline) checkAllBut(join, {turn});
      join.joinWhole(turn, slowColumnsAt(join, turn));
      join.testEarly();
    }
    for (const Column& each : input.schema()) {
      std::vector<size_t> turns = waitingWith(join, each.name);
      if (join.steps.row().has(each.name) || turns.size() < 2) continue;
      std::erase_if(turns,
                    [&](size_t other) { return !isSortable(join.chooser, join.inputs[other]); });
      checkAllBut(join, turns);
      join.intersect(each.name, turns);
      join.testEarly();
    }
    site.calls = join.rows[turn];
  }

  // What is left are repeated rows, and then lonely variables.
  checkAllBut(join, {});
  for (const bool isLonely : {false, true}) {
    for (size_t turn = 0; turn < join.inputs.size(); ++turn) {
      if (join.joined[turn] || addsColumns(join, turn) != isLonely) continue;
      join.joinWhole(turn, {});
      site.calls = join.rows.back();
      join.testEarly();
    }
  }
  join.testEarly();
}

}  // namespace trivium::plan
