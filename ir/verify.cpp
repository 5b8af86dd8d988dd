#include "ir/verify.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <span>

#include "ir/analysis/loop.h"
#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

struct Fault {
  std::string message;
};

template <class... Arguments>
void require(bool holds, fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  if (!holds) throw Fault{fmt::format(format, std::forward<Arguments>(arguments)...)};
}

bool isPath(CellType cell) { return cell.type == Type::Path; }

void requireColumns(const Plan& input, const std::vector<Var>& names) {
  for (const Var& name : names)
    require(input.schema().has(name), "the input has no column `?{}`", name);
}

void checkArgument(const Call& applied, size_t number, const Schema& input) {
  using enum Function;
  const Function function = applied.function;
  const std::string_view name = signatureOf(function).name;
  const CellType cell = typeOf(applied.arguments[number], input);
  if (function == MakePath || function == SameTerm || (function == If && number > 0)) {
    const bool matches = isPath(cell) == isPath(typeOf(applied.arguments.back(), input));
    return require(function == MakePath || matches, "`{}` cannot mix a path and a term", name);
  }
  const bool takesPath = number == 0 && function >= PathLength && function <= PathText;
  require(isPath(cell) == takesPath, "argument {} of `{}` must {}be a path", number + 1, name,
          takesPath ? "" : "not ");
}

void checkExpression(const Expr& expr, const Schema& input) {
  if (const auto* name = expr.getIf<Var>())
    require(input.has(*name), "the input has no column `?{}`", *name);
  const auto* applied = expr.getIf<Call>();
  if (!applied) return;
  const Signature& signature = signatureOf(applied->function);
  const size_t count = applied->arguments.size();
  require(count >= signature.minArguments && count <= signature.maxArguments,
          "`{}` cannot take {} arguments", signature.name, count);
  for (const Expr& argument : applied->arguments) checkExpression(argument, input);
  for (size_t number = 0; number < count; ++number) checkArgument(*applied, number, input);
}

void checkFills(const Plan& rows, const Member& member) {
  for (size_t i = 0; i < member.columns.size(); ++i) {
    require(isPath(rows.schema().typeOf(member.columns[i])) == isPath(member.relation.cells[i]),
            "column `?{}` of `{}` is a path in some rows only", member.columns[i],
            member.relation.name);
  }
}

void checkFills(const Plan& rows, const std::vector<Var>& columns, const Relation& carried) {
  require(columns.size() == carried.cells.size(), "`{}` has {} columns", carried.name,
          carried.cells.size());
  require(VarSet(columns.begin(), columns.end()).size() == columns.size(),
          "`{}` is given a column twice", carried.name);
  for (size_t i = 0; i < columns.size(); ++i) {
    require(!isPath(carried.cells[i]) && !isPath(rows.schema().typeOf(columns[i])),
            "`{}` cannot carry a path", carried.name);
  }
}

struct OperatorCheck {
  const Plan& plan;

  void operator()(const Read& op) const {
    require(op.operands.size() == op.relation.cells.size(), "`{}` has {} columns", op.relation.name,
            op.relation.cells.size());
    for (size_t i = 0; i < op.operands.size(); ++i) {
      const bool isCompared = std::holds_alternative<Term>(op.operands[i]) ||
                              (std::holds_alternative<Var>(op.operands[i]) &&
                               std::ranges::count(op.operands, op.operands[i]) > 1);
      require(!isCompared || !isPath(op.relation.cells[i]), "a read cannot match a path");
    }
  }
  void operator()(const Join& op) const {
    require(!op.inputs.empty(), "a join needs an input");
    for (const Plan& input : op.inputs) {
      for (const Column& each : input.schema()) {
        const auto has = [&](const Plan& other) { return other.schema().has(each.name); };
        require(!isPath(each.cell) || std::ranges::count_if(op.inputs, has) == 1,
                "a join cannot share the path `?{}`", each.name);
      }
    }
  }
  void operator()(const Union& op) const {
    require(!op.inputs.empty(), "a union needs an input");
    for (const Plan& input : op.inputs) requireSamePaths(input);
  }
  void operator()(const Filter& op) const {
    checkExpression(op.condition, op.input.schema());
    require(!isPath(typeOf(op.condition, op.input.schema())), "a path is no condition");
  }
  void operator()(const Extend& op) const { checkExpression(op.value, op.input.schema()); }
  void operator()(const Project& op) const { requireColumns(op.input, op.columns); }
  void operator()(const Unnest& op) const {
    require(isPath(op.input.schema().typeOf(op.path)), "`?{}` is no path", op.path);
  }
  void operator()(const External& op) const {
    requireColumns(op.input, op.arguments);
    for (const Var& name : op.arguments)
      require(!isPath(op.input.schema().typeOf(name)), "a call cannot take the path `?{}`", name);
    require(VarSet(op.arguments.begin(), op.arguments.end()).size() == op.arguments.size(),
            "a call takes a column twice");
    require(op.arguments.size() == op.call.argumentCount() &&
                op.outputs.size() == op.call.outputCount(),
            "this call takes {} columns and gives {}", op.call.argumentCount(),
            op.call.outputCount());
  }
  void operator()(const Apply& op) const {
    requireColumns(op.input, op.passed);
    if (op.kind == ApplyKind::Optional) requireSamePaths(op.body);
  }
  void operator()(const Aggregate& op) const {
    for (const Reduction& each : op.reductions) {
      require(each.input || each.reducer == Reducer::Count, "`{}` needs an input",
              nameOf(each.reducer));
      const bool foldsPaths = each.input && isPath(op.input.schema().typeOf(*each.input));
      require(!foldsPaths || each.reducer == Reducer::Count || each.reducer == Reducer::Min,
              "`{}` cannot fold paths", nameOf(each.reducer));
    }
  }
  void operator()(const Fixpoint& op) const {
    require(!op.members.empty() && memberNames(op).size() == op.members.size(),
            "a fixpoint needs members, each with its own name");
    for (const Member& member : op.members) {
      const std::vector<CellType>& cells = member.relation.cells;
      const RelationName& name = member.relation.name;
      require(cells.size() == member.columns.size(), "`{}` needs a type for each column", name);
      require(VarSet(member.columns.begin(), member.columns.end()).size() == cells.size(),
              "`{}` names a column twice", name);
      if (member.keyed) checkKeeping(member, op);
      require(std::ranges::count(std::span(cells).first(member.keyColumns()), Type::Value,
                                 &CellType::type) == 0,
              "`{}` can hold terms, integers and paths only", name);
      require(!readsAny(member.seed, memberNames(op)), "the seed of `{}` reads a member", name);
      checkFills(member.seed, member);
      checkFills(member.step, member);
    }
  }
  void operator()(const Loop& op) const {
    const Next* next = nextOf(op.pass);
    require(next != nullptr, "a pass must end in `next`");
    require(next->replacements.size() == op.carried.size(),
            "`next` needs a `with` for each of the {} carried relations", op.carried.size());
    require(op.maxPasses != 0, "a loop makes at least one pass");
    for (size_t i = 0; i < op.carried.size(); ++i) {
      const auto& [relation, columns, initial] = op.carried[i];
      require(!readsAny(initial, carriedNames(op)), "`{}` starts from a relation of its own loop",
              relation.name);
      checkFills(initial, columns, relation);
      checkFills(next->replacements[i].value, next->replacements[i].columns, relation);
    }
  }
  void operator()(const auto& /*op*/) const {}

  static void checkKeeping(const Member& member, const Fixpoint& op) {
    const auto& [name, cells] = member.relation;
    const auto [rule, columns] = *member.keyed;
    if (rule == Keeping::Rule::LeastPath) {
      return require(columns == 1 && !cells.empty() && isPath(cells.back()),
                     "the last column of the keyed `{}` must be a path", name);
    }
    require(columns >= 1 && columns <= cells.size(), "`{}` has no such columns to keep", name);
    require(!op.derivesOnce, "the keyed `{}` must remember its rows", name);
    if (rule == Keeping::Rule::Any) {
      return require(std::ranges::count(std::span(cells).last(columns), Type::Term,
                                        &CellType::type) == columns,
                     "`{}` can keep only terms for a key", name);
    }
    require(
        columns == 1 && (cells.back().type == Type::Integer || cells.back().type == Type::Value),
        "the last column of `{}` must be an integer or a value", name);
    for (const Member& each : op.members)
      require(!excludesBy(each.step, name), "`{}` loses rows, so no step may exclude by it", name);
  }
  static bool excludesBy(const Plan& rows, const RelationName& name) {
    const auto* op = rows.getIf<Apply>();
    return (op && op->kind == ApplyKind::Anti && op->body.reads(name)) ||
           std::ranges::any_of(childrenOf(rows.node()),
                               [&](const Plan& child) { return excludesBy(child, name); });
  }

  /// A column that is a path in some rows only would be of type Value.
  void requireSamePaths(const Plan& input) const {
    for (const Column& each : input.schema()) {
      require(!isPath(each.cell) || isPath(plan.schema().typeOf(each.name)),
              "`?{}` is a path in some rows only", each.name);
    }
  }
};

void checkOperator(const Plan& plan) {
  std::visit(OperatorCheck{plan}, plan.node());
  require(plan.schema().nameSet().size() == plan.schema().size(), "a column is defined twice");
}

struct Scope {
  std::map<RelationName, std::vector<CellType>> relations;
  RelationSet rows;
  /// The `next`s that end a pass.
  std::set<const Next*> endings;

  void define(const RelationName& name, const Plan& value, const std::vector<Var>& columns) {
    relations[name] = cellTypesOf(value, columns);
  }
};

void checkTree(const Plan& plan, Scope scope) {
  checkOperator(plan);
  const bool isCorrelated = readsAny(plan, scope.rows);
  if (const auto* read = plan.getIf<Read>()) {
    const auto known = scope.relations.find(read->relation.name);
    require(known != scope.relations.end(), "`{}` is not defined where it is read",
            read->relation.name);
    require(std::ranges::equal(known->second, read->relation.cells, {}, isPath, isPath),
            "`{}` is read with other columns than it has", read->relation.name);
  } else if (const auto* let = plan.getIf<Let>()) {
    require(!readsAny(let->value, scope.rows), "the value of `{}` depends on the current row",
            let->name);
    checkTree(let->value, scope);
    scope.define(let->name, let->value, let->columns);
    return checkTree(let->body, scope);
  } else if (const auto* applied = plan.getIf<Apply>()) {
    checkTree(applied->input, scope);
    scope.define(applied->row, applied->input, applied->passed);
    scope.rows.insert(applied->row);
    return checkTree(applied->body, scope);
  } else if (const auto* fixpoint = plan.getIf<Fixpoint>()) {
    for (const Member& member : fixpoint->members) {
      const bool dependsOnRow =
          readsAny(member.seed, scope.rows) || readsAny(member.step, scope.rows);
      require(!dependsOnRow || (soleRead(*fixpoint) && linearForm(*fixpoint)),
              "`{}` depends on the current row, and is not linear", member.relation.name);
      scope.relations[member.relation.name] = member.relation.cells;
    }
  } else if (const auto* loop = plan.getIf<Loop>()) {
    require(!isCorrelated, "a loop depends on the current row");
    for (const Carried& each : loop->carried)
      scope.relations[each.relation.name] = each.relation.cells;
    scope.endings.insert(nextOf(loop->pass));
  } else if (const auto* next = plan.getIf<Next>()) {
    require(scope.endings.contains(next), "`next` can only end the pass of a loop");
  } else if (plan.getIf<Aggregate>() || plan.getIf<Order>() || plan.getIf<Slice>()) {
    require(!isCorrelated, "an aggregate, an order or a slice depends on the current row");
  }
  for (const Plan& child : childrenOf(plan.node())) checkTree(child, scope);
}

std::optional<std::string> faultIn(const std::function<void()>& check) {
  try {
    check();
    return std::nullopt;
  } catch (const Fault& fault) {
    return fault.message;
  }
}

}  // namespace

std::optional<std::string> faultOfOperator(const Plan& plan) {
  return faultIn([&] { checkOperator(plan); });
}

std::optional<std::string> faultOf(const Query& query, const std::vector<Relation>& finished) {
  return faultIn([&] {
    require(query.form != ResultForm::Triples || query.outputs.size() == 3,
            "triples have three columns");
    Scope scope;
    for (const auto& [name, cells] : finished) scope.relations[name] = cells;
    checkTree(query.plan, scope);
  });
}

}  // namespace trivium::ir
