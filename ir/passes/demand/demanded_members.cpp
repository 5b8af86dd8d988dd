#include "ir/passes/demand/demanded_members.h"

#include <algorithm>
#include <utility>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/rewrite.h"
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

/// A join for each row of a short list that it shares a column of with a read, such as the
/// predicates that a rule is for. The read then has a constant there.
std::optional<Plan> forEachListedRow(const Join& op) {
  constexpr size_t kLongestList = 8;
  for (size_t at = 0; at < op.inputs.size(); ++at) {
    const auto* list = op.inputs[at].getIf<Values>();
    const auto isLinkedRead = [&](const Plan& input) {
      return input.getIf<Read>() && input.schema().overlaps(op.inputs[at].schema());
    };
    if (!list || list->rows.empty() || list->rows.size() > kLongestList ||
        std::ranges::none_of(op.inputs, isLinkedRead))
      continue;
    std::vector<Plan> cases;
    for (const auto& row : list->rows) {
      std::vector<Plan> inputs = op.inputs;
      inputs[at] = Plan(Values{list->columns, {row}});
      cases.push_back(join(inputs));
    }
    return unionOf(cases);
  }
  return std::nullopt;
}

template <class T>
std::vector<T> withoutConstants(const std::vector<T>& items, const Binding& binding) {
  std::vector<T> kept;
  for (size_t i = 0; i < items.size(); ++i) {
    if (!binding.constants.contains(i)) kept.push_back(items[i]);
  }
  return kept;
}

bool isPredicateIn(const Plan& plan, const Var& name) {
  return std::ranges::any_of(branchesOf(plan), [&](const Plan& branch) {
    return std::ranges::count(scansBehind(branch, name), Operand(name), &Scan::predicate) > 0;
  });
}

std::optional<Cover> coverFor(const Operand& operand, const Covers& known) {
  if (const auto* term = std::get_if<Term>(&operand))
    return Cover{valuesOf(kDemandedTerm, {*term}), kDemandedTerm, 1};
  const auto* name = std::get_if<Var>(&operand);
  return name && known.contains(*name) ? std::optional(known.at(*name)) : std::nullopt;
}

Member memberFrom(const Relation& relation, const std::vector<Var>& columns,
                  const std::vector<Plan>& rules) {
  const Plan none = nothing(read(relation, columns).schema());
  return {relation, columns, none, rules.empty() ? none : unionOf(rules)};
}

}  // namespace

bool Binding::includes(const Binding& other) const {
  return member == other.member && demanded.empty() &&
         std::ranges::includes(other.constants, constants);
}

void DemandedMembers::define(const Fixpoint& fixpoint) {
  double most = 1;
  forEachPlan(Plan(Fixpoint{fixpoint.members, std::nullopt, unit()}), [&](const Plan& part) {
    if (const auto* scan = part.getIf<Scan>())
      most = std::max(most, std::ranges::max(context_.statistics.estimate(*scan).distinct));
  });
  for (const Member& member : fixpoint.members) {
    Original original{member};
    for (const Var& name : member.columns) {
      if (isPredicateIn(member.seed, name)) original.predicates.insert(original.terms.size());
      original.terms.push_back(
          std::max(1.0, termsIn(member.seed, name, context_.statistics).value_or(most)));
    }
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

VarSet DemandedMembers::predicatesOf(const Read& original) const {
  VarSet columns;
  for (const size_t position : originals_.at(original.relation.name).predicates) {
    if (const auto* name = std::get_if<Var>(&original.operands[position])) columns.insert(*name);
  }
  return columns;
}

bool DemandedMembers::isAnchored(const Read& original) const {
  const std::set<size_t>& predicates = originals_.at(original.relation.name).predicates;
  for (size_t i = 0; i < original.operands.size(); ++i) {
    if (std::holds_alternative<Term>(original.operands[i]) && !predicates.contains(i)) return true;
  }
  return false;
}

Binding DemandedMembers::bindingFor(const Read& original, const Covers& known) const {
  const auto& [member, terms, predicates] = originals_.at(original.relation.name);
  Binding binding{original.relation.name};
  std::map<double, size_t> nodesByShare;
  for (size_t i = 0; i < terms.size(); ++i) {
    const auto* term = std::get_if<Term>(&original.operands[i]);
    if (term && predicates.contains(i)) {
      binding.constants.emplace(i, *term);
      continue;
    }
    const std::optional<Cover> cover = coverFor(original.operands[i], known);
    const auto isInScope = [&](const RelationName& each) { return mayRead(each); };
    if (by_ == By::Predicates || !cover || original.relation.cells[i] != CellType{} ||
        !std::ranges::all_of(cover->rows.freeRelations(), isInScope))
      continue;
    const double share = cover->count / terms[i];
    if (predicates.contains(i)) {
      binding.demanded.insert(i);
    } else if (cover->isDemanded || share <= kLargestDemandedShare || cover->count <= 1) {
      nodesByShare.emplace(share, i);
    }
  }
  if (!nodesByShare.empty()) binding.demanded.insert(nodesByShare.begin()->second);
  const auto whole =
      std::ranges::find_if(whole_, [&](const Binding& each) { return each.includes(binding); });
  return whole == whole_.end() ? binding : *whole;
}

DemandedMembers::Copy& DemandedMembers::copyFor(const Binding& binding) {
  const auto known = std::ranges::find(copies_, binding, &Copy::binding);
  if (known != copies_.end()) return *known;
  const Relation& original = originals_.at(binding.member).member.relation;
  Copy& copy = copies_.emplace_back(
      Copy{binding, {freshName(original.name), withoutConstants(original.cells, binding)}});
  namesOfCopies_.insert(copy.rows.name);
  for (const size_t position : binding.demanded) {
    copy.demands[position].terms = {freshName("demand"), {CellType{}}};
    namesOfCopies_.insert(copy.demands[position].terms.name);
  }
  return copy;
}

Plan DemandedMembers::read(const Read& original, const Covers& known) {
  Copy& copy = copyFor(bindingFor(original, known));
  for (auto& [position, demand] : copy.demands) {
    const Cover cover = coverFor(original.operands[position], known).value();
    const auto* same = cover.rows.getIf<Read>();
    if (!same || same->relation.name != demand.terms.name)
      demand.rules.push_back(cover.as(kDemandedTerm));
  }
  return Plan(Read{copy.rows, withoutConstants(original.operands, copy.binding), original.origin});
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

  Plan narrow = withConstantsInReads(project(filter(all, allOf(constants)), columns), context_);
  narrow = withConstantsInReads(rewriteEach<Join>(narrow, forEachListedRow), context_);

  Covers known;
  std::vector<Plan> guards;
  for (const auto& [position, demand] : copy.demands) {
    const Var& name = original.columns[position];
    known.emplace(name, Cover{guards.emplace_back(ir::read(demand.terms, {name})), name, 1, true});
  }
  std::vector<Plan> rules;
  for (const Plan& branch : branchesOf(narrow))
    rules.push_back(join({join(guards), restrict(project(branch, columns), known)}));
  return memberFrom(copy.rows, columns, rules);
}

std::optional<std::vector<Member>> DemandedMembers::finish(const Restrict& restrict) {
  std::vector<Member> members;
  while (members.size() < copies_.size()) {
    if (copies_.size() > kMostCopies) return std::nullopt;
    members.push_back(memberOf(copies_[members.size()], restrict));
  }
  for (const Copy& copy : copies_) {
    for (const auto& [position, demand] : copy.demands)
      members.push_back(memberFrom(demand.terms, {kDemandedTerm}, demand.rules));
  }
  return members;
}

bool DemandedMembers::restrictsAny() const {
  return std::ranges::any_of(copies_, [](const Copy& copy) {
    return !copy.demands.empty() || !copy.binding.constants.empty();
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
