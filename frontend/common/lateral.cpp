#include "frontend/common/lateral.h"

#include <algorithm>

#include "ir/terms.h"
#include "ir/traverse.h"

namespace trivium::frontend {
namespace {

/// Stands for an unbound cell, which would join with any other. No text can spell it.
Expr noTerm() { return ir::constant(Term::fromText("<{unbound}>")); }

/// What one evaluation of the right side is given.
struct Givens {
  /// A column that is never unbound for each column of the left side that is seen.
  std::vector<Var> tags;
  /// The one-row relation of those columns.
  ir::Relation row;
  /// Each with its tag.
  std::map<Term, Var> parameters;
};

/// Turns a plan for one row into one for all. A result without the tags holds for every row.
class Widening {
 public:
  /// `domain` has the distinct values of the tags.
  Widening(const Givens& givens, Plan domain)
      : givens_(givens), tags_(givens.tags), domain_(std::move(domain)) {}

  Plan of(const Plan& plan) {
    if (!depends(plan)) return plan;
    if (const auto* read = plan.getIf<ir::Read>()) return widenedRead(*read, plan);
    if (const auto* values = plan.getIf<ir::Values>()) return widenedValues(*values);
    if (plan.getIf<ir::Scan>()) return ir::join({domain_, filledIn(plan)});
    return std::visit([&](const auto& op) { return widened(op, plan); }, plan.node());
  }

 private:
  bool depends(const Plan& plan) const {
    const auto isWidened = [&](const ir::RelationName& name) {
      return name == givens_.row.name || relations_.contains(name);
    };
    const auto isGiven = [&](const Term& term) { return givens_.parameters.contains(term); };
    return std::ranges::any_of(plan.freeRelations(), isWidened) ||
           (!givens_.parameters.empty() && std::ranges::any_of(ir::termsOf(plan), isGiven));
  }
  bool isTagged(const Plan& plan) const { return plan.schema().has(tags_.front()); }
  Plan tagged(const Plan& plan) const { return isTagged(plan) ? plan : ir::join({domain_, plan}); }

  template <class Item>
  std::vector<Item> afterTags(std::vector<Item> items) const {
    items.insert(items.begin(), tags_.begin(), tags_.end());
    return items;
  }

  const ir::Relation& widen(ir::Relation relation) {
    relation.cells.insert(relation.cells.begin(), tags_.size(), {});
    return relations_.insert_or_assign(relation.name, relation).first->second;
  }

  Operand filledIn(const Operand& operand) const {
    const auto* term = std::get_if<Term>(&operand);
    return term && givens_.parameters.contains(*term) ? givens_.parameters.at(*term) : operand;
  }

  Expr filledIn(const Expr& value, bool& hasChanged) const {
    if (const Term* term = value.getIf<Term>()) {
      hasChanged |= givens_.parameters.contains(*term);
      return valueOf(filledIn(*term));
    }
    if (!value.getIf<ir::Call>()) return value;
    ir::Call call = *value.getIf<ir::Call>();
    for (Expr& argument : call.arguments) argument = filledIn(argument, hasChanged);
    return Expr(std::move(call));
  }

  Plan filledIn(const Plan& leaf) const {
    return *ir::mapOperands(leaf, [&](const Operand& each) { return filledIn(each); });
  }

  Plan widenedRead(const ir::Read& op, const Plan& plan) const {
    if (op.relation.name == givens_.row.name) return readOfRow(op);
    if (!relations_.contains(op.relation.name)) return ir::join({domain_, filledIn(plan)});
    return filledIn(Plan(ir::Read{relations_.at(op.relation.name), afterTags(op.operands)}));
  }

  Plan readOfRow(const ir::Read& op) const {
    Plan rows = domain_;
    std::vector<Var> columns;
    for (size_t at = 0; at < tags_.size(); ++at) {
      const Expr tag = ir::column(tags_[at]);
      rows = ir::extend(rows, columns.emplace_back(ir::freshName("seen")),
                        givens_.row.cells[at].nullable
                            ? ir::call(Function::If, {sameTerm(tag, noTerm()), ir::unbound(), tag})
                            : tag);
    }
    return ir::instantiate(rows, afterTags(columns), afterTags(op.operands));
  }

  Plan widenedValues(const ir::Values& op) const {
    std::vector<Plan> parts;
    for (const auto& row : op.rows) {
      Selection cells = unchanged(tags_);
      for (size_t at = 0; at < row.size(); ++at)
        cells.emplace_back(op.columns[at], row[at] ? valueOf(filledIn(*row[at])) : ir::unbound());
      parts.push_back(ir::select(domain_, cells));
    }
    return ir::unionOf(parts);
  }

  Plan widened(const ir::Union& /*op*/, const Plan& plan) {
    return ir::mapChildren(plan, [&](const Plan& branch) { return tagged(of(branch)); });
  }

  Plan widened(const ir::Filter& op, const Plan& /*plan*/) {
    bool needsTags = false;
    const Expr condition = filledIn(op.condition, needsTags);
    return ir::filter(needsTags ? tagged(of(op.input)) : of(op.input), condition);
  }

  Plan widened(const ir::Extend& op, const Plan& /*plan*/) {
    bool needsTags = false;
    const Expr value = filledIn(op.value, needsTags);
    return ir::extend(needsTags ? tagged(of(op.input)) : of(op.input), op.column, value);
  }

  Plan widened(const ir::Project& op, const Plan& /*plan*/) {
    const Plan input = of(op.input);
    return ir::project(input, isTagged(input) ? afterTags(op.columns) : op.columns);
  }

  Plan widened(ir::Slice op, const Plan& /*plan*/) {
    op.input = of(op.input);
    if (isTagged(op.input)) op.per = afterTags(op.per);
    return Plan(std::move(op));
  }

  /// Without keys, each row has one group, even if that is empty.
  Plan widened(const ir::Aggregate& op, const Plan& /*plan*/) {
    const Plan input = tagged(of(op.input));
    if (!op.keys.empty()) return Plan(ir::Aggregate{input, afterTags(op.keys), op.reductions});
    return reuse(input, [&](const Plan& rows) {
      const Plan ofNothing(ir::Aggregate{ir::nothing(op.input.schema()), {}, op.reductions});
      return ir::unionOf(
          {Plan(ir::Aggregate{rows, tags_, op.reductions}),
           ir::join(
               {matching(ir::ApplyKind::Anti, domain_, ir::project(rows, tags_)), ofNothing})});
    });
  }

  Plan widened(ir::Apply op, const Plan& /*plan*/) {
    op.input = of(op.input);
    if (!depends(op.body)) return Plan(std::move(op));
    op.input = tagged(op.input);
    const ir::Relation row = widen({op.row, ir::cellTypesOf(op.input, op.passed)});
    const Plan tagsOfRow(ir::Read{row, afterTags(std::vector<Operand>(op.passed.size()))});
    op.passed = afterTags(op.passed);
    op.body = ir::join({tagsOfRow, of(op.body)});
    return Plan(std::move(op));
  }

  Plan widened(ir::Let op, const Plan& /*plan*/) {
    if (depends(op.value)) {
      op.value = tagged(of(op.value));
      widen({op.name, ir::cellTypesOf(op.value, op.columns)});
      op.columns = afterTags(op.columns);
    }
    op.body = of(op.body);
    return Plan(std::move(op));
  }

  Plan widened(ir::Fixpoint op, const Plan& /*plan*/) {
    if (std::ranges::any_of(op.members, [&](const ir::Member& each) {
          return depends(each.seed) || depends(each.step);
        })) {
      for (ir::Member& member : op.members) member.relation = widen(member.relation);
      for (ir::Member& member : op.members) {
        member.columns = afterTags(member.columns);
        member.seed = tagged(of(member.seed));
        member.step = tagged(of(member.step));
      }
    }
    op.body = of(op.body);
    return Plan(std::move(op));
  }

  /// The rest pass all columns on, and keep rows apart that differ in any.
  template <class Other>
  Plan widened(const Other& /*op*/, const Plan& plan) {
    return ir::mapChildren(plan, [&](const Plan& child) { return of(child); });
  }

  const Givens& givens_;
  const std::vector<Var>& tags_;
  Plan domain_;
  /// Those that have gained the tags as their first columns.
  std::map<ir::RelationName, ir::Relation> relations_;
};

Givens givensFor(const Plan& rows, const std::vector<Var>& seen) {
  Givens givens{.row = {ir::freshName("lateral")}};
  for (const Var& name : seen) {
    givens.tags.push_back(ir::freshName(name));
    givens.row.cells.push_back({.nullable = !rows.schema().binds(name)});
  }
  return givens;
}

Plan joinedForAll(Plan rows, const std::vector<Var>& seen, const Givens& givens,
                  const Plan& right) {
  for (size_t at = 0; at < seen.size(); ++at) {
    const ir::CellType cell = rows.schema().typeOf(seen[at]);
    Expr tag = ir::column(seen[at]);
    if (cell.nullable) tag = ir::call(Function::Coalesce, {tag, noTerm()});
    rows = ir::extend(rows, givens.tags[at],
                      cell.type == Type::Term ? tag : ir::call(Function::Intern, {tag}));
  }
  Plan joined = ir::share(rows, [&](const Plan& left) {
    return ir::share(ir::distinct(ir::project(left, givens.tags)), [&](const Plan& domain) {
      return ir::join({left, Widening(givens, domain).of(right)});
    });
  });
  for (const Var& tag : givens.tags) joined = without(joined, tag);
  return joined;
}

}  // namespace

Plan lateralJoin(const Plan& rows, const std::vector<Var>& seen, const PlanFunction& body) {
  if (seen.empty()) return ir::join({rows, body(ir::unit())});
  const Givens givens = givensFor(rows, seen);
  return joinedForAll(rows, seen, givens, body(ir::read(givens.row, seen)));
}

Plan joinWithParameters(const Plan& rows, const std::map<Term, Var>& parameters, const Plan& plan) {
  if (parameters.empty()) return ir::join({rows, plan});
  Plan bound = rows;
  std::vector<Var> seen;
  for (const auto& [parameter, column] : parameters)
    bound = ir::filter(bound, isBound(seen.emplace_back(column)));
  Givens givens = givensFor(bound, seen);
  for (const auto& [parameter, column] : parameters)
    givens.parameters.emplace(parameter, givens.tags[givens.parameters.size()]);
  return joinedForAll(bound, seen, givens, plan);
}

}  // namespace trivium::frontend
