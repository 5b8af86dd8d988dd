#include "ir/analysis/properties.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/traverse.h"
#include "support/parameter.h"

namespace trivium::ir {
namespace {

/// The plan whose rows an operator hands on with their columns unchanged, if there is one.
const Plan* passedThrough(const Plan& plan) {
  if (const auto* op = plan.getIf<Filter>()) return &op->input;
  if (const auto* op = plan.getIf<Extend>()) return &op->input;
  if (const auto* op = plan.getIf<Project>()) return &op->input;
  if (const auto* op = plan.getIf<Distinct>()) return &op->input;
  if (const auto* op = plan.getIf<Unnest>()) return &op->input;
  if (const auto* op = plan.getIf<Let>()) return &op->body;
  return nullptr;
}

bool namesOnly(const std::vector<Operand>& operands, const VarSet& columns) {
  return std::ranges::all_of(operands, [&](const Operand& operand) {
    const auto* name = std::get_if<Var>(&operand);
    return name ? columns.contains(*name) : std::holds_alternative<Term>(operand);
  });
}

bool containsAll(const VarSet& columns, const std::vector<Var>& wanted) {
  return std::ranges::all_of(wanted, [&](const Var& name) { return columns.contains(name); });
}

size_t inputsWith(const Join& join, const Var& column) {
  return std::ranges::count_if(join.inputs,
                               [&](const Plan& input) { return input.schema().has(column); });
}

bool hasParameter(const std::vector<std::optional<Term>>& row) {
  return std::ranges::any_of(row, [](const auto& cell) { return cell && isParameter(*cell); });
}

struct Uniqueness {
  const VarSet& columns;
  const RelationSet& sets;

  bool of(const Plan& plan) const { return isUniqueOn(plan, columns, sets); }

  bool operator()(const Scan& op) const { return namesOnly(operandsOf(op), columns); }
  bool operator()(const Graphs& op) const { return columns.contains(op.column); }
  bool operator()(const Read& op) const {
    return sets.contains(op.relation.name) && namesOnly(op.operands, columns);
  }
  bool operator()(const Values& op) const {
    return op.rows.size() <= 1 ||
           (containsAll(columns, op.columns) && std::ranges::none_of(op.rows, hasParameter) &&
            std::set(op.rows.begin(), op.rows.end()).size() == op.rows.size());
  }
  bool operator()(const Join& op) const {
    return std::ranges::all_of(op.inputs, [&](const Plan& input) {
      return of(input) && std::ranges::none_of(input.schema(), [&](const Column& each) {
               return each.cell.nullable && inputsWith(op, each.name) > 1;
             });
    });
  }
  bool operator()(const Union& /*op*/) const { return false; }
  bool operator()(const Filter& op) const { return of(op.input); }
  bool operator()(const Extend& op) const {
    VarSet known = columns;
    if (const Var* source = op.value.getIf<Var>(); source && columns.contains(op.column))
      known.insert(*source);
    return isUniqueOn(op.input, known, sets);
  }
  bool operator()(const Project& op) const { return of(op.input); }
  bool operator()(const Distinct& op) const {
    return containsAll(columns, op.input.schema().names()) || of(op.input);
  }
  bool operator()(const Unnest& op) const { return columns.contains(op.position) && of(op.input); }
  bool operator()(const External& /*op*/) const { return false; }
  bool operator()(const Apply& op) const { return op.kind != ApplyKind::Optional && of(op.input); }
  bool operator()(const Aggregate& op) const { return containsAll(columns, op.keys); }
  bool operator()(const Order& op) const { return of(op.input); }
  bool operator()(const Slice& op) const { return of(op.input); }
  bool operator()(const Let& op) const {
    RelationSet known = sets;
    if (isUniqueOn(op.value, {op.columns.begin(), op.columns.end()}, sets)) known.insert(op.name);
    return isUniqueOn(op.body, columns, known);
  }
  bool operator()(const Fixpoint& op) const {
    RelationSet known = memberNames(op);
    known.insert(sets.begin(), sets.end());
    return isUniqueOn(op.body, columns, known);
  }
  bool operator()(const Loop& op) const { return of(op.body); }
  bool operator()(const Next& /*op*/) const { return true; }
};

}  // namespace

std::vector<Plan> branchesOf(const Plan& plan) {
  if (isNothing(plan)) return {};
  const auto* all = plan.getIf<Union>();
  return all ? all->inputs : std::vector{plan};
}

bool isLeaf(const Plan& plan) {
  return plan.getIf<Scan>() || plan.getIf<Read>() || plan.getIf<Values>() || plan.getIf<Graphs>();
}

bool mayVary(const Plan& plan) {
  const auto followsOrder = [](const Reduction& each) {
    return each.reducer != Reducer::Count && each.reducer != Reducer::Min &&
           each.reducer != Reducer::Max;
  };
  const auto picksAnyRow = [](const Member& each) {
    return each.keyed && each.keyed->rule == Keeping::Rule::Any;
  };
  const auto* aggregate = plan.getIf<Aggregate>();
  const auto* fixpoint = plan.getIf<Fixpoint>();
  return plan.isVolatile() || plan.getIf<Slice>() ||
         (fixpoint && std::ranges::any_of(fixpoint->members, picksAnyRow)) ||
         (aggregate && std::ranges::any_of(aggregate->reductions, followsOrder)) ||
         std::ranges::any_of(childrenOf(plan.node()), mayVary);
}

bool countsRowsOf(const Plan& plan, const RelationName& relation) {
  if (!plan.reads(relation)) return false;
  const auto* let = plan.getIf<Let>();
  const auto* fixpoint = plan.getIf<Fixpoint>();
  const bool counts = plan.isVolatile() || plan.makesCalls() || plan.getIf<Aggregate>() ||
                      plan.getIf<Slice>() || plan.getIf<Loop>() ||
                      (let && let->value.reads(relation)) || (fixpoint && fixpoint->derivesOnce);
  return counts || std::ranges::any_of(childrenOf(plan.node()), [&](const Plan& child) {
           return countsRowsOf(child, relation);
         });
}

const Scan* listsNodes(const Plan& plan) {
  const auto* unique = plan.getIf<Distinct>();
  const auto* both = unique ? unique->input.getIf<Union>() : nullptr;
  if (!both || both->inputs.size() != 2) return nullptr;
  const auto* subjects = both->inputs[0].getIf<Scan>();
  const auto* objects = both->inputs[1].getIf<Scan>();
  if (!subjects || !objects) return nullptr;
  const Operand& node = subjects->subject;
  const bool fits =
      operandsOf(*subjects) == operandsOf(Scan{node, Ignored{}, Ignored{}, subjects->graph}) &&
      operandsOf(*objects) == operandsOf(Scan{Ignored{}, Ignored{}, node, subjects->graph});
  return fits ? subjects : nullptr;
}

std::optional<Term> constantIn(const Plan& plan, const Var& column) {
  if (!plan.schema().has(column)) return std::nullopt;
  if (const auto* extended = plan.getIf<Extend>(); extended && extended->column == column) {
    if (const auto* term = extended->value.getIf<Term>()) return *term;
    const auto* source = extended->value.getIf<Var>();
    return source ? constantIn(extended->input, *source) : std::nullopt;
  }
  if (const auto* joined = plan.getIf<Join>()) {
    for (const Plan& input : joined->inputs) {
      if (auto term = constantIn(input, column)) return term;
    }
  }
  if (const auto* all = plan.getIf<Union>()) {
    auto term = constantIn(all->inputs.front(), column);
    const auto agrees = [&](const Plan& input) { return constantIn(input, column) == term; };
    if (term && std::all_of(all->inputs.begin() + 1, all->inputs.end(), agrees)) return term;
  }
  if (const auto* applied = plan.getIf<Apply>(); applied && keepsColumn(*applied, column)) {
    return constantIn(applied->input, column);
  }
  const Plan* input = passedThrough(plan);
  return input ? constantIn(*input, column) : std::nullopt;
}

bool holdsComputedTexts(const Plan& plan, const Var& column) {
  if (plan.schema().typeOf(column).type != Type::Value) return false;
  if (const auto* extended = plan.getIf<Extend>(); extended && extended->column == column) {
    if (const auto* source = extended->value.getIf<Var>())
      return holdsComputedTexts(extended->input, *source);
    return makesText(extended->value) || extended->value.argumentsOf(Function::Iri);
  }
  return std::ranges::any_of(childrenOf(plan.node()),
                             [&](const Plan& child) { return holdsComputedTexts(child, column); });
}

std::vector<Scan> scansBehind(const Plan& plan, const Var& column) {
  if (!plan.schema().binds(column)) return {};
  if (const auto* scan = plan.getIf<Scan>()) return {*scan};
  if (const auto* joined = plan.getIf<Join>()) {
    std::vector<Scan> scans;
    for (const Plan& input : joined->inputs)
      std::ranges::move(scansBehind(input, column), std::back_inserter(scans));
    return scans;
  }
  const Plan* input = passedThrough(plan);
  return input ? scansBehind(*input, column) : std::vector<Scan>{};
}

bool copies(const Plan& plan, const Var& column, const RelationName& relation, size_t position) {
  if (!plan.reads(relation) || !plan.schema().has(column)) return false;
  const auto from = [&](const Plan& input) { return copies(input, column, relation, position); };
  if (const auto* read = plan.getIf<Read>()) return read->operands[position] == Operand(column);
  if (const auto* all = plan.getIf<Union>()) return std::ranges::all_of(all->inputs, from);
  if (const auto* joined = plan.getIf<Join>()) {
    return std::ranges::any_of(joined->inputs, [&](const Plan& input) {
      return (input.schema().binds(column) || inputsWith(*joined, column) == 1) && from(input);
    });
  }
  if (const auto* extended = plan.getIf<Extend>(); extended && extended->column == column) {
    const auto* source = extended->value.getIf<Var>();
    return source && copies(extended->input, *source, relation, position);
  }
  if (const auto* applied = plan.getIf<Apply>())
    return keepsColumn(*applied, column) && from(applied->input);
  if (const auto* nested = plan.getIf<Fixpoint>()) {
    const Read* read = soleRead(*nested);
    if (!read) return false;
    const Member& member = nested->members.front();
    // A row that joins two of the member's comes from no single row of `relation`.
    const auto joinsTwo = [&](const Plan& branch) {
      return readsOf(branch, member.relation.name).size() > 1;
    };
    if (std::ranges::any_of(branchesOf(member.step), joinsTwo)) return false;
    const size_t inner =
        std::ranges::find(read->operands, Operand(column)) - read->operands.begin();
    return inner < member.keyColumns() &&
           copies(member.seed, member.columns[inner], relation, position) &&
           copies(member.step, member.columns[inner], member.relation.name, inner);
  }
  const Plan* input = passedThrough(plan);
  return input && from(*input);
}

bool keepsColumn(const Apply& apply, const Var& column) {
  if (!apply.input.schema().has(column)) return false;
  if (apply.kind != ApplyKind::Optional || !apply.body.schema().has(column)) return true;
  const size_t position = std::ranges::find(apply.passed, column) - apply.passed.begin();
  return position < apply.passed.size() && copies(apply.body, column, apply.row, position);
}

bool isUniqueOn(const Plan& plan, const VarSet& columns, const RelationSet& sets) {
  VarSet visible;
  for (const Var& name : columns) {
    if (plan.schema().has(name)) visible.insert(name);
  }
  return std::visit(Uniqueness{visible, sets}, plan.node());
}

const Read* soleRead(const Fixpoint& fixpoint) {
  const auto* read = fixpoint.body.getIf<Read>();
  const bool fits = read && fixpoint.members.size() == 1 &&
                    read->relation.name == fixpoint.members.front().relation.name;
  return fits ? read : nullptr;
}

bool hasKeyedMember(const Fixpoint& fixpoint) {
  return std::ranges::any_of(fixpoint.members,
                             [](const Member& each) { return each.keyed.has_value(); });
}

RelationSet memberNames(const Fixpoint& fixpoint) {
  RelationSet names;
  for (const Member& member : fixpoint.members) names.insert(member.relation.name);
  return names;
}

bool readsAny(const Plan& plan, const RelationSet& relations) {
  return std::ranges::any_of(plan.freeRelations(),
                             [&](const RelationName& name) { return relations.contains(name); });
}

bool countsWholePartitions(const Aggregate& op) {
  const auto* scan = op.input.getIf<Scan>();
  if (!scan || std::holds_alternative<Term>(scan->subject) ||
      std::holds_alternative<Term>(scan->object))
    return false;
  const Schema& schema = op.input.schema();
  const auto isColumn = [](const Operand& each) { return std::holds_alternative<Var>(each); };
  const auto countsRows = [&](const Reduction& each) {
    return each.reducer == Reducer::Count && each.distinctOn.empty() &&
           (!each.input || schema.has(*each.input));
  };
  const auto namesPartition = [&](const Var& key) {
    return scan->predicate == Operand(key) || scan->graph == Operand(key);
  };
  return std::ranges::count_if(operandsOf(*scan), isColumn) == std::ssize(schema) &&
         !op.reductions.empty() && std::ranges::all_of(op.reductions, countsRows) &&
         std::ranges::all_of(op.keys, namesPartition);
}

}  // namespace trivium::ir
