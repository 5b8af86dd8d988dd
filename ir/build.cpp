#include "ir/build.h"

#include <algorithm>

#include "ir/rename.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// A closure spells its edges twice. Sharing large ones keeps nested closures from doubling.
constexpr size_t kLargestRepeatedEdges = 64;

Expr unbindMissing(const Expr& expr, const Schema& input) {
  return replaceColumns(
      expr, [&](const Var& name) { return input.has(name) ? column(name) : unbound(); });
}

template <class Operator>
std::vector<Plan> flatten(const std::vector<Plan>& inputs) {
  std::vector<Plan> flat;
  for (const Plan& input : inputs) {
    if (const auto* nested = input.getIf<Operator>()) {
      flat.insert(flat.end(), nested->inputs.begin(), nested->inputs.end());
    } else {
      flat.push_back(input);
    }
  }
  return flat;
}

Member memberOf(const std::string& hint, const Plan& seed, const std::vector<Var>& columns,
                const PlanMap& step) {
  Relation relation = relationFor(hint, seed, columns);
  for (CellType& cell : relation.cells) {
    if (cell.type == Type::Value) cell.type = Type::Term;
  }
  return {relation, columns, seed, project(step(read(relation, columns)), columns)};
}

}  // namespace

Plan unit() { return Plan(Values{{}, {{}}}); }

Plan nothing(const Schema& schema) {
  std::vector<Var> terms;
  for (const Column& each : schema) {
    if (each.cell.type != Type::Path && each.cell.type != Type::Integer) terms.push_back(each.name);
  }
  Plan plan(Values{std::move(terms), {}});
  for (const Column& each : schema) {
    if (each.cell.type == Type::Path) plan = extend(plan, each.name, call(Function::MakePath));
    if (each.cell.type == Type::Integer) plan = extend(plan, each.name, integer(0));
  }
  return plan;
}

bool isUnit(const Plan& plan) {
  const auto* values = plan.getIf<Values>();
  return values && values->columns.empty() && values->rows.size() == 1;
}

bool isNothing(const Plan& plan) {
  if (const auto* extended = plan.getIf<Extend>()) return isNothing(extended->input);
  const auto* values = plan.getIf<Values>();
  return values && values->rows.empty();
}

Expr valueOf(const Operand& operand) {
  const auto* term = std::get_if<Term>(&operand);
  return term ? constant(*term) : column(std::get<Var>(operand));
}

std::vector<Var> columnsAmong(const std::vector<Operand>& operands) {
  std::vector<Var> columns;
  for (const Operand& operand : operands) {
    const auto* name = std::get_if<Var>(&operand);
    if (name && std::count(columns.begin(), columns.end(), *name) == 0) columns.push_back(*name);
  }
  return columns;
}

Plan valuesOf(const Var& column, const std::vector<Term>& terms) {
  Values values{.columns = {column}};
  for (const Term& term : terms) values.rows.push_back({term});
  return Plan(std::move(values));
}

Plan read(Relation relation, const std::vector<Var>& columns) {
  return Plan(Read{std::move(relation), {columns.begin(), columns.end()}});
}

Plan join(const std::vector<Plan>& inputs) {
  std::vector<Plan> flat = flatten<Join>(inputs);
  std::erase_if(flat, isUnit);
  if (flat.empty()) return unit();
  return flat.size() == 1 ? flat.front() : Plan(Join{std::move(flat)});
}

Plan unionOf(const std::vector<Plan>& inputs) {
  std::vector<Plan> flat = flatten<Union>(inputs);
  if (flat.empty()) return nothing();
  return flat.size() == 1 ? flat.front() : Plan(Union{std::move(flat)});
}

Plan filter(Plan input, const Expr& condition) {
  if (conjunctsOf(condition).empty()) return input;
  Expr closed = unbindMissing(condition, input.schema());
  return Plan(Filter{std::move(input), std::move(closed)});
}

Plan extend(Plan input, Var name, const Expr& value) {
  Expr closed = unbindMissing(value, input.schema());
  return Plan(Extend{std::move(input), std::move(name), std::move(closed)});
}

Plan project(Plan input, const std::vector<Var>& columns) {
  std::vector<Var> kept;
  std::set<std::string_view> seen;
  for (const Var& name : columns) {
    if (!seen.insert(name).second) continue;
    if (!input.schema().has(name)) input = extend(input, name, unbound());
    kept.push_back(name);
  }
  if (kept.size() == input.schema().size()) return input;
  if (const auto* inner = input.getIf<Project>())
    return Plan(Project{inner->input, std::move(kept)});
  return Plan(Project{std::move(input), std::move(kept)});
}

Plan distinct(Plan input) {
  return input.getIf<Distinct>() ? input : Plan(Distinct{std::move(input)});
}

Plan ignoringAllBut(const Plan& leaf, const VarSet& kept) {
  if (std::ranges::all_of(leaf.schema(),
                          [&](const Column& each) { return kept.contains(each.name); }))
    return leaf;
  std::map<Var, size_t> uses;
  for (const Operand& operand : operandsOf(leaf)) {
    if (const Var* name = std::get_if<Var>(&operand)) ++uses[*name];
  }
  return *mapOperands(leaf, [&](const Operand& operand) {
    const Var* name = std::get_if<Var>(&operand);
    return name && !kept.contains(*name) && uses.at(*name) == 1 ? Ignored{} : operand;
  });
}

Plan rename(const Plan& plan, const std::map<Var, Var>& names) {
  std::map<Var, Var> mapping;
  for (const auto& [from, to] : names) {
    if (from != to && plan.schema().has(from)) mapping.emplace(from, to);
  }
  if (mapping.empty()) return plan;
  // A column deeper down may have one of the new names already, and must make way.
  for (const auto& [from, to] : std::map(mapping)) mapping.try_emplace(to, freshName(to));
  return renameVisible(plan, mapping);
}

Plan withHiddenColumnsApart(const Project& op) {
  std::map<Var, Var> hidden;
  for (const Column& each : op.input.schema()) {
    if (std::ranges::count(op.columns, each.name) == 0)
      hidden.emplace(each.name, freshName(each.name));
  }
  return rename(op.input, hidden);
}

Plan select(const Plan& input, const std::vector<std::pair<Var, Expr>>& columns) {
  Plan plan = input;
  std::vector<Var> sources;
  std::map<Var, Var> names;
  for (const auto& [name, value] : columns) {
    const Var* source = value.getIf<Var>();
    if (source && input.schema().has(*source) && !names.contains(*source)) {
      sources.push_back(*source);
    } else {
      sources.push_back(freshName(name));
      plan = extend(plan, sources.back(), value);
    }
    names.emplace(sources.back(), name);
  }
  return rename(project(plan, sources), names);
}

Plan instantiate(const Plan& plan, const std::vector<Var>& columns,
                 const std::vector<Operand>& operands) {
  std::vector<Expr> conditions;
  std::vector<std::pair<Var, Expr>> outputs;
  for (size_t i = 0; i < operands.size(); ++i) {
    const Expr cell = column(columns[i]);
    if (const auto* term = std::get_if<Term>(&operands[i])) {
      conditions.push_back(sameTerm(cell, constant(*term)));
    } else if (const auto* name = std::get_if<Var>(&operands[i])) {
      const size_t first =
          std::find(operands.begin(), operands.end(), operands[i]) - operands.begin();
      if (first == i) {
        outputs.emplace_back(*name, cell);
      } else {
        conditions.push_back(sameTerm(column(columns[first]), cell));
      }
    }
  }
  return select(filter(plan, allOf(conditions)), outputs);
}

Plan apply(ApplyKind kind, Plan input, const std::function<Plan(const Plan& row)>& body, Var mark) {
  std::vector<Var> passed = input.schema().names();
  const Relation row = relationFor("row", input, passed);
  Plan applied = body(read(row, passed));
  return Plan(Apply{kind, std::move(input), row.name, std::move(passed), std::move(applied),
                    std::move(mark)});
}

Plan matching(ApplyKind kind, Plan rows, const Plan& other) {
  return apply(kind, std::move(rows), [&](const Plan& row) { return join({row, other}); });
}

Plan leftJoin(Plan left, const Plan& right) {
  return matching(ApplyKind::Optional, std::move(left), right);
}

std::vector<CellType> cellTypesOf(const Plan& value, const std::vector<Var>& columns) {
  std::vector<CellType> cells;
  cells.reserve(columns.size());
  for (const Var& name : columns) cells.push_back(value.schema().typeOf(name));
  return cells;
}

Relation relationFor(const std::string& hint, const Plan& value, const std::vector<Var>& columns) {
  return {freshName(hint), cellTypesOf(value, columns)};
}

Plan share(const Plan& value, const std::function<Plan(const Plan& shared)>& body) {
  const std::vector<Var> columns = value.schema().names();
  const Relation relation = relationFor("shared", value, columns);
  return Plan(Let{relation.name, columns, value, body(read(relation, columns))});
}

Plan fixpoint(const Plan& seed, const std::function<Plan(const Plan& soFar)>& step,
              const std::optional<RoundLimit>& maxRounds) {
  const Member member = memberOf("found", seed, seed.schema().names(), step);
  return Plan(Fixpoint{{member}, maxRounds, read(member.relation, member.columns)});
}

Plan keyedFixpoint(const Plan& seed, const std::function<Plan(const Plan& soFar)>& step,
                   std::optional<uint64_t> maxRounds, const Var& path) {
  std::vector<Var> columns = seed.schema().names();
  std::erase(columns, path);
  columns.push_back(path);
  Member member = memberOf("least", seed, columns, step);
  member.keyed = Keeping{};
  return Plan(Fixpoint{{member}, maxRounds, read(member.relation, columns)});
}

Plan closure(const Plan& edges, const Var& from, const Var& to) {
  const auto close = [&](const Plan& edge) {
    const Var via = freshName("via");
    return fixpoint(edge, [&](const Plan& soFar) {
      return join({rename(soFar, {{to, via}}), rename(edge, {{from, via}})});
    });
  };
  return edges.size() <= kLargestRepeatedEdges ? close(edges) : share(edges, close);
}

}  // namespace trivium::ir
