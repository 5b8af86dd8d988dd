#include "ir/verify.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "ir/analysis/properties.h"
#include "ir/program/program.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

using Finding = std::optional<std::string>;

/// Whether `growing` relations can add to a group. They may decide which groups there are, through
/// a Distinct of some of the keys.
bool addsToGroups(const Plan& plan, const VarSet& keys, const RelationSet& growing) {
  if (!readsAny(plan, growing)) return false;
  if (plan.getIf<Distinct>() && std::ranges::includes(keys, plan.schema().nameSet())) return false;
  return plan.getIf<Read>() || std::ranges::any_of(childrenOf(plan.node()), [&](const Plan& child) {
           return addsToGroups(child, keys, growing);
         });
}

Finding faultOfStrata(const Plan& plan, RelationSet growing) {
  if (const auto* op = plan.getIf<Apply>();
      op && op->kind == ApplyKind::Anti && readsAny(op->body, growing))
    return "a recursion leads through a negation";
  if (const auto* op = plan.getIf<Aggregate>();
      op && addsToGroups(op->input, {op->keys.begin(), op->keys.end()}, growing))
    return "a recursion leads through an aggregate";
  if (const auto* op = plan.getIf<Let>(); op && readsAny(op->value, growing))
    growing.insert(op->name);
  if (const auto* op = plan.getIf<Fixpoint>()) {
    RelationSet inSteps = growing;
    if (!op->maxRounds) inSteps.merge(memberNames(*op));
    for (const Member& member : op->members) {
      if (Finding fault = faultOfStrata(member.seed, growing)) return fault;
      if (Finding fault = faultOfStrata(member.step, inSteps)) return fault;
    }
    return faultOfStrata(op->body, growing);
  }
  for (const Plan& child : childrenOf(plan.node())) {
    if (Finding fault = faultOfStrata(child, growing)) return fault;
  }
  return std::nullopt;
}

Finding faultOfStratum(const Stratum& stratum, const std::map<RelationName, Relation>& finished) {
  const auto& [defines, query] = stratum;
  const size_t width =
      std::ranges::max(defines, {}, &Declared::width).width + (stratum.hasSelector() ? 1 : 0);
  if (query.form != ResultForm::Solutions || query.outputs.size() != width)
    return fmt::format("it must select {} columns", width);
  for (const Output& output : query.outputs) {
    if (query.plan.schema().typeOf(output.column).type != Type::Term)
      return fmt::format("`?{}` is not a term", output.column);
  }
  std::vector<Relation> read;
  for (const RelationName& name : query.plan.freeRelations()) {
    if (finished.contains(name)) read.push_back(finished.at(name));
  }
  const Finding fault = faultOf(query, read);
  return fault ? fault : faultOfStrata(query.plan, {});
}

}  // namespace

std::optional<std::string> faultOf(const Program& program) {
  std::map<RelationName, Relation> finished;
  const auto finish = [&](const std::vector<Declared>& relations) -> Finding {
    for (const Declared& each : relations) {
      if (!finished.emplace(each.name, each.relation()).second)
        return fmt::format("`{}` is defined twice", each.name);
    }
    return std::nullopt;
  };
  if (Finding fault = finish(program.inputs)) return fault;
  for (const Stratum& stratum : program.strata) {
    if (stratum.defines.empty()) return "a stratum defines nothing";
    if (const Finding fault = faultOfStratum(stratum, finished))
      return fmt::format("in the stratum of `{}`: {}", stratum.defines.front().name, *fault);
    if (Finding fault = finish(stratum.defines)) return fault;
  }
  for (const RelationName& name : program.outputs) {
    if (!finished.contains(name)) return fmt::format("the output `{}` is not defined", name);
  }
  return std::nullopt;
}

}  // namespace trivium::ir
