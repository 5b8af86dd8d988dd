#include "frontend/datalog/lower/rules.h"

#include <algorithm>
#include <bit>
#include <ranges>
#include <set>

#include "frontend/datalog/lower/conjunction.h"
#include "frontend/datalog/lower/expressions.h"
#include "frontend/datalog/traverse.h"
#include "ir/build.h"

namespace trivium::frontend::datalog {

using ir::Expr;
using ir::Plan;

namespace {

/// The variables by which rows are looked up.
void collectKeys(const Body& body, std::set<VariableId>& keys) {
  for (const Literal& literal : body) {
    if (const auto* atom = std::get_if<Atom>(&literal.form)) {
      for (const std::optional<Term>& argument : atom->arguments) {
        if (const auto id = argument ? asVariable(*argument) : std::nullopt) keys.insert(*id);
      }
    } else if (const auto* aggregate = std::get_if<Aggregate>(&literal.form)) {
      keys.insert(aggregate->parameters.begin(), aggregate->parameters.end());
      collectKeys(aggregate->body, keys);
    }
  }
}

bool generates(const Literal& literal) {
  const auto* aggregate = std::get_if<Aggregate>(&literal.form);
  return aggregate ? std::ranges::any_of(aggregate->body, generates)
                   : std::holds_alternative<Generator>(literal.form);
}

/// Whether its body can be evaluated for all values of the parameters, without the rest of the
/// rule. It must not fail, and one of its first atoms must bind them all.
bool standsAlone(const Aggregate& aggregate) {
  const auto mayFail = [](const Literal& literal) { return hasCall(literal, canFail); };
  if (std::ranges::any_of(aggregate.body, mayFail)) return false;
  if (aggregate.parameters.empty()) return true;
  if (std::ranges::any_of(aggregate.body, generates)) return false;
  for (const Literal& literal : aggregate.body) {
    const auto* atom = std::get_if<Atom>(&literal.form);
    if (!atom || atom->isNegated) break;
    std::set<VariableId> bound;
    collectKeys({literal}, bound);
    if (std::ranges::includes(bound, aggregate.parameters)) return true;
  }
  return false;
}

Reducer reducerFor(Aggregator aggregator) {
  switch (aggregator) {
    case Aggregator::Count: return Reducer::Count;
    case Aggregator::Sum: return Reducer::Sum;
    case Aggregator::Mean: return Reducer::Average;
    case Aggregator::Min: return Reducer::Min;
    case Aggregator::Max: break;
  }
  return Reducer::Max;
}

class RuleLowering {
 public:
  RuleLowering(const Rule& rule, RuleContext& context)
      : rule_(rule), context_(context), expressions_(context.program, rule, context.places) {
    collectKeys(rule.body, keys_);
  }

  Plan lower(const std::vector<ir::Var>& columns) {
    Conjunction body;
    addAll(rule_.body, body);
    if (rule_.dominator) {
      std::vector<Expr> differences;
      differences.reserve(columns.size());
      for (size_t i = 0; i < columns.size(); ++i) {
        differences.push_back(ir::negation(
            expressions_.condition({Comparator::Equal, rule_.head[i], (*rule_.dominator)[i]})));
      }
      require(ir::anyOf(differences), body);
    }
    std::vector<std::pair<ir::Var, Expr>> cells;
    cells.reserve(columns.size());
    for (size_t i = 0; i < columns.size(); ++i)
      cells.emplace_back(columns[i], expressions_.withId(rule_.head[i]));
    Plan plan = ir::select(body.rows(), cells);
    for (ir::Let let : std::views::reverse(shared_)) {
      let.body = plan;
      plan = Plan(std::move(let));
    }
    return plan;
  }

 private:
  TypeId typeOf(VariableId id) const { return rule_.variables[id].type; }
  Expr valueOf(VariableId id) { return expressions_.value({typeOf(id), Variable{id}}); }

  std::vector<ir::Var> columnsOf(std::vector<VariableId> ids,
                                 const std::vector<VariableId>& more = {}) const {
    ids.insert(ids.end(), more.begin(), more.end());
    std::vector<ir::Var> columns;
    columns.reserve(ids.size());
    for (const VariableId id : ids) columns.push_back(expressions_.columnOf(id));
    return columns;
  }

  void addAll(const Body& literals, Conjunction& body) {
    for (const Literal& literal : literals)
      std::visit([&](const auto& form) { add(form, body); }, literal.form);
  }

  // What is volatile sees only the rows that pass all literals before it.
  static void require(const Expr& condition, Conjunction& body) {
    if (!ir::isVolatile(condition)) return body.require(condition);
    body.restart(ir::filter(body.rows(), condition));
  }
  static void define(const ir::Var& column, const Expr& value, Conjunction& body) {
    if (!ir::isVolatile(value)) return body.define(column, value);
    body.restart(ir::extend(body.rows(), column, value));
  }

  /// A number gets an id only if rows are looked up by it.
  void defineNumber(VariableId id, const Expr& number, Conjunction& body) {
    const bool isKey = keys_.contains(id);
    if (!isKey) expressions_.noteUnboxed(id);
    define(expressions_.columnOf(id), isKey ? ir::call(Function::Intern, {number}) : number, body);
  }

  void add(const Atom& atom, Conjunction& body) {
    ir::Read read{context_.relations[atom.relation]};
    for (const std::optional<Term>& argument : atom.arguments)
      read.operands.push_back(expressions_.operand(argument));
    const Plan rows(std::move(read));
    atom.isNegated ? body.exclude(rows) : body.join(rows);
  }

  void add(const Constraint& constraint, Conjunction& body) {
    const auto& [comparator, left, right] = constraint;
    const Literal literal{constraint};
    if (comparator == Comparator::Equal && !hasCall(literal, canFail) &&
        !hasCall(literal, isCounter)) {
      for (const auto& [side, other] : {std::pair(&left, &right), std::pair(&right, &left)}) {
        if (const auto id = asVariable(*side); id && expressions_.hasId(*side))
          return body.equate(expressions_.columnOf(*id), expressions_.withId(*other));
      }
    }
    require(expressions_.condition(constraint), body);
  }

  void add(const Assignment& assignment, Conjunction& body) {
    const auto& [result, value] = assignment;
    if (isNumeric(value.type) && !expressions_.hasId(value))
      return defineNumber(result, expressions_.value(value), body);
    define(expressions_.columnOf(result), expressions_.withId(value), body);
  }

  void add(const Unpack& unpack, Conjunction& body) {
    const TypeId type = unpack.value.type;
    Expr whole = expressions_.withId(unpack.value);
    if (!ir::isTrivial(whole)) {
      const ir::Var name = ir::freshName("compound");
      define(name, std::exchange(whole, ir::column(name)), body);
    }
    body.require(expressions_.isOfBranch(type, whole, unpack.branch));
    for (size_t i = 0; i < unpack.fields.size(); ++i)
      body.define(expressions_.columnOf(unpack.fields[i]), expressions_.field(type, whole, i));
  }

  /// A recursion from each row, which adds the step. It ends by itself if that changes nothing.
  void add(const Generator& range, Conjunction& body) {
    const TypeId type = typeOf(range.result);
    const auto named = [&](const char* hint, const Expr& value) {
      const ir::Var name = ir::freshName(hint);
      define(name, value, body);
      return ir::column(name);
    };
    const auto less = [&](const Expr& a, const Expr& b) {
      return ir::call(Function::Less, {meaningOf(type, a), meaningOf(type, b)});
    };
    const auto number = [&](int value) {
      return ir::integer(type == kFloat ? std::bit_cast<int32_t>(static_cast<float>(value))
                                        : value);
    };
    const Expr at = named("at", expressions_.value(range.operands[0]));
    const Expr end = named("end", expressions_.value(range.operands[1]));
    const Expr step = named(
        "step",
        range.operands.size() > 2
            ? expressions_.value(range.operands[2])
            : wrapped(kNumber, ir::call(Function::If, {less(end, at), number(-1), number(1)})));
    const Expr isInside =
        ir::anyOf({ir::allOf({less(at, end), ir::negation(less(step, number(0)))}),
                   ir::allOf({less(end, at), ir::negation(less(number(0), step))})});
    // Integers are not wrapped here, so that a step past the greatest ends the range.
    const Expr next =
        type == kFloat ? valueMeaning(type, ir::call(Function::Add,
                                                     {meaningOf(type, at), meaningOf(type, step)}))
                       : ir::call(Function::WrappingAdd, {at, step});
    body.restart(ir::fixpoint(ir::filter(body.rows(), isInside), [&](const Plan& soFar) {
      std::vector<std::pair<ir::Var, Expr>> cells;
      for (const ir::Var& name : soFar.schema().names())
        cells.emplace_back(name, ir::column(name) == at ? next : ir::column(name));
      return ir::filter(ir::select(soFar, cells), isInside);
    }));
    defineNumber(range.result, at, body);
  }

  /// A plan that reads `rows` without evaluating them again.
  Plan share(const Plan& rows) {
    const std::vector<ir::Var> columns = rows.schema().names();
    const ir::Relation relation = ir::relationFor("rows", rows, columns);
    shared_.push_back({relation.name, columns, rows, ir::unit()});
    return ir::read(relation, columns);
  }

  /// The bindings that an aggregate is about, for each value of its parameters.
  Plan bindingsOf(const Aggregate& aggregate, Conjunction& outer) {
    Conjunction inner;
    if (!standsAlone(aggregate)) {
      outer.restart(share(outer.rows()));
      inner.join(ir::distinct(ir::project(outer.rows(), columnsOf(aggregate.parameters))));
    }
    addAll(aggregate.body, inner);
    const Plan bindings =
        ir::project(inner.rows(), columnsOf(aggregate.parameters, aggregate.counted));
    if (!aggregate.witnesses.empty()) return share(bindings);
    return findsExtreme(aggregate.aggregator) ? bindings : ir::distinct(bindings);
  }

  void add(const Aggregate& aggregate, Conjunction& body) {
    const TypeId type = typeOf(aggregate.result);
    const std::vector<ir::Var> keys = columnsOf(aggregate.parameters);
    const ir::Var input = ir::freshName("value"), total = ir::freshName("total");
    const ir::Var count = ir::freshName("count");
    Plan bindings = bindingsOf(aggregate, body);
    ir::Reduction reduction{total, reducerFor(aggregate.aggregator)};
    if (aggregate.value) {
      bindings = ir::extend(bindings, input,
                            meaningOf(typeOf(*aggregate.value), valueOf(*aggregate.value)));
      reduction.input = input;
    }
    ir::Aggregate groups{bindings, keys, {reduction}};
    const bool isZeroForNone =
        aggregate.aggregator == Aggregator::Count || aggregate.aggregator == Aggregator::Sum;
    const bool needsCount = !isZeroForNone && keys.empty();
    if (needsCount) groups.reductions.push_back({count, Reducer::Count});
    Plan rows(std::move(groups));
    if (needsCount)
      rows = ir::filter(rows, ir::call(Function::Less, {ir::integer(0), ir::column(count)}));

    const Expr result = ir::column(total);
    if (isZeroForNone && !keys.empty()) {
      const Plan outer = body.rows();
      const ir::Var filled = ir::freshName("total");
      std::vector<ir::Var> kept = outer.schema().names();
      kept.push_back(filled);
      const Expr orZero = ir::call(Function::Coalesce, {result, ir::integer(0)});
      body.restart(ir::project(
          ir::extend(ir::leftJoin(outer, rows), filled, valueMeaning(type, orZero)), kept));
      return defineNumber(aggregate.result, ir::column(filled), body);
    }
    if (!aggregate.witnesses.empty()) {
      rows = ir::filter(ir::join({rows, bindings}),
                        ir::call(Function::Equal, {ir::column(input), result}));
    }
    const ir::Var outcome = ir::freshName("total");
    std::vector<ir::Var> kept = columnsOf(aggregate.parameters, aggregate.witnesses);
    kept.push_back(outcome);
    body.join(ir::project(ir::extend(rows, outcome, valueMeaning(type, result)), kept));
    defineNumber(aggregate.result, ir::column(outcome), body);
  }

  const Rule& rule_;
  RuleContext& context_;
  ExpressionLowering expressions_;
  std::set<VariableId> keys_;
  /// Each may read those before it. Their bodies are filled in at the end.
  std::vector<ir::Let> shared_;
};

}  // namespace

Plan lowerRule(const Rule& rule, const std::vector<ir::Var>& columns, RuleContext& context) {
  return RuleLowering(rule, context).lower(columns);
}

}  // namespace trivium::frontend::datalog
