// Of all the nodes that a closure reaches, MIN and MAX need only the best, and EXISTS only one.
// A condition that the node differs from another term can rule out one, and so asks for one more.

#include <algorithm>

#include "ir/build.h"
#include "plan/recursion/witnesses.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// What of a join depends on the node that a closure has reached.
class FarSide {
 public:
  /// `others` are the inputs beside the closure.
  FarSide(const Reaching& reach, Var node, std::vector<Plan> others)
      : node_(std::move(node)), columns_({node_}) {
    for (const Var& name : columnsAmong(reach.carriedAnd({}))) carried_.insert(name);
    const auto takes = [&](const Plan& input) {
      if (!touches(input.schema().nameSet())) return false;
      part_.inputs.push_back(input);
      std::ranges::set_difference(input.schema().nameSet(), carried_,
                                  std::inserter(columns_, columns_.end()));
      return true;
    };
    while (std::erase_if(others, takes) > 0) {
    }
  }

  const Conjunction& part() const { return part_; }
  uint32_t witnesses() const { return witnesses_; }
  bool touches(const VarSet& columns) const {
    return std::ranges::any_of(columns, [&](const Var& name) { return columns_.contains(name); });
  }
  bool has(const VarSet& columns) const {
    return std::ranges::all_of(columns, [&](const Var& name) {
      return columns_.contains(name) || carried_.contains(name);
    });
  }

  /// Returns whether a few witnesses are still enough.
  bool allowFor(const Expr& condition) {
    const VarSet columns = columnsOf(condition);
    if (!touches(columns)) return true;
    if (has(columns)) {
      part_.conditions.push_back(condition);
      return true;
    }
    const auto* negated = condition.argumentsOf(Function::Not);
    const auto* sides = negated ? negated->front().argumentsOf(Function::SameTerm) : nullptr;
    ++witnesses_;
    return sides && std::ranges::count(*sides, column(node_)) == 1 &&
           !touches(columnsOf(sides->front() == column(node_) ? sides->back() : sides->front()));
  }

 private:
  Var node_;
  VarSet columns_;
  VarSet carried_;
  Conjunction part_;
  uint32_t witnesses_ = 1;
};

/// An aggregate, as one alternative of its input sees it.
struct Asked {
  /// The columns whose every term matters.
  VarSet observed;
  std::vector<std::pair<Reducer, Expr>> best;
};

Asked askedOf(const Alternative& whole, const Aggregate& op, const VarSet& given) {
  Asked asked;
  const auto observe = [&](const auto& names) {
    for (const Var& name : names) asked.observed.merge(columnsOf(whole.inside(column(name))));
  };
  observe(given);
  observe(op.keys);
  for (const Reduction& each : op.reductions) {
    if (picksAnInput(each.reducer)) {
      asked.best.emplace_back(each.reducer, whole.inside(column(*each.input)));
    } else {
      observe(each.distinctOn);
      if (each.input) observe(std::vector{*each.input});
    }
  }
  return asked;
}

/// The rows of the far side, with the carried columns and the node bound.
Plan candidatesOf(Chooser& chooser, const Reaching& reach, const FarSide& far) {
  const std::vector<Operand> node = reach.carriedAnd({reach.operands[reach.moving]});
  Conjunction part = far.part();
  const Plan own = join(part.inputs);
  if (std::ranges::any_of(columnsAmong(node),
                          [&](const Var& name) { return own.schema().typeOf(name) != CellType{}; }))
    part.inputs.push_back(reach.targets(chooser));
  return part.plan();
}

/// The rows of the closure that lead to one of the witnesses.
Plan rowsFor(const Reaching& reach, const std::vector<Relation>& witnesses) {
  const Operand& node = reach.operands[reach.moving];
  const Operand via = reach.origin ? reach.operands[*reach.origin] : Operand(freshName("via"));
  std::vector<Plan> reads;
  reads.reserve(witnesses.size());
  for (const Relation& each : witnesses)
    reads.emplace_back(Read{each, reach.carriedAnd({via, node})});
  if (reach.origin) return unionOf(reads);
  std::vector<Operand> operands = reach.operands;
  operands[reach.moving] = via;
  return join({instantiate(reach.seed, reach.columns, operands), unionOf(reads)});
}

/// Puts witnesses in place of `reach`, which `others` lack, if that is right and pays.
bool useWitnesses(Chooser& chooser, const Reaching& reach, std::vector<Plan> others,
                  Alternative& whole, const Aggregate& op, const Request& request) {
  const Var* node = std::get_if<Var>(&reach.operands[reach.moving]);
  if (!node || std::ranges::count(reach.operands, Operand(*node)) > 1) return false;
  const bool isMutual = std::erase_if(others, [&](const Plan& input) {
                          return reach.isUndoneBy(chooser, input);
                        }) > 0;
  FarSide far(reach, *node, others);
  Asked asked = askedOf(whole, op, request.given);
  for (const Var& name : columnsAmong(reach.operands)) {
    if (name != *node) asked.observed.insert(name);
  }
  std::erase_if(asked.best, [&](const auto& each) { return !far.touches(columnsOf(each.second)); });
  const auto isKnownThere = [&](const auto& each) { return far.has(columnsOf(each.second)); };
  if (far.touches(asked.observed) || !std::ranges::all_of(asked.best, isKnownThere) ||
      !std::ranges::all_of(whole.conditions, [&](const Expr& each) { return far.allowFor(each); }))
    return false;
  // A search finds just any node at its first steps.
  if (!isMutual && asked.best.empty() && far.part().inputs.empty() && far.part().conditions.empty())
    return false;
  Candidates candidates{candidatesOf(chooser, reach, far)};
  if (!chooser.catalog.isFixed(*candidates.rows) ||
      !paysToCondense(chooser, reach, op.input, request))
    return false;

  for (const Operand& each : reach.carriedAnd({*node})) candidates.cells.push_back(valueOf(each));
  std::vector<Relation> witnesses;
  if (asked.best.empty())
    witnesses.push_back(witnessesOf(chooser, reach, candidates, far.witnesses(), isMutual));
  for (const auto& [reducer, value] : asked.best) {
    Candidates valued{candidates.rows, candidates.cells, reducer};
    valued.cells.push_back(value);
    witnesses.push_back(witnessesOf(chooser, reach, valued, far.witnesses(), isMutual));
  }
  others.push_back(rowsFor(reach, witnesses));
  whole.inputs = std::move(others);
  return true;
}

bool useWitnessesOnce(Chooser& chooser, Alternative& whole, const Aggregate& op,
                      const Request& request) {
  for (size_t at = 0; at < whole.inputs.size(); ++at) {
    const Plan input = whole.inputs[at];
    const std::optional<Reaching> forward = reachingOf(chooser, input);
    if (!forward) continue;
    std::vector<Plan> others = whole.inputs;
    others.erase(others.begin() + static_cast<ptrdiff_t>(at));
    if (useWitnesses(chooser, *forward, others, whole, op, request)) return true;
    if (forward->origin && useWitnesses(chooser, forward->reversed(), others, whole, op, request))
      return true;
  }
  return false;
}

}  // namespace

std::optional<Plan> withWitnessesOnly(Chooser& chooser, const Aggregate& op,
                                      const Request& request) {
  const auto ignoresRepeats = [](const Reduction& each) {
    return picksAnInput(each.reducer) || !each.distinctOn.empty();
  };
  if (!std::ranges::all_of(op.reductions, ignoresRepeats)) return std::nullopt;
  return withAlternativesChanged(chooser, op.input, request, true, [&](Alternative& each) {
    return useWitnessesOnce(chooser, each, op, request);
  });
}

}  // namespace trivium::plan
