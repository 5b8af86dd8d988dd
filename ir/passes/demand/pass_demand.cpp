// Passes constants and the terms of neighbouring inputs into any recursion ("magic sets").
//
// A read of a member becomes one of a copy, whose rules start from the terms that are demanded of
// it. Those rules demand terms of the members that they read in turn. A copy has only rows of its
// original, and all those with a demanded term. Rows without one are dropped by the very input that
// the demand came from.

#include <algorithm>
#include <limits>

#include "ir/analysis/closure.h"
#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/passes/demand/demanded_members.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

bool treatsRowsOneByOne(const Plan& plan) {
  return plan.getIf<Union>() || plan.getIf<Filter>() || plan.getIf<Extend>() ||
         plan.getIf<Project>() || plan.getIf<Distinct>() || plan.getIf<Join>();
}

/// Its outcome does not depend on the round that finds a row, and its rules can be repeated.
bool isPlain(const Fixpoint& op) {
  const auto isTerm = [](CellType cell) { return cell.type == Type::Term; };
  return !op.maxRounds && !op.derivesOnce && !hasKeyedMember(op) &&
         std::ranges::all_of(op.members, [&](const Member& each) {
           const Plan rules = unionOf({each.seed, each.step});
           return std::ranges::all_of(each.relation.cells, isTerm) && !mayVary(rules) &&
                  !rules.makesCalls();
         });
}

/// Whether more rows of the relations for which `grows` holds can only add to those of the plan.
bool onlyGains(const Plan& plan, const std::function<bool(const RelationName&)>& grows) {
  const auto reads = [&](const Plan& part) {
    return std::ranges::any_of(part.freeRelations(), grows);
  };
  if (!reads(plan) || plan.getIf<Read>()) return true;
  const auto* applied = plan.getIf<Apply>();
  const auto* nested = plan.getIf<Fixpoint>();
  const auto growsInside = [&](const RelationName& name) {
    return grows(name) || (nested && memberNames(*nested).contains(name));
  };
  return (treatsRowsOneByOne(plan) || (nested && isPlain(*nested)) ||
          (applied && (applied->kind == ApplyKind::Semi || !reads(applied->body)))) &&
         std::ranges::all_of(childrenOf(plan.node()),
                             [&](const Plan& child) { return onlyGains(child, growsInside); });
}

/// Whether the planner can search it from the terms at hand, which needs no demand.
bool isSearched(const Fixpoint& op, const Covers& known) {
  const std::optional<LinearForm> form = linearForm(op);
  if (!form) return false;
  const Read* body = soleRead(op);
  const std::optional<Edges> edges = edgesOf(op);
  if (form->stable.size() <= 1 || (edges && edges->moving.size() == 1)) return true;
  for (size_t i = 0; body && i < form->stable.size(); ++i) {
    const auto* name = std::get_if<Var>(&body->operands[i]);
    if (form->stable[i] && name && known.contains(*name)) return true;
  }
  return false;
}

bool holdsCandidate(const Plan& plan) {
  const auto* op = plan.getIf<Fixpoint>();
  return (op && isPlain(*op) && !isSearched(*op, {})) ||
         std::ranges::any_of(childrenOf(plan.node()), holdsCandidate);
}

/// Whether it is finite, and may be evaluated a second time.
bool canCover(const Plan& plan) {
  const auto* op = plan.getIf<Fixpoint>();
  return (isLeaf(plan) || treatsRowsOneByOne(plan) || plan.getIf<Apply>() ||
          (op && isPlain(*op))) &&
         !plan.isVolatile() && std::ranges::all_of(childrenOf(plan.node()), canCover);
}

struct Passed {
  Plan plan;
  /// What the plan adds to the covers of its columns.
  Covers found;
};

/// Walks down a plan with what is known of its columns.
struct DemandPasser {
  const PassContext& context;
  DemandedMembers::By by;
  /// The relations in scope that are complete, and depend on no row.
  RelationSet finished;
  /// Of the fixpoint that is being rewritten, if any.
  DemandedMembers* members = nullptr;
  /// Whether a fixpoint here can become part of that one.
  bool isInRule = false;
  std::map<RelationName, std::vector<std::optional<Cover>>> rows;

  bool mayChange(const Plan& plan) const {
    if (!members) return holdsCandidate(plan);
    return members->isReadBy(plan) || (isInRule && holdsCandidate(plan));
  }
  const Read* memberRead(const Plan& plan) const {
    const auto* op = plan.getIf<Read>();
    return op && members && members->defines(op->relation.name) ? op : nullptr;
  }
  DemandPasser aside() const {
    DemandPasser inner = *this;
    inner.isInRule = false;
    return inner;
  }

  Passed pass(const Plan& plan, const Covers& all) const {
    const Covers known = coversOf(all, [&](const Var& name) { return plan.schema().has(name); });
    if (const auto* op = plan.getIf<Read>()) return passRead(plan, *op, known);
    if (const auto* op = plan.getIf<Join>()) return passJoin(op->inputs, {}, known);
    if (!mayChange(plan)) return {plan, along(plan, known)};
    if (const auto* op = plan.getIf<Apply>()) return passApply(*op, known);
    if (const auto* op = plan.getIf<Fixpoint>()) return passFixpoint(plan, *op, known);
    if (const auto* op = plan.getIf<Filter>(); op && op->input.getIf<Join>()) {
      Passed below = passJoin(op->input.getIf<Join>()->inputs, conjunctsOf(op->condition), known);
      return {filter(below.plan, op->condition), std::move(below.found)};
    }
    if (const auto* op = plan.getIf<Let>()) {
      DemandPasser inner = aside();
      if (isFinished(op->value) && !mayVary(op->value)) inner.finished.insert(op->name);
      const Plan value = aside().pass(op->value, {}).plan;
      return {Plan(Let{op->name, op->columns, value, inner.pass(op->body, known).plan})};
    }
    return passBelow(plan, known);
  }

  bool isFinished(const Plan& plan) const {
    return std::ranges::includes(finished, plan.freeRelations());
  }

  VarSet predicatesOf(const Plan& plan) const {
    if (const Read* read = memberRead(plan)) return members->predicatesOf(*read);
    const auto* scan = plan.getIf<Scan>();
    const Var* name = scan ? std::get_if<Var>(&scan->predicate) : nullptr;
    return name ? VarSet{*name} : VarSet();
  }

  Covers along(const Plan& plan, const Covers& known) const {
    if (!isFinished(plan) || !canCover(plan)) return {};
    return coversAlong(plan, roughRows(plan, context.statistics), predicatesOf(plan), known,
                       context.statistics);
  }

  double rowsOf(const Read& member) const {
    return members->isAnchored(member) ? kGuessedFanOut : std::numeric_limits<double>::infinity();
  }

  Passed passRead(const Plan& plan, const Read& op, const Covers& known) const {
    if (memberRead(plan)) {
      const Plan copy = members->read(op, known);
      return {copy, coversAlong(copy, rowsOf(op), predicatesOf(plan), known, context.statistics)};
    }
    const auto row = rows.find(op.relation.name);
    if (row == rows.end()) return {plan, along(plan, known)};
    Covers found;
    for (size_t i = 0; i < op.operands.size(); ++i) {
      const auto* name = std::get_if<Var>(&op.operands[i]);
      if (name && row->second[i] && op.relation.cells[i] == CellType{})
        found.emplace(*name, *row->second[i]);
    }
    return {plan, std::move(found)};
  }

  /// The input of which the fewest rows matter goes first, and passes its terms on to the others.
  /// Tiny ones go before all, so that what the others pass on is tested against them.
  Passed passJoin(std::vector<Plan> inputs, const std::vector<Expr>& conditions,
                  Covers known) const {
    const auto tested = [&](const Plan& input) {
      std::vector<Expr> own = conditions;
      std::erase_if(own, [&](const Expr& each) {
        return !std::ranges::all_of(columnsOf(each),
                                    [&](const Var& name) { return input.schema().binds(name); });
      });
      return filter(input, allOf(own));
    };
    std::map<size_t, double> left;
    for (size_t at = 0; at < inputs.size(); ++at) {
      const auto* read = inputs[at].getIf<Read>();
      left[at] = memberRead(inputs[at])                       ? rowsOf(*read)
                 : read && rows.contains(read->relation.name) ? 0
                 : mayChange(inputs[at]) ? std::numeric_limits<double>::infinity()
                                         : roughRows(tested(inputs[at]), context.statistics);
    }
    while (!left.empty()) {
      const auto next = std::ranges::min_element(left, {}, [&](const auto& entry) {
        double count = entry.second <= kGuessedFanOut ? 0 : entry.second;
        const VarSet predicates = predicatesOf(inputs[entry.first]);
        for (const Column& each : inputs[entry.first].schema()) {
          if (known.contains(each.name) && !predicates.contains(each.name))
            count = std::min(count, known.at(each.name).count);
        }
        return std::pair(count, mayChange(inputs[entry.first]));
      });
      Plan& input = inputs[next->first];
      left.erase(next);
      const bool stays = !mayChange(input) && isFinished(input);
      const Passed passed = stays ? Passed{input, along(tested(input), known)} : pass(input, known);
      input = passed.plan;
      addCovers(known, passed.found);
    }
    return {Plan(Join{std::move(inputs)}), std::move(known)};
  }

  Passed passApply(Apply op, const Covers& outer) const {
    const auto isKept = [&](const Var& name) { return keepsColumn(op, name); };
    Covers known = coversOf(outer, isKept);
    const Passed input = pass(op.input, known);
    addCovers(known, input.found);
    DemandPasser inner = op.kind == ApplyKind::Semi ? *this : aside();
    std::vector<std::optional<Cover>>& row = inner.rows[op.row] = {};
    for (const Var& name : op.passed)
      row.push_back(known.contains(name) ? std::optional(known.at(name)) : std::nullopt);
    known = coversOf(known, isKept);
    op.input = input.plan;
    op.body = inner.pass(op.body, {}).plan;
    return {Plan(std::move(op)), std::move(known)};
  }

  Passed passBelow(const Plan& plan, const Covers& outer) const {
    const auto* aggregate = plan.getIf<Aggregate>();
    const bool isRowwise = treatsRowsOneByOne(plan) || plan.getIf<Order>();
    const auto isHandedOn = [&](const Var& name) {
      return aggregate ? std::ranges::count(aggregate->keys, name) > 0
                       : isRowwise && plan.schema().has(name);
    };
    Covers known = coversOf(outer, isHandedOn);
    const auto* extended = plan.getIf<Extend>();
    if (extended && extended->value.getIf<Var>() && known.contains(extended->column))
      addCovers(known, {{*extended->value.getIf<Var>(), known.at(extended->column)}});
    Covers found;
    Plan changed = mapChildren(plan, [&](const Plan& child) {
      Passed below = isRowwise ? pass(child, known) : aside().pass(child, known);
      if (!plan.getIf<Union>()) found = coversOf(below.found, isHandedOn);
      return below.plan;
    });
    return {std::move(changed), std::move(found)};
  }

  Passed passFixpoint(const Plan& plan, const Fixpoint& op, const Covers& known) const {
    const Plan rules(Fixpoint{op.members, op.maxRounds, unit()});
    const RelationSet names = memberNames(op);
    const auto grows = [&](const RelationName& name) {
      return names.contains(name) || (members && members->defines(name));
    };
    const bool fits = isPlain(op) && std::ranges::all_of(op.members, [&](const Member& each) {
                        return onlyGains(each.seed, grows) && onlyGains(each.step, grows);
                      });
    if (fits && members && (members->isReadBy(rules) || (isInRule && !isSearched(op, known))) &&
        std::ranges::all_of(rules.freeRelations(),
                            [&](const RelationName& name) { return members->mayRead(name); })) {
      members->define(op);
      return pass(op.body, known);
    }
    if (fits && !members && isFinished(rules) && !isSearched(op, known))
      return {passWithin(*withDemand(op, known).value_or(plan).getIf<Fixpoint>(), known)};
    return {passWithin(op, known)};
  }

  /// Leaves the fixpoint's own members as they are.
  Plan passWithin(Fixpoint op, const Covers& known) const {
    DemandPasser after = aside();
    const Plan rules(Fixpoint{op.members, op.maxRounds, unit()});
    if (isFinished(rules) && !mayVary(rules)) after.finished.merge(memberNames(op));
    for (Member& member : op.members) {
      member.seed = aside().pass(member.seed, {}).plan;
      member.step = aside().pass(member.step, {}).plan;
    }
    op.body = after.pass(op.body, known).plan;
    return Plan(std::move(op));
  }

  std::optional<Plan> withDemand(const Fixpoint& op, const Covers& known) const {
    for (std::vector<Binding> whole;;) {
      DemandedMembers copies(by, finished, whole, context);
      copies.define(op);
      DemandPasser inner{context, by, finished, &copies, false, rows};
      const Plan body = inner.pass(op.body, known).plan;
      inner.isInRule = true;
      const auto made = copies.finish(
          [&](const Plan& rule, const Covers& demand) { return inner.pass(rule, demand).plan; });
      const std::vector<Binding> further = copies.furtherWhole();
      if (further.empty()) {
        if (!made || !copies.restrictsAny()) return std::nullopt;
        return Plan(Fixpoint{*made, std::nullopt, body});
      }
      whole.insert(whole.end(), further.begin(), further.end());
      std::ranges::sort(whole, {}, [](const Binding& each) { return each.constants.size(); });
    }
  }
};

Plan passed(const Plan& plan, DemandedMembers::By by, const PassContext& context) {
  return holdsCandidate(plan) ? DemandPasser{context, by, plan.freeRelations()}.pass(plan, {}).plan
                              : plan;
}

}  // namespace

Plan splitByPredicate(const Plan& plan, const PassContext& context) {
  return passed(plan, DemandedMembers::By::Predicates, context);
}

Plan passDemand(const Plan& plan, const PassContext& context) {
  return passed(plan, DemandedMembers::By::AllThatIsKnown, context);
}

}  // namespace trivium::ir
