#include "frontend/datalog/rules/resolve.h"

#include <span>

#include "frontend/datalog/rules/numerals.h"
#include "frontend/datalog/traverse.h"

namespace trivium::frontend::datalog {
namespace {

class Resolver {
 public:
  Resolver(const TermTypes& types, const Context& context) : types_(types), context_(context) {}

  LooseRule run(const Draft& draft) {
    Rule rule{.relation = draft.head.relation,
              .head = terms(draft.head.terms),
              .place = context_.listing.placeOf(draft.span)};
    if (draft.dominator) rule.dominator = terms(draft.dominator->terms);
    rule.body = body(draft.body);
    return {std::move(rule), std::move(variables_)};
  }

 private:
  Body body(const std::vector<Goal>& goals) {
    Body literals;
    for (const Goal& goal : goals) literals.push_back(literal(goal));
    return literals;
  }

  Literal literal(const Goal& goal) {
    if (goal.form == Goal::Form::Constraint) return {constraint(goal)};
    if (goal.form == Goal::Form::Range) {
      return {Generator{variable(goal.terms.front()), terms(std::span(goal.terms).subspan(1))}};
    }
    if (goal.form == Goal::Form::Aggregate) return {aggregate(goal)};
    Atom atom{.relation = goal.relation, .isNegated = goal.isNegated};
    for (const ast::Term& argument : goal.terms) {
      const bool isAny = argument.form == ast::Term::Form::Wildcard;
      atom.arguments.push_back(isAny ? std::nullopt : std::optional(term(argument)));
    }
    return {std::move(atom)};
  }

  Constraint constraint(const Goal& goal) {
    Constraint built{goal.comparator, term(goal.terms[0]), term(goal.terms[1])};
    // Two variables that are equal are one, and so make a join.
    const bool isJoin = asVariable(built.left) && asVariable(built.right);
    if (built.comparator == Comparator::Equal && built.left.type == kFloat && !isJoin) {
      built.comparator = Comparator::EqualFloat;
    }
    return built;
  }

  Aggregate aggregate(const Goal& goal) {
    Aggregate built{.aggregator = goal.aggregator,
                    .result = variable(goal.terms.front()),
                    .body = body(goal.body)};
    NameSet counted;
    const auto count = [&](const std::string& name) {
      const bool counts = isNamed(name) || goal.countsRows || name == goal.value;
      if (counts && !goal.parameters.contains(name)) counted.insert(name);
    };
    for (const Goal& inner : goal.body) {
      forEachName(inner, [&](const ast::Name& name) { count(name.text); });
      for (const std::string& name : inner.witnesses) count(name);
    }
    if (!goal.value.empty()) built.value = ids_.at(goal.value);
    built.parameters = idsOf(goal.parameters);
    built.witnesses = idsOf(goal.witnesses);
    built.counted = idsOf(counted);
    return built;
  }

  std::vector<VariableId> idsOf(const NameSet& names) const {
    std::vector<VariableId> ids;
    ids.reserve(names.size());
    for (const std::string& name : names) ids.push_back(ids_.at(name));
    return ids;
  }

  std::vector<Term> terms(std::span<const ast::Term> written) {
    std::vector<Term> built;
    built.reserve(written.size());
    for (const ast::Term& each : written) built.push_back(term(each));
    return built;
  }

  Term term(const ast::Term& written) {
    using Form = ast::Term::Form;
    const TypeId type = types_.at(&written);
    switch (written.form) {
      case Form::Variable: return {type, Variable{variable(written)}};
      case Form::String: return {type, Symbol{written.name.text}};
      case Form::Nil: return {type, Nil{}};
      case Form::Record: return {type, Compound{0, terms(written.operands)}};
      case Form::Branch: {
        const size_t branch = context_.types.findBranch(written.name, context_.scope).index;
        return {type, Compound{branch, terms(written.operands)}};
      }
      case Form::Cast:
        if (types_.at(&written.operands.front()) == type) return term(written.operands.front());
        return call(Functor::Reinterpret, written);
      case Form::Call: {
        const bool joinsText = written.functor == Functor::Add && type == kSymbol;
        return call(joinsText ? Functor::Concatenate : written.functor, written);
      }
      default: return {type, bitsOf(written.name, type, context_.reporter)};
    }
  }

  Term call(Functor functor, const ast::Term& written) {
    return {types_.at(&written),
            Call{functor, terms(written.operands), context_.listing.placeOf(written.span)}};
  }

  VariableId variable(const ast::Term& mention) {
    const auto [entry, isNew] = ids_.emplace(mention.name.text, variables_.size());
    if (isNew) {
      variables_.push_back({writtenName(mention.name.text), types_.at(&mention), mention.span});
    }
    Span& first = variables_[entry->second].span;
    if (mention.span.offset < first.offset) first = mention.span;
    return entry->second;
  }

  const TermTypes& types_;
  const Context& context_;
  std::unordered_map<std::string, VariableId> ids_;
  std::vector<LooseVariable> variables_;
};

}  // namespace

LooseRule resolve(const Draft& draft, const TermTypes& types, const Context& context) {
  return Resolver(types, context).run(draft);
}

}  // namespace trivium::frontend::datalog
