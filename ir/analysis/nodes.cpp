#include "ir/analysis/nodes.h"

#include <algorithm>
#include <map>

#include "ir/analysis/properties.h"
#include "ir/traverse.h"
#include "ir/triple_terms.h"
#include "support/parameter.h"

namespace trivium::ir {
namespace {

bool isNodeTerm(const Term& term) { return !isParameter(term) && term.view().isNode(); }

/// Follows a column back to where its terms come from.
class NodeProver {
 public:
  explicit NodeProver(const Statistics* statistics) : statistics_(statistics) {}

  bool holds(const Plan& plan, const Var& column) {
    if (!plan.schema().has(column)) return true;
    if (stepsLeft_ == 0) return false;
    --stepsLeft_;
    return std::visit([&](const auto& op) { return in(op, column); }, plan.node());
  }

 private:
  /// The plans whose rows a relation has.
  struct Definition {
    std::vector<Plan> plans;
    std::vector<Var> columns;
  };

  bool inAll(const std::vector<Plan>& plans, const Var& column) {
    return std::ranges::all_of(plans, [&](const Plan& plan) { return holds(plan, column); });
  }

  bool in(const Scan& op, const Var& column) const {
    const Operand name = column;
    return (op.subject == name && !readsTripleTerms(op)) || op.predicate == name ||
           op.graph == name || (statistics_ != nullptr && statistics_->hasOnlyNodesAsObjects(op));
  }
  static bool in(const Graphs& /*op*/, const Var& /*column*/) { return true; }
  static bool in(const Values& op, const Var& column) {
    const size_t position = std::ranges::find(op.columns, column) - op.columns.begin();
    return std::ranges::all_of(
        op.rows, [&](const auto& row) { return !row[position] || isNodeTerm(*row[position]); });
  }
  /// By induction over the rounds, a fixpoint's step may count on what is being proved.
  bool in(const Read& op, const Var& column) {
    const auto found = definitions_.find(op.relation.name);
    if (found == definitions_.end()) return false;
    const size_t position = std::ranges::find(op.operands, Operand(column)) - op.operands.begin();
    const auto [assumption, isNew] = assumed_.emplace(op.relation.name, position);
    if (!isNew) return true;
    const Definition definition = found->second;
    const bool isProved = inAll(definition.plans, definition.columns[position]);
    assumed_.erase(assumption);
    return isProved;
  }
  bool in(const Join& op, const Var& column) {
    bool holdsInAll = true;
    for (const Plan& input : op.inputs) {
      const bool holdsHere = holds(input, column);
      if (holdsHere && input.schema().binds(column)) return true;
      holdsInAll &= holdsHere;
    }
    return holdsInAll;
  }
  bool in(const Union& op, const Var& column) { return inAll(op.inputs, column); }
  bool in(const Extend& op, const Var& column) {
    if (op.column != column) return holds(op.input, column);
    if (const auto* term = op.value.getIf<Term>()) return isNodeTerm(*term);
    const Var* source = op.value.getIf<Var>();
    return source ? holds(op.input, *source) : isUnbound(op.value);
  }
  bool in(const Apply& op, const Var& column) {
    if (keepsColumn(op, column)) return holds(op.input, column);
    return op.kind == ApplyKind::Optional && inAll({op.input, op.body}, column);
  }
  bool in(const Aggregate& op, const Var& column) {
    return std::ranges::count(op.keys, column) > 0 && holds(op.input, column);
  }
  bool in(const Let& op, const Var& column) {
    return within({{op.name, {{op.value}, op.columns}}}, op.body, column);
  }
  bool in(const Fixpoint& op, const Var& column) {
    Definitions members;
    for (const Member& each : op.members)
      members.emplace(each.relation.name, Definition{{each.seed, each.step}, each.columns});
    return within(members, op.body, column);
  }
  bool in(const Filter& op, const Var& column) { return holds(op.input, column); }
  bool in(const Project& op, const Var& column) { return holds(op.input, column); }
  bool in(const Distinct& op, const Var& column) { return holds(op.input, column); }
  bool in(const Order& op, const Var& column) { return holds(op.input, column); }
  bool in(const Slice& op, const Var& column) { return holds(op.input, column); }
  static bool in(const auto& /*op*/, const Var& /*column*/) { return false; }

  using Definitions = std::map<RelationName, Definition>;

  /// A copy of an operator has the names of the original, of which nothing may be assumed here.
  bool within(const Definitions& more, const Plan& body, const Var& column) {
    const auto isTaken = [&](const auto& each) { return definitions_.contains(each.first); };
    if (std::ranges::any_of(more, isTaken)) return false;
    definitions_.insert(more.begin(), more.end());
    const bool isProved = holds(body, column);
    for (const auto& [name, definition] : more) definitions_.erase(name);
    return isProved;
  }

  const Statistics* statistics_;
  Definitions definitions_;
  std::set<std::pair<RelationName, size_t>> assumed_;
  /// Relations that are read twice, one within the other, would double the steps each time.
  size_t stepsLeft_ = 2000;
};

}  // namespace

bool holdsOnlyNodes(const Plan& plan, const Var& column, const Statistics* statistics) {
  return NodeProver(statistics).holds(plan, column);
}

}  // namespace trivium::ir
