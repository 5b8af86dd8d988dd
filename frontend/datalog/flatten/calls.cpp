#include "frontend/datalog/flatten/calls.h"

#include <algorithm>
#include <set>

#include "frontend/datalog/traverse.h"
#include "support/control/checkpoint.h"

namespace trivium::frontend::datalog {
namespace {

Literal negated(Literal literal) {
  if (auto* atom = std::get_if<Atom>(&literal.form)) {
    atom->isNegated = !atom->isNegated;
  } else {
    auto& [comparator, left, right] = std::get<Constraint>(literal.form);
    comparator = opposite(comparator);
    if (comparator == Comparator::Equal && left.type == kFloat) comparator = Comparator::EqualFloat;
  }
  return literal;
}

/// Tells the literals that always give a variable exactly one value from those that test.
class Definitions {
 public:
  explicit Definitions(VariableId firstUndefined) : firstUndefined_(firstUndefined) {}

  bool accept(Literal& literal) {
    if (const auto* total = std::get_if<Aggregate>(&literal.form)) {
      const bool alwaysHasValue =
          total->aggregator == Aggregator::Count || total->aggregator == Aggregator::Sum;
      const auto isGiven = [&](VariableId id) { return isDefined(id); };
      return alwaysHasValue && std::ranges::all_of(total->parameters, isGiven) &&
             define(total->result);
    }
    if (!asEquation(literal)) return false;
    auto& sides = std::get<Constraint>(literal.form);
    return defines(sides.left, sides.right) || defines(sides.right, sides.left);
  }

  /// The variable of each literal that was accepted.
  const std::vector<VariableId>& inOrder() const { return defined_; }

  template <class Node>
  bool cover(Node& node) const {
    bool isCovered = true;
    forEachVariable(node, [&](VariableId& id) { isCovered &= isDefined(id); });
    return isCovered;
  }

 private:
  bool isDefined(VariableId id) const {
    return id < firstUndefined_ || std::ranges::count(defined_, id) > 0;
  }

  bool define(VariableId id) {
    if (isDefined(id)) return false;
    defined_.push_back(id);
    return true;
  }

  bool defines(const Term& target, Term& value) {
    return asVariable(target) && cover(value) && define(*asVariable(target));
  }

  VariableId firstUndefined_;
  std::vector<VariableId> defined_;
};

/// Those of `definitions` that `tests` depend on, followed by the tests. The others might fail.
Body withDefinitions(Body tests, const Body& definitions, const std::vector<VariableId>& defined) {
  std::set<VariableId> needed;
  const auto need = [&](VariableId& id) { needed.insert(id); };
  for (Literal& test : tests) forEachVariable(test, need);
  for (size_t i = definitions.size(); i-- > 0;) {
    if (!needed.contains(defined[i])) continue;
    forEachVariable(*tests.insert(tests.begin(), definitions[i]), need);
  }
  return tests;
}

}  // namespace

Rule copyInto(std::vector<LooseVariable>& variables, const LooseRule& loose) {
  Rule copy = loose.rule;
  forEachVariable(copy, [&](VariableId& id) { id += variables.size(); });
  variables.insert(variables.end(), loose.variables.begin(), loose.variables.end());
  return copy;
}

std::optional<Body> derivation(const Atom& atom, Rule callee) {
  Body body;
  for (size_t i = 0; i < callee.head.size(); ++i) {
    const std::optional<Term>& argument = atom.arguments[i];
    if (argument && !splitEquation(callee.head[i], *argument, body)) return std::nullopt;
  }
  std::ranges::move(callee.body, std::back_inserter(body));
  return body;
}

std::optional<Alternatives<Literal>> refutation(const Atom& atom, Rule callee,
                                                VariableId firstOfCallee) {
  std::optional<Body> tests = derivation(atom, std::move(callee));
  if (!tests) return Alternatives<Literal>(1);

  Definitions definitions(firstOfCallee);
  Body given;
  for (size_t before = ~size_t{0}; before != given.size();) {
    before = given.size();
    Body rest;
    for (Literal& literal : *tests) {
      checkpoint();
      (definitions.accept(literal) ? given : rest).push_back(std::move(literal));
    }
    *tests = std::move(rest);
  }
  for (Literal& test : *tests) {
    const bool isSimple =
        std::holds_alternative<Atom>(test.form) || std::holds_alternative<Constraint>(test.form);
    if (!isSimple || !definitions.cover(test)) return std::nullopt;
  }

  // A test that can end the run keeps its guards: `x != 0, 10 / x > 2` is false if `x = 0`, or if
  // `x != 0, 10 / x <= 2`.
  Alternatives<Literal> alternatives;
  Body guards;
  for (const bool isRisky : {false, true}) {
    for (const Literal& test : *tests) {
      const Body alone = withDefinitions({test}, given, definitions.inOrder());
      const auto fails = [](const Literal& literal) { return hasCall(literal, canFail); };
      if (std::ranges::any_of(alone, fails) != isRisky) continue;
      Body body = isRisky ? guards : Body();
      body.push_back(negated(test));
      alternatives.push_back(withDefinitions(std::move(body), given, definitions.inOrder()));
      guards.push_back(test);
    }
  }
  return alternatives;
}

}  // namespace trivium::frontend::datalog
