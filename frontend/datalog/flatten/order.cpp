#include "frontend/datalog/flatten/order.h"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <set>
#include <utility>

#include "frontend/datalog/traverse.h"
#include "support/control/checkpoint.h"

namespace trivium::frontend::datalog {
namespace {

/// When a literal is placed, among those that are ready.
enum class Turn {
  First,
  Second,  ///< An equation of floats, which tests by value if an atom can bind its variable.
  Last,    ///< What can fail, or counts, sees only the rows that all else lets through.
};

bool comesLast(const Term& call) { return canFail(call) || isCounter(call); }

void makeSet(std::vector<VariableId>& ids) {
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

class Orderer {
 public:
  explicit Orderer(std::vector<LooseVariable>& variables) : variables_(variables) {}

  void assume(VariableId id) { bound_.insert(id); }
  const std::optional<Ungrounded>& failure() const { return failure_; }

  /// `wanted` must be bound afterwards. Returns the variables that the body binds.
  std::vector<VariableId> order(Body& body, const std::vector<VariableId>& wanted, bool isInner) {
    Level level;
    for (Literal& literal : body) addPending(std::move(literal), level);
    for (auto next = choose(level.pending); next != level.pending.end();
         next = choose(level.pending)) {
      checkpoint();
      Literal literal = std::move(*next);
      level.pending.erase(next);
      place(std::move(literal), level);
    }
    if (!failure_) findFailure(level.pending, wanted, isInner);
    body = std::move(level.ordered);
    return std::move(level.binds);
  }

 private:
  using Pending = std::list<Literal>;

  struct Level {
    Pending pending;
    Body ordered;
    std::vector<VariableId> binds;
  };

  /// An argument that must be computed or taken apart gets a variable and an equation.
  void addPending(Literal literal, Level& level) {
    if (auto* atom = std::get_if<Atom>(&literal.form)) {
      for (std::optional<Term>& argument : atom->arguments) {
        if (!argument || !(std::holds_alternative<Call>(argument->form) ||
                           std::holds_alternative<Compound>(argument->form))) {
          continue;
        }
        const Term holder = variableTerm(fresh(argument->type), variables_);
        level.pending.push_back(equation(holder, std::exchange(*argument, holder)));
      }
    }
    level.pending.push_back(std::move(literal));
  }

  Pending::iterator choose(Pending& pending) const {
    auto best = pending.end();
    std::optional<Turn> earliest;
    for (auto at = pending.begin(); at != pending.end() && earliest != Turn::First; ++at) {
      if (!isReady(*at)) continue;
      const Turn turn = turnOf(*at);
      if (earliest && *earliest <= turn) continue;
      best = at;
      earliest = turn;
    }
    return best;
  }

  static Turn turnOf(const Literal& literal) {
    if (hasCall(literal, comesLast)) return Turn::Last;
    const Constraint* sides = asEquation(literal);
    return sides && sides->comparator == Comparator::EqualFloat ? Turn::Second : Turn::First;
  }

  bool isKnown(const Term& term) const {
    if (const auto id = asVariable(term)) return bound_.contains(*id);
    return std::ranges::all_of(partsOf(term), [&](const Term& part) { return isKnown(part); });
  }

  /// Whether the term's value tells that of its parts.
  static bool isPattern(const Term& term) {
    const auto* call = std::get_if<Call>(&term.form);
    return !call || call->functor == Functor::Reinterpret;
  }

  bool isReady(const Literal& literal) const {
    const auto isKnownTerm = [&](const Term& term) { return isKnown(term); };
    if (const auto* atom = std::get_if<Atom>(&literal.form)) {
      return !atom->isNegated || std::ranges::all_of(atom->arguments, [&](const auto& argument) {
        return !argument || isKnown(*argument);
      });
    }
    if (const auto* generator = std::get_if<Generator>(&literal.form)) {
      return std::ranges::all_of(generator->operands, isKnownTerm);
    }
    if (const auto* aggregate = std::get_if<Aggregate>(&literal.form)) {
      return std::ranges::all_of(aggregate->parameters,
                                 [&](VariableId id) { return bound_.contains(id); });
    }
    const auto& [comparator, left, right] = std::get<Constraint>(literal.form);
    const bool knowsLeft = isKnown(left), knowsRight = isKnown(right);
    if (knowsLeft == knowsRight) return knowsLeft;
    return asEquation(literal) && isPattern(knowsLeft ? right : left);
  }

  void place(Literal literal, Level& level) {
    if (auto* sides = std::get_if<Constraint>(&literal.form)) {
      if (!isKnown(sides->left)) return match(sides->left, std::move(sides->right), level);
      if (!isKnown(sides->right)) return match(sides->right, std::move(sides->left), level);
    } else if (auto* generator = std::get_if<Generator>(&literal.form)) {
      generator->result = bindAnew(variableTerm(generator->result, variables_), level);
    } else if (std::holds_alternative<Aggregate>(literal.form)) {
      orderAggregate(literal, level);
    } else {
      forEachVariable(literal, [&](VariableId& id) { bind(id, level); });
    }
    level.ordered.push_back(std::move(literal));
  }

  void match(Term& pattern, Term value, Level& level) {
    if (const auto id = asVariable(pattern)) {
      bind(*id, level);
      level.ordered.push_back({Assignment{*id, std::move(value)}});
    } else if (const auto* compound = std::get_if<Compound>(&pattern.form)) {
      Unpack unpack{std::move(value), compound->branch};
      for (const Term& field : compound->fields) unpack.fields.push_back(bindAnew(field, level));
      level.ordered.push_back({std::move(unpack)});
    } else {
      Call& cast = std::get<Call>(pattern.form);
      Term operand = std::exchange(cast.operands.front(), std::move(value));
      pattern.type = operand.type;
      level.pending.push_front(equation(std::move(operand), std::move(pattern)));
    }
  }

  void orderAggregate(Literal& literal, Level& level) {
    auto& aggregate = std::get<Aggregate>(literal.form);
    const VariableId result = aggregate.result;
    // A witness that something else has bound is found afresh, and then compared.
    for (const VariableId witness : std::vector(aggregate.witnesses)) {
      if (!bound_.contains(witness)) continue;
      const VariableId own = standIn(variableTerm(witness, variables_), level);
      forEachVariable(literal, [&](VariableId& id) { id = id == witness ? own : id; });
    }
    aggregate.locals = order(aggregate.body, aggregate.counted, true);
    for (const VariableId witness : aggregate.witnesses) {
      std::erase(aggregate.locals, witness);
      level.binds.push_back(witness);
    }
    for (auto* ids : {&aggregate.parameters, &aggregate.locals, &aggregate.counted}) makeSet(*ids);
    aggregate.result = bindAnew(variableTerm(result, variables_), level);
  }

  void bind(VariableId id, Level& level) {
    if (bound_.insert(id).second) level.binds.push_back(id);
  }

  /// Binds `term` if it is a variable that is still free, and else a stand-in.
  VariableId bindAnew(const Term& term, Level& level) {
    const VariableId id =
        asVariable(term) && !isKnown(term) ? *asVariable(term) : standIn(term, level);
    bind(id, level);
    return id;
  }

  VariableId standIn(const Term& term, Level& level) {
    const VariableId id = fresh(term.type);
    level.pending.push_front(equation(variableTerm(id, variables_), term));
    return id;
  }

  VariableId fresh(TypeId type) {
    variables_.push_back({"", type, {}});
    return variables_.size() - 1;
  }

  /// Blames a variable that nothing even tries to bind, if there is one.
  void findFailure(Pending& pending, const std::vector<VariableId>& wanted, bool isInner) {
    std::set<VariableId> missing(wanted.begin(), wanted.end()), waiting;
    for (Literal& literal : pending) {
      if (const auto* aggregate = std::get_if<Aggregate>(&literal.form)) {
        missing.insert(aggregate->parameters.begin(), aggregate->parameters.end());
        waiting.insert(aggregate->witnesses.begin(), aggregate->witnesses.end());
        waiting.insert(aggregate->result);
        continue;
      }
      forEachVariable(literal, [&](VariableId& id) { missing.insert(id); });
      if (const auto* range = std::get_if<Generator>(&literal.form)) waiting.insert(range->result);
      if (const Constraint* sides = asEquation(literal)) {
        for (const Term* side : {&sides->left, &sides->right}) {
          if (const auto id = asVariable(*side)) waiting.insert(*id);
        }
      }
    }
    std::erase_if(missing, [&](VariableId id) { return bound_.contains(id); });
    if (missing.empty()) return;
    const VariableId blamed = std::ranges::min(missing, {}, [&](VariableId id) {
      return std::pair(variables_[id].name.empty(), waiting.contains(id));
    });
    failure_ = {variables_[blamed], isInner, waiting.contains(blamed)};
  }

  std::vector<LooseVariable>& variables_;
  std::set<VariableId> bound_;
  std::optional<Ungrounded> failure_;
};

std::vector<Field> withUniqueNames(const std::vector<LooseVariable>& variables) {
  std::set<std::string> taken = {"", "_"};
  std::vector<Field> fields;
  fields.reserve(variables.size());
  for (const LooseVariable& variable : variables) {
    fields.push_back({taken.insert(variable.name).second ? variable.name : "", variable.type});
  }
  size_t number = 0;
  for (size_t i = 0; i < fields.size(); ++i) {
    const std::string stem = variables[i].name == "_" ? "" : variables[i].name;
    while (fields[i].name.empty()) {
      const std::string name = fmt::format("{}_{}", stem, ++number);
      if (taken.insert(name).second) fields[i].name = name;
    }
  }
  return fields;
}

}  // namespace

std::variant<Rule, Ungrounded> order(LooseRule loose, bool isHeadGiven) {
  Orderer orderer(loose.variables);
  std::vector<VariableId> inHead;
  for (Term& term : loose.rule.head) {
    forEachVariable(term, [&](VariableId& id) { inHead.push_back(id); });
  }
  if (isHeadGiven) {
    for (const VariableId id : inHead) orderer.assume(id);
  }
  orderer.order(loose.rule.body, inHead, false);
  if (orderer.failure()) return *orderer.failure();
  LooseRule compact = withOwnVariables(std::move(loose.rule), loose.variables);
  compact.rule.variables = withUniqueNames(compact.variables);
  return std::move(compact.rule);
}

}  // namespace trivium::frontend::datalog
