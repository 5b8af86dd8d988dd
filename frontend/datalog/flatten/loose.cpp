#include "frontend/datalog/flatten/loose.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "frontend/datalog/traverse.h"

namespace trivium::frontend::datalog {
namespace {

/// Of two terms that hold no others.
bool isSameConstant(const Term& a, const Term& b) {
  if (a.form.index() != b.form.index()) return false;
  if (const auto* bits = std::get_if<Bits>(&a.form))
    return bits->value == std::get<Bits>(b.form).value;
  const auto* symbol = std::get_if<Symbol>(&a.form);
  return !symbol || symbol->text == std::get<Symbol>(b.form).text;
}

const Constraint* asIdentity(const Literal& literal) {
  const Constraint* sides = asEquation(literal);
  return sides && sides->comparator == Comparator::Equal ? sides : nullptr;
}

bool isNeverTrue(const Literal& literal) {
  const auto* constraint = std::get_if<Constraint>(&literal.form);
  return constraint && constraint->comparator == Comparator::NotEqual &&
         constraint->left.type != kFloat && std::holds_alternative<Bits>(constraint->left.form) &&
         isSameConstant(constraint->left, constraint->right);
}

class Simplifier {
 public:
  explicit Simplifier(const std::vector<LooseVariable>& variables)
      : variables_(variables), replacements_(variables.size()) {
    std::iota(replacements_.begin(), replacements_.end(), 0);
  }

  /// `owner` is the aggregate whose body it is, if any.
  bool simplify(Body& body, const Aggregate* owner) {
    bool canHold = true;
    Body split;
    for (Literal& literal : body) {
      const Constraint* sides = asIdentity(literal);
      Body parts;
      if (sides && splitEquation(sides->left, sides->right, parts)) {
        std::ranges::move(parts, std::back_inserter(split));
        continue;
      }
      canHold &= !sides && !isNeverTrue(literal);
      if (auto* aggregate = std::get_if<Aggregate>(&literal.form)) {
        witnesses_.insert(aggregate->witnesses.begin(), aggregate->witnesses.end());
        simplify(aggregate->body, aggregate);
      }
      split.push_back(std::move(literal));
    }
    std::erase_if(split, [&](const Literal& literal) { return merge(literal, owner); });
    body = std::move(split);
    return canHold;
  }

  VariableId replacementOf(VariableId id) {
    while (replacements_[id] != id) id = replacements_[id] = replacements_[replacements_[id]];
    return id;
  }

 private:
  bool merge(const Literal& literal, const Aggregate* owner) {
    const Constraint* sides = asIdentity(literal);
    if (!sides || !asVariable(sides->left) || !asVariable(sides->right)) return false;
    VariableId kept = replacementOf(*asVariable(sides->left));
    VariableId dropped = replacementOf(*asVariable(sides->right));
    if (std::pair(variables_[dropped].name.empty(), dropped) <
        std::pair(variables_[kept].name.empty(), kept)) {
      std::swap(kept, dropped);
    }
    // An aggregate's variables must stay its own, and those outside it theirs.
    const auto isParameter = [&](VariableId id) {
      return std::ranges::count(owner->parameters, id) > 0;
    };
    if (owner && (isParameter(kept) || isParameter(dropped))) return false;
    const bool isValue = owner && dropped == owner->value;
    if (!isValue && (witnesses_.contains(kept) || witnesses_.contains(dropped))) return false;
    replacements_[dropped] = kept;
    return true;
  }

  const std::vector<LooseVariable>& variables_;
  std::vector<VariableId> replacements_;
  std::set<VariableId> witnesses_;
};

}  // namespace

LooseRule withOwnVariables(Rule rule, const std::vector<LooseVariable>& variables) {
  std::map<VariableId, VariableId> ids;
  forEachVariable(rule, [&](VariableId& id) { ids.emplace(id, 0); });
  LooseRule loose{std::move(rule)};
  for (auto& [before, after] : ids) {
    after = loose.variables.size();
    loose.variables.push_back(variables[before]);
  }
  forEachVariable(loose.rule, [&](VariableId& id) { id = ids.at(id); });
  return loose;
}

bool splitEquation(const Term& left, const Term& right, Body& equations) {
  const auto isOpaque = [](const Term& term) {
    return asVariable(term) || std::holds_alternative<Call>(term.form);
  };
  if (isOpaque(left) || isOpaque(right)) {
    equations.push_back(equation(left, right));
    return true;
  }
  const auto *a = std::get_if<Compound>(&left.form), *b = std::get_if<Compound>(&right.form);
  if (!a || !b) return isSameConstant(left, right);
  if (a->branch != b->branch) return false;
  for (size_t i = 0; i < a->fields.size(); ++i) {
    if (!splitEquation(a->fields[i], b->fields[i], equations)) return false;
  }
  return true;
}

bool simplify(LooseRule& loose) {
  Simplifier simplifier(loose.variables);
  const bool canHold = simplifier.simplify(loose.rule.body, nullptr);
  forEachVariable(loose.rule, [&](VariableId& id) { id = simplifier.replacementOf(id); });
  return canHold;
}

}  // namespace trivium::frontend::datalog
