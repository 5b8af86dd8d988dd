// A stratum gives all rows of its relations. As a Let in its reader, it need give only some.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/program/program.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

bool namesConstant(const Read& read) {
  return std::ranges::any_of(
      read.operands, [](const Operand& operand) { return std::holds_alternative<Term>(operand); });
}

/// Each recursive read may need a copy of all rules, and their demands soon cover the relation.
bool repaysDemand(const Fixpoint& op) {
  constexpr size_t kMostRecursiveReads = 2;
  return std::ranges::all_of(op.members, [](const Member& member) {
    return std::ranges::all_of(branchesOf(member.step), [&](const Plan& rule) {
      return readsOf(rule, member.relation.name).size() <= kMostRecursiveReads;
    });
  });
}

/// The stratum into which `recursion` can move, if there is one.
Stratum* hostFor(const Stratum& recursion, Program& program) {
  const RelationName& name = recursion.defines.front().name;
  const auto* op = recursion.query.plan.getIf<Fixpoint>();
  if (recursion.hasSelector() || !op || op->maxRounds || hasKeyedMember(*op) ||
      !repaysDemand(*op) || std::ranges::count(program.outputs, name) > 0)
    return nullptr;
  const auto reads = [&](const Stratum& each) { return each.query.plan.reads(name); };
  if (std::ranges::count_if(program.strata, reads) != 1) return nullptr;
  Stratum& reader = *std::ranges::find_if(program.strata, reads);
  return std::ranges::all_of(readsOf(reader.query.plan, name), namesConstant) ? &reader : nullptr;
}

}  // namespace

Program withRecursionsFused(Program program) {
  for (auto at = program.strata.begin(); at != program.strata.end();) {
    Stratum* host = hostFor(*at, program);
    if (!host) {
      ++at;
      continue;
    }
    std::vector<Var> columns;
    for (const Output& output : at->query.outputs) columns.push_back(output.column);
    host->query.plan =
        Plan(Let{at->defines.front().name, columns, at->query.plan, host->query.plan});
    at = program.strata.erase(at);
  }
  return program;
}

}  // namespace trivium::ir
