#include "frontend/datalog/lower/keyed_members.h"

#include <algorithm>
#include <functional>
#include <set>

#include "frontend/datalog/lower/best_rows.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/rename.h"
#include "ir/traverse.h"

namespace trivium::frontend::datalog {

using ir::Plan;

namespace {

/// The member with its key at the front. A best number stays unboxed.
StandIn keyedStandIn(const RestrictedMember& restricted) {
  const std::optional<Preference>& preference = restricted.preference;
  const std::vector<size_t>& key = preference ? preference->key : restricted.choiceKeys.front();
  const std::vector<ir::Var>& original = restricted.member.columns;
  ir::Member member = restricted.member;
  member.columns.clear();
  for (const bool ofKey : {true, false}) {
    for (size_t i = 0; i < original.size(); ++i) {
      if ((std::ranges::count(key, i) > 0) == ofKey) member.columns.push_back(original[i]);
    }
  }
  member.relation.name = ir::freshName(member.relation.name);
  using enum Keeping::Rule;
  if (preference) {
    const ir::Var best = ir::freshName(member.columns.back());
    // Machine arithmetic gives an unboxed integer.
    const ir::Expr number =
        ir::call(Function::BitOr, {ir::column(member.columns.back()), ir::integer(0)});
    member.seed = ir::extend(member.seed, best, number);
    member.step = ir::extend(member.step, best, number);
    member.relation.cells.back() = {trivium::Type::Integer};
    member.keyed = Keeping{preference->prefersLess ? Min : Max};
    const Plan rows = ir::read(member.relation, member.columns);
    member.columns.back() = best;
    return {member, rows};
  }
  const size_t chosen = original.size() - std::set(key.begin(), key.end()).size();
  if (chosen > 0) member.keyed = Keeping{Any, static_cast<uint32_t>(chosen)};
  return {member, ir::read(member.relation, member.columns)};
}

Plan asTerms(const Plan& rows) {
  Plan terms = rows;
  for (const auto& [name, cell] : rows.schema()) {
    if (cell.type == trivium::Type::Term) continue;
    const ir::Var number = ir::freshName(name);
    terms = ir::extend(ir::rename(terms, {{name, number}}), name,
                       ir::call(Function::Intern, {ir::column(number)}));
  }
  return ir::project(terms, rows.schema().names());
}

}  // namespace

bool hasRowForEachKey(const RestrictedMember& restricted) {
  if (restricted.sizeLimit || restricted.exempt) return false;
  if (!restricted.dominated) return restricted.choiceKeys.size() == 1;
  const std::optional<Preference>& preference = restricted.preference;
  return restricted.choiceKeys.empty() && preference && preference->isOfIntegers &&
         preference->key.size() + 1 == restricted.member.columns.size();
}

Plan asFixpoint(const std::vector<RestrictedMember>& members, const Plan& body) {
  ir::Fixpoint fixpoint{.body = body};
  std::vector<std::pair<const ir::Member*, Plan>> replaced;
  for (const RestrictedMember& each : members) {
    if (!hasRowForEachKey(each) && !each.preference) {
      fixpoint.members.push_back(each.member);
      continue;
    }
    if (!hasRowForEachKey(each)) fixpoint.maxRounds = ir::kEndlessRounds;
    const StandIn standIn =
        hasRowForEachKey(each) ? keyedStandIn(each) : historyOf(each.member, *each.preference);
    fixpoint.members.push_back(standIn.member);
    replaced.emplace_back(&each.member, standIn.rows);
  }
  const auto reading = [&](Plan reader, const ir::PlanMap& change) {
    for (const auto& each : replaced) {
      reader = ir::replaceReads(reader, each.first->relation.name, [&](const ir::Read& read) {
        return ir::withOrigin(
            ir::instantiate(change(each.second), each.first->columns, read.operands), read.origin);
      });
    }
    return reader;
  };
  for (ir::Member& member : fixpoint.members) member.step = reading(member.step, std::identity());
  fixpoint.body = reading(body, asTerms);
  return Plan(std::move(fixpoint));
}

}  // namespace trivium::frontend::datalog
