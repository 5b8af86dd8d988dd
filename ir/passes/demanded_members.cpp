#include "ir/passes/demanded_members.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/rename.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

constexpr size_t kMostCopies = 64;
/// Demand costs rules of its own, so it must leave out most of a column's terms.
constexpr double kLargestDemandedShare = 0.25;
const Var kDemandedTerm = "wanted";

/// With the constants that a filter gives moved into its reads.
Plan withConstantsInReads(Plan plan, const PassContext& context) {
  constexpr int kMostTurns = 6;
  std::string shape;
  for (int turn = 0; turn < kMostTurns; ++turn) {
    for (const auto pass : {pushFilters, foldConstants, pruneEmpty, mergeJoins})
      plan = pass(plan, context);
    if (const std::string old = std::exchange(shape, fingerprint(plan, {})); old == shape) break;
  }
  return plan;
}

template <class T>
std::vector<T> withoutConstants(const std::vector<T>& items, const Binding& binding) {
  std::vector<T> kept;
  for (size_t i = 0; i < items.size(); ++i) {
    if (!binding.constants.contains(i)) kept.push_back(items[i]);
  }
  return kept;
}

Member memberFrom(const Relation& relation, const std::vector<Var>& columns,
                  const std::vector<Plan>& rules) {
  const Plan none = nothing(read(relation, columns).schema());
  return {relation, columns, none, rules.empty() ? none : unionOf(rules)};
}

}  // namespace

bool Binding::includes(const Binding& other) const {
  return member == other.member && !demanded && std::ranges::includes(other.constants, constants);
}

void DemandedMembers::define(const Fixpoint& fixpoint) {
  double most = 1;
  forEachPlan(Plan(Fixpoint{fixpoint.members, std::nullopt, unit()}), [&](const Plan& part) {
    if (const auto* scan = part.getIf<Scan>())
      most = std::max(most, std::ranges::max(context_.statistics.estimate(*scan).distinct));
  });
  for (const Member& member : fixpoint.members) {
    Original original{member};
    for (const Var& name : member.columns)
      original.terms.push_back(
          std::max(1.0, termsIn(member.seed, name, context_.statistics).value_or(most)));
    originals_.emplace(member.relation.name, std::move(original));
  }
}

bool DemandedMembers::isReadBy(const Plan& plan) const {
  return std::ranges::any_of(plan.freeRelations(),
                             [&](const RelationName& name) { return defines(name); });
}

bool DemandedMembers::mayRead(const RelationName& name) const {
  return defines(name) || finished_.contains(name) || namesOfCopies_.contains(name);
}

bool DemandedMembers::isAnchored(const Read& original) const {
  const std::vector<double>& terms = originals_.at(original.relation.name).terms;
  for (size_t i = 0; i < terms.size(); ++i) {
    if (std::holds_alternative<Term>(original.operands[i]) &&
        terms[i] >= std::ranges::max(terms) / kGuessedFanOut)
      return true;
  }
  return false;
}

Binding DemandedMembers::bindingFor(const Read& original, const Covers& known) const {
  const std::vector<double>& terms = originals_.at(original.relation.name).terms;
  Binding binding{original.relation.name};
  double leastShare = 0;
  for (size_t i = 0; i < terms.size(); ++i) {
    if (const auto* term = std::get_if<Term>(&original.operands[i]))
      binding.constants.emplace(i, *term);
    const auto* name = std::get_if<Var>(&original.operands[i]);
    if (!name || !known.contains(*name) || original.relation.cells[i] != CellType{}) continue;
    const Cover& cover = known.at(*name);
    const double share = cover.count / terms[i];
    const bool pays = cover.isDemanded || share <= kLargestDemandedShare || cover.count <= 1;
    const auto isInScope = [&](const RelationName& each) { return mayRead(each); };
    if (pays && (!binding.demanded || share < leastShare) &&
        std::ranges::all_of(cover.rows.freeRelations(), isInScope)) {
      binding.demanded = i;
      leastShare = share;
    }
  }
  const auto whole =
      std::ranges::find_if(whole_, [&](const Binding& each) { return each.includes(binding); });
  return whole == whole_.end() ? binding : *whole;
}

DemandedMembers::Copy& DemandedMembers::copyFor(const Binding& binding) {
  const auto known = std::ranges::find(copies_, binding, &Copy::binding);
  if (known != copies_.end()) return *known;
  const Relation& original = originals_.at(binding.member).member.relation;
  Copy& copy = copies_.emplace_back(
      Copy{binding,
           {freshName(original.name), withoutConstants(original.cells, binding)},
           {freshName("demand"), {CellType{}}}});
  namesOfCopies_.insert({copy.rows.name, copy.demand.name});
  return copy;
}

Plan DemandedMembers::read(const Read& original, const Covers& known) {
  Copy& copy = copyFor(bindingFor(original, known));
  if (copy.binding.demanded) {
    const Cover& cover = known.at(std::get<Var>(original.operands[*copy.binding.demanded]));
    const auto* same = cover.rows.getIf<Read>();
    if (!same || same->relation.name != copy.demand.name)
      copy.demands.push_back(cover.as(kDemandedTerm));
  }
  return Plan(Read{copy.rows, withoutConstants(original.operands, copy.binding)});
}

Member DemandedMembers::memberOf(const Copy& copy, const Restrict& restrict) const {
  const Member& original = originals_.at(copy.binding.member).member;
  const std::vector<Var> columns = withoutConstants(original.columns, copy.binding);
  std::vector<Expr> constants;
  constants.reserve(copy.binding.constants.size());
  for (const auto& [position, term] : copy.binding.constants)
    constants.push_back(sameTerm(column(original.columns[position]), constant(term)));
  const Plan all =
      unionOf({project(original.seed, original.columns), project(original.step, original.columns)});

  std::vector<Plan> rules;
  for (const Plan& branch : branchesOf(
           withConstantsInReads(project(filter(all, allOf(constants)), columns), context_))) {
    const Plan rule = project(branch, columns);
    if (!copy.binding.demanded) {
      rules.push_back(restrict(rule, {}));
      continue;
    }
    const Var& name = original.columns[*copy.binding.demanded];
    const Plan demand = ir::read(copy.demand, {name});
    rules.push_back(join({demand, restrict(rule, {{name, Cover{demand, name, 1, true}}})}));
  }
  return memberFrom(copy.rows, columns, rules);
}

std::optional<std::vector<Member>> DemandedMembers::finish(const Restrict& restrict) {
  std::vector<Member> members;
  while (members.size() < copies_.size()) {
    if (copies_.size() > kMostCopies) return std::nullopt;
    members.push_back(memberOf(copies_[members.size()], restrict));
  }
  for (const Copy& copy : copies_) {
    if (copy.binding.demanded)
      members.push_back(memberFrom(copy.demand, {kDemandedTerm}, copy.demands));
  }
  return members;
}

bool DemandedMembers::restrictsAny() const {
  return std::ranges::any_of(copies_, [](const Copy& copy) {
    return copy.binding.demanded || !copy.binding.constants.empty();
  });
}

std::vector<Binding> DemandedMembers::furtherWhole() const {
  std::vector<Binding> found;
  for (const Copy& copy : copies_) {
    const auto isNeedless = [&](const Copy& other) {
      return &other != &copy && copy.binding.includes(other.binding);
    };
    if (std::ranges::any_of(copies_, isNeedless) && std::ranges::count(whole_, copy.binding) == 0)
      found.push_back(copy.binding);
  }
  return found;
}

}  // namespace trivium::ir
