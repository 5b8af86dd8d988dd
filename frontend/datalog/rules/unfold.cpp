#include "frontend/datalog/rules/unfold.h"

#include <algorithm>

#include "frontend/datalog/alternatives.h"
#include "frontend/datalog/limits.h"
#include "frontend/datalog/wording.h"
#include "support/control/checkpoint.h"

namespace trivium::frontend::datalog {
namespace {

using Goals = std::vector<Goal>;

Goal constraintGoal(Comparator comparator, std::vector<ast::Term> sides, Span span) {
  return {.form = Goal::Form::Constraint,
          .span = span,
          .terms = std::move(sides),
          .comparator = comparator};
}

/// Soufflé scans a lone atom as it is, and first collects the named variables of any other body.
bool isPlainScan(const Goals& body) {
  size_t atoms = 0;
  bool isPlain = true;
  for (const Goal& goal : body) {
    isPlain &= goal.form != Goal::Form::Range && goal.form != Goal::Form::Aggregate;
    if (goal.form != Goal::Form::Atom || goal.isNegated) continue;
    ++atoms;
    NameSet seen;
    forEachName(goal, [&](const ast::Name& name) { isPlain &= seen.insert(name.text).second; });
  }
  return isPlain && atoms <= 1;
}

class Unfolder {
 public:
  Unfolder(const ast::Clause& clause, const Scope& scope, const Relations& relations,
           const Reporter& reporter)
      : clause_(clause), scope_(scope), relations_(relations), reporter_(reporter) {}

  std::vector<Draft> run() {
    const auto isKept = [&](const ast::Formula& head) {
      const std::string& name = head.relation.text;
      return !scope_.overridden.contains(name.substr(0, name.find('.')));
    };
    if (std::ranges::none_of(clause_.heads, isKept)) return {};
    std::vector<Draft> starts;
    for (const ast::Formula& head : clause_.heads) {
      if (isKept(head)) starts.push_back(clause_.dominator ? subsumption(head) : derivation(head));
    }
    if (!clause_.body) return starts;
    const Alternatives<Goal> bodies = alternatives(*clause_.body, false);
    if (sizeOf(bodies) * starts.size() > kLargestUnfolding) failOnSize();
    std::vector<Draft> drafts;
    for (const Draft& start : starts) {
      for (const Goals& body : bodies) {
        Goals& goals = drafts.emplace_back(start).body;
        goals.insert(clause_.dominator ? goals.end() : goals.begin(), body.begin(), body.end());
      }
    }
    return drafts;
  }

 private:
  Draft derivation(const ast::Formula& head) {
    for (const ast::Term& argument : head.terms) {
      forEachPart(argument, [&](const ast::Term& part) { checkPartOfHead(part); });
    }
    Draft draft{.span = clause_.span};
    draft.head = atom(head, draft.body);
    return draft;
  }

  void checkPartOfHead(const ast::Term& part) const {
    if (part.form == ast::Term::Form::Wildcard) {
      reporter_.fail(part.span, "`_` cannot stand in a head",
                     "write a constant, or a variable that the body grounds");
    }
    if (!clause_.body && part.form == ast::Term::Form::Call && part.functor == Functor::Counter) {
      reporter_.fail(part.span,
                     fmt::format("{} cannot stand in a fact", reporter_.quote(part.span)),
                     "write the number, or number the rows in a rule");
    }
  }

  Draft subsumption(const ast::Formula& head) {
    Draft draft{.span = clause_.span};
    draft.head = atom(head, draft.body);
    draft.dominator = atom(*clause_.dominator, draft.body);
    const Relation& relation = relations_.checked[draft.head.relation];
    if (draft.dominator->relation != draft.head.relation) {
      reporter_.fail(clause_.dominator->relation.span,
                     fmt::format("a row of `{}` can only be subsumed by another", relation.name),
                     "name the same relation on both sides of `<=`");
    }
    if (relation.columns.empty() || relation.isEquivalence) {
      reporter_.fail(relations_.names[draft.head.relation].span,
                     fmt::format("`{}` cannot have a subsumptive rule, as it {}", relation.name,
                                 relation.isEquivalence ? "is an `eqrel`" : "has no columns"),
                     "", {clause_.span, "the rule"});
    }
    for (Goal* row : {&draft.head, &*draft.dominator}) {
      nameWildcards(*row);
      draft.body.push_back(*row);
    }
    return draft;
  }

  Alternatives<Goal> alternatives(const ast::Formula& formula, bool isNegated) {
    checkpoint();
    isNegated ^= formula.isNegated;
    if (formula.form == ast::Formula::Form::Atom ||
        formula.form == ast::Formula::Form::Constraint) {
      Alternatives<Goal> one(1);
      addLiteral(formula, isNegated, one.front());
      return one;
    }
    const bool isConjunction = (formula.form == ast::Formula::Form::All) != isNegated;
    if (formula.parts.empty() && !isConjunction) {
      // A constraint, so that what stands beside `false` is still checked.
      const ast::Term zero{ast::Term::Form::Integer, formula.span, {"0", formula.span}};
      return {{constraintGoal(Comparator::NotEqual, {zero, zero}, formula.span)}};
    }
    Alternatives<Goal> all(isConjunction ? 1 : 0);
    size_t size = 0;
    for (const ast::Formula& part : formula.parts) {
      Alternatives<Goal> own = alternatives(part, isNegated);
      if (formula.parts.size() == 1) return own;
      if (isConjunction) {
        if (!conjoin(all, own, kLargestUnfolding)) failOnSize();
      } else {
        size += sizeOf(own);
        if (size > kLargestUnfolding) failOnSize();
        std::ranges::move(own, std::back_inserter(all));
      }
    }
    return all;
  }

  void addLiteral(const ast::Formula& formula, bool isNegated, Goals& goals) {
    if (formula.form == ast::Formula::Form::Atom) {
      Goal goal = atom(formula, goals);
      goal.isNegated = isNegated;
      goals.push_back(std::move(goal));
      return;
    }
    std::vector<ast::Term> sides = formula.terms;
    for (ast::Term& side : sides) lift(side, goals);
    goals.push_back(constraintGoal(isNegated ? opposite(formula.comparator) : formula.comparator,
                                   std::move(sides), formula.span));
  }

  Goal atom(const ast::Formula& formula, Goals& lifted) {
    const RelationId id = relations_.names.find(formula.relation, scope_);
    const size_t arity = relations_.checked[id].columns.size();
    if (formula.terms.size() != arity) {
      reporter_.fail(
          formula.span,
          fmt::format("`{}` has {}, but is given {}", formula.relation.text,
                      countOf(arity, "column"), countOf(formula.terms.size(), "argument")),
          "", {relations_.names[id].span, "declared here"});
    }
    Goal goal{Goal::Form::Atom, formula.span, formula.terms, id};
    for (ast::Term& argument : goal.terms) {
      if (argument.form != ast::Term::Form::Wildcard) lift(argument, lifted);
    }
    return goal;
  }

  /// Puts variables in place of the ranges, aggregates and wildcards in `term`.
  void lift(ast::Term& term, Goals& lifted) {
    if (term.form == ast::Term::Form::Wildcard) {
      term = variable("_", term.span);
    } else if (term.form == ast::Term::Form::Aggregate) {
      lifted.push_back(aggregate(term));
      term = lifted.back().terms.front();
    } else {
      for (ast::Term& operand : term.operands) lift(operand, lifted);
      if (term.form != ast::Term::Form::Range) return;
      term.operands.insert(term.operands.begin(), variable("", term.span));
      lifted.push_back({Goal::Form::Range, term.span, std::move(term.operands)});
      term = lifted.back().terms.front();
    }
  }

  Goal aggregate(ast::Term& term) {
    Alternatives<Goal> bodies = alternatives(term.body.front(), false);
    if (bodies.size() != 1) {
      reporter_.fail(term.body.front().span, "the body of an aggregate cannot have alternatives",
                     "give them a relation of their own, and aggregate over that");
    }
    Goal goal{.form = Goal::Form::Aggregate,
              .span = term.span,
              .terms = {variable("", term.span)},
              .aggregator = term.aggregator,
              .body = std::move(bodies.front())};
    for (ast::Term& value : term.operands) {
      forEachPart(value, [&](const ast::Term& part) {
        if (part.form == ast::Term::Form::Variable) goal.inValue.insert(part.name.text);
      });
      lift(value, goal.body);
      const ast::Term holder = variable("", value.span);
      goal.value = holder.name.text;
      goal.body.push_back(constraintGoal(Comparator::Equal, {holder, value}, value.span));
    }
    goal.countsRows = isPlainScan(goal.body);
    for (Goal& inner : goal.body) {
      if (goal.countsRows && !inner.isNegated) nameWildcards(inner);
    }
    return goal;
  }

  void nameWildcards(Goal& goal) {
    for (ast::Term& term : goal.terms) {
      if (term.form == ast::Term::Form::Wildcard) term = variable("_", term.span);
    }
  }

  ast::Term variable(std::string_view written, Span span) {
    return {ast::Term::Form::Variable, span, {fmt::format("{}#{}", written, ++madeUp_), span}};
  }

  [[noreturn]] void failOnSize() const {
    reporter_.exceedLimit(
        clause_.span,
        fmt::format("the rule unfolds into more literals than the limit of {}", kLargestUnfolding),
        "give some of its disjunctions a relation of their own");
  }

  const ast::Clause& clause_;
  const Scope& scope_;
  const Relations& relations_;
  const Reporter& reporter_;
  size_t madeUp_ = 0;
};

}  // namespace

std::vector<Draft> unfold(const ast::Clause& clause, const Scope& scope, const Relations& relations,
                          const Reporter& reporter) {
  return Unfolder(clause, scope, relations, reporter).run();
}

}  // namespace trivium::frontend::datalog
