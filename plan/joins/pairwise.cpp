// Nested loops, one input after another.

#include "ir/traverse.h"
#include "plan/joins/joins.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The one column that a scan adds to `row`, if it leaves no other position open.
std::optional<Var> soleOpenColumn(const Plan& input, const Schema& row) {
  if (!input.getIf<Scan>()) return std::nullopt;
  std::vector<Operand> open = operandsOf(input);
  std::erase_if(open, [&](const Operand& operand) {
    const Var* name = std::get_if<Var>(&operand);
    return name ? row.has(*name) : std::holds_alternative<Term>(operand);
  });
  const Var* name = open.size() == 1 ? std::get_if<Var>(&open.front()) : nullptr;
  return name ? std::optional(*name) : std::nullopt;
}

}  // namespace

void joinPairwise(Joining& join) {
  const bool mayMerge =
      join.chooser.options.joins != JoinMethod::Pairwise && shareBoundTerms(join.inputs);
  for (size_t turn = 0; turn < join.inputs.size(); ++turn) {
    // Scans that add the same one column are merged. Threads share out the first loop, which must
    // be a plain one.
    const std::optional<Var> name = soleOpenColumn(join.inputs[turn], join.steps.row());
    std::vector<size_t> turns = {turn};
    while (mayMerge && name && !join.steps.site.opensPipeline && turn + 1 < join.inputs.size() &&
           soleOpenColumn(join.inputs[turn + 1], join.steps.row()) == name)
      turns.push_back(++turn);
    if (turns.size() > 1) {
      join.intersect(*name, turns);
    } else {
      join.joinWhole(turn, {});
    }
    join.steps.site.calls = join.rows[turn];
    join.testEarly();
  }
}

}  // namespace trivium::plan
