#include "frontend/datalog/rules/scoping.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "support/control/checkpoint.h"

namespace trivium::frontend::datalog {
namespace {

bool isAggregate(const Goal& goal) { return goal.form == Goal::Form::Aggregate; }
bool mayHaveWitnesses(const Goal& goal) {
  return isAggregate(goal) && findsExtreme(goal.aggregator);
}

void addNames(const Goal& goal, NameSet& names) {
  forEachName(goal, [&](const ast::Name& name) { names.insert(name.text); });
}

NameSet namesInside(const Goal& aggregate) {
  NameSet names;
  for (const Goal& goal : aggregate.body) {
    forEachGoal(goal, [&](const Goal& each) { addNames(each, names); });
  }
  return names;
}

bool isGrounded(const ast::Term& term, const NameSet& grounded) {
  if (term.form == ast::Term::Form::Variable) return grounded.contains(term.name.text);
  return std::ranges::all_of(term.operands,
                             [&](const ast::Term& part) { return isGrounded(part, grounded); });
}

/// Adds what knowing the value of `term` grounds.
void ground(const ast::Term& term, NameSet& grounded) {
  if (term.form == ast::Term::Form::Variable) grounded.insert(term.name.text);
  if (term.form == ast::Term::Form::Call) return;
  for (const ast::Term& part : term.operands) ground(part, grounded);
}

void groundEquation(const ast::Term& left, const ast::Term& right, NameSet& grounded) {
  if (left.form == ast::Term::Form::Record && right.form == left.form) {
    for (size_t i = 0; i < std::min(left.operands.size(), right.operands.size()); ++i) {
      groundEquation(left.operands[i], right.operands[i], grounded);
    }
  } else if (isGrounded(left, grounded)) {
    ground(right, grounded);
  } else if (isGrounded(right, grounded)) {
    ground(left, grounded);
  }
}

/// All that `body` grounds. The results of aggregates count as given, save that of `pending`.
NameSet groundedBy(const std::vector<Goal>& body, NameSet grounded, const Goal* pending = nullptr) {
  for (size_t before = ~size_t{0}; before != grounded.size();) {
    checkpoint();
    before = grounded.size();
    for (const Goal& goal : body) {
      const auto isKnown = [&](const ast::Term& term) { return isGrounded(term, grounded); };
      if (goal.form == Goal::Form::Constraint) {
        if (goal.comparator != Comparator::Equal) continue;
        groundEquation(goal.terms[0], goal.terms[1], grounded);
      } else if (goal.form == Goal::Form::Atom) {
        if (goal.isNegated) continue;
        for (const ast::Term& argument : goal.terms) ground(argument, grounded);
      } else if (&goal != pending &&
                 std::all_of(goal.terms.begin() + 1, goal.terms.end(), isKnown)) {
        grounded.insert(goal.result());
      }
    }
  }
  return grounded;
}

/// What is grounded in an aggregate, or may be as a witness of one inside it.
NameSet groundableIn(const Goal& aggregate, const NameSet& outside) {
  NameSet grounded = groundedBy(aggregate.body, outside);
  NameSet all = grounded;
  for (const Goal& goal : aggregate.body) {
    if (mayHaveWitnesses(goal)) all.merge(groundableIn(goal, grounded));
  }
  return groundedBy(aggregate.body, std::move(all));
}

/// The variables that are used outside an aggregate, and that only it can ground.
NameSet wantedFrom(const Goal& aggregate, const NameSet& used, const NameSet& grounded) {
  NameSet wanted = groundableIn(aggregate, grounded);
  std::erase_if(wanted, [&](const std::string& name) {
    return grounded.contains(name) || !used.contains(name);
  });
  return wanted;
}

/// Takes a `min` or `max` out of a total such as `count`, if its witness is used outside both and
/// it does not depend on the total's rows.
std::optional<Goal> takeWitnessed(Goal& total, const NameSet& used, const NameSet& grounded) {
  const NameSet own = groundedBy(total.body, grounded);
  for (auto inner = total.body.begin(); inner != total.body.end(); ++inner) {
    if (!mayHaveWitnesses(*inner) || wantedFrom(*inner, used, own).empty()) continue;
    const auto isOfTotal = [&](const std::string& name) {
      return !inner->inValue.contains(name) &&
             (total.inValue.contains(name) || (own.contains(name) && !grounded.contains(name)));
    };
    if (std::ranges::any_of(namesInside(*inner), isOfTotal)) continue;
    Goal taken = std::move(*inner);
    total.body.erase(inner);
    return taken;
  }
  return std::nullopt;
}

class Scoper {
 public:
  explicit Scoper(const Reporter& reporter) : reporter_(reporter) {}

  /// `used` are the variables that are read after the body, and `given` those bound before it.
  void scope(std::vector<Goal>& body, NameSet used, const NameSet& given) {
    if (std::ranges::none_of(body, isAggregate)) return;
    for (const Goal& goal : body) addNames(goal, used);
    for (size_t i = 0; i < body.size(); ++i) {
      if (!isAggregate(body[i]) || mayHaveWitnesses(body[i])) continue;
      while (auto taken = takeWitnessed(body[i], used, groundedBy(body, given))) {
        body.push_back(std::move(*taken));
      }
    }

    const NameSet grounded = groundedBy(body, given);
    NameSet supplied = given;
    for (Goal& goal : body) {
      if (!mayHaveWitnesses(goal)) continue;
      goal.witnesses = wantedFrom(goal, used, grounded);
      supplied.insert(goal.witnesses.begin(), goal.witnesses.end());
    }
    const NameSet everything = groundedBy(body, supplied);
    for (Goal& goal : body) {
      if (!isAggregate(goal)) continue;
      if (!mayHaveWitnesses(goal)) refuseWitnesses(goal, wantedFrom(goal, used, everything));
      const NameSet before = groundedBy(body, supplied, &goal);
      for (const std::string& name : namesInside(goal)) {
        if (goal.inValue.contains(name) || goal.witnesses.contains(name)) continue;
        // What nothing grounds may yet be, where an inline relation is used.
        const bool isOpen = used.contains(name) && !everything.contains(name);
        if (before.contains(name) || isOpen) goal.parameters.insert(name);
      }
    }
    refuseMutualDependence(body);
    for (Goal& goal : body) {
      if (isAggregate(goal)) enter(goal);
    }
  }

 private:
  void enter(Goal& aggregate) {
    renameLocals(aggregate);
    scope(aggregate.body, aggregate.witnesses, aggregate.parameters);
    // A name that only inner aggregates have may have turned out to be theirs.
    NameSet read;
    for (const Goal& goal : aggregate.body) {
      addNames(goal, read);
      read.insert(goal.parameters.begin(), goal.parameters.end());
    }
    std::erase_if(aggregate.parameters,
                  [&](const std::string& name) { return !read.contains(name); });
  }

  void renameLocals(Goal& aggregate) {
    const size_t number = ++aggregateCount_;
    const auto renamed = [&](const std::string& name) {
      const bool isShared =
          aggregate.parameters.contains(name) || aggregate.witnesses.contains(name);
      return isShared || !isNamed(name) ? name : fmt::format("{}#{}", writtenName(name), number);
    };
    for (Goal& outermost : aggregate.body) {
      forEachGoal(outermost, [&](Goal& goal) {
        forEachName(goal, [&](ast::Name& name) { name.text = renamed(name.text); });
        NameSet inValue;
        for (const std::string& name : goal.inValue) inValue.insert(renamed(name));
        goal.inValue = std::move(inValue);
      });
    }
  }

  void refuseWitnesses(const Goal& total, const NameSet& wanted) const {
    forEachGoal(total, [&](const Goal& goal) {
      forEachName(goal, [&](const ast::Name& name) {
        if (!wanted.contains(name.text)) return;
        reporter_.fail(
            name.span,
            fmt::format("`{}` is used outside this `{}`, but only grounded inside it",
                        writtenName(name.text), spellingOf(total.aggregator)),
            "to group by it, ground it outside too; only `min` and `max` have witnesses");
      });
    });
  }

  /// The dialect forbids that each of two aggregates only compares a parameter that the other one
  /// looks up, though such a rule would have a meaning.
  void refuseMutualDependence(const std::vector<Goal>& body) const {
    std::map<const Goal*, NameSet> lookedUp;
    for (const Goal& goal : body) {
      if (!goal.parameters.empty()) lookedUp[&goal] = groundableIn(goal, {});
    }
    const auto dependence = [&](const Goal* reader, const Goal* other) -> const std::string* {
      for (const std::string& name : reader->parameters) {
        if (!lookedUp.at(reader).contains(name) && other->parameters.contains(name) &&
            lookedUp.at(other).contains(name)) {
          return &name;
        }
      }
      return nullptr;
    };
    for (const auto& [first, firstNames] : lookedUp) {
      for (const auto& [second, secondNames] : lookedUp) {
        const std::string *there = dependence(first, second), *back = dependence(second, first);
        if (!there || !back) continue;
        reporter_.fail(first->span,
                       fmt::format("two aggregates depend on each other, through `{}` and `{}`",
                                   writtenName(*there), writtenName(*back)),
                       "compute one of them in a rule of its own", {second->span, "the other one"});
      }
    }
  }

  const Reporter& reporter_;
  size_t aggregateCount_ = 0;
};

}  // namespace

void scopeAggregates(Draft& draft, const Reporter& reporter) {
  NameSet used;
  addNames(draft.head, used);
  Scoper(reporter).scope(draft.body, std::move(used), {});
}

}  // namespace trivium::frontend::datalog
