#include <fmt/core.h>

#include "frontend/sparql/check/check.h"
#include "frontend/sparql/walker.h"

namespace trivium::frontend::sparql {
namespace {

class ScopeChecker final : public Walker {
 public:
  /// `ofUpdate`, if any, selects the variables of an update's templates.
  ScopeChecker(Reporter& reporter, const Query* ofUpdate)
      : reporter_(reporter), ofUpdate_(ofUpdate) {}

  void walkQuery(const Query& query) override {
    Walker::walkQuery(query);
    const VariableList matched = variablesInScope(query.pattern);
    checkGroupKeys(query, matched);
    for (const Expression* expression : resultExpressionsOf(query)) {
      for (const Expression* aggregate : aggregatesIn(*expression)) {
        for (const Expression& argument : operandsOf(*aggregate)) {
          refuseAggregates(argument, "another aggregate");
        }
      }
    }
    checkSelection(query, matched);
    warnOfAliasesInHaving(query, matched);
    checkTemplate(query, matched);
  }

  void walkGroup(const Group& group) override {
    VariableList bound;
    for (const Element& element : group.elements) {
      const VariableList outer = lateral_;
      if (std::holds_alternative<Lateral>(element.form)) lateral_.add(bound);
      walkElement(element);
      lateral_ = outer;
      if (const auto* bind = std::get_if<Bind>(&element.form)) {
        refuseAggregates(bind->value, "BIND");
        checkAssignment(bind->variable, bound);
      } else if (const auto* unnest = std::get_if<Unnest>(&element.form)) {
        for (const Variable* target : {&unnest->position, &unnest->term})
          checkAssignment(*target, {});
      } else if (const auto* filter = std::get_if<Filter>(&element.form)) {
        refuseAggregates(filter->condition, "FILTER");
      }
      if (&element != &group.elements.back()) bound.add(variablesInScope(element));
    }
  }

 private:
  void refuseAggregates(const Expression& expression, std::string_view place) const {
    const std::vector<const Expression*> aggregates = aggregatesIn(expression);
    if (aggregates.empty()) return;
    const Span span = aggregates.front()->span;
    reporter_.fail(span,
                   fmt::format("the aggregate {} cannot stand in {}", reporter_.quote(span), place),
                   "aggregates belong in SELECT, HAVING and ORDER BY; compute it in a subquery");
  }

  void checkAssignment(const Variable& target, const VariableList& bound) const {
    if (target.value) {
      reporter_.fail(target.span,
                     fmt::format("`?{}` is a parameter, so AS cannot assign it", target.name));
    }
    if (const Variable* earlier = bound.find(target.name)) {
      reporter_.fail(target.span,
                     fmt::format("`?{}` is already in scope, so AS cannot assign it", target.name),
                     "choose a new name", {earlier->span, "in scope from here"});
    }
  }

  void checkGroupKeys(const Query& query, VariableList bound) const {
    for (const GroupKey& key : query.groupKeys) {
      refuseAggregates(key.value, "GROUP BY");
      if (!key.alias) continue;
      checkAssignment(*key.alias, bound);
      bound.add(*key.alias);
    }
  }

  void checkSelection(const Query& query, const VariableList& matched) {
    const bool isGrouped = findGrouping(query).has_value();
    if (isGrouped && query.star && query.form == Query::Form::Select) {
      reporter_.fail(*query.star, "`SELECT *` cannot be used with GROUP BY or an aggregate",
                     "list the keys and aggregates to select");
    }
    VariableList bound = variablesBeforeSelect(query);
    if (query.reusesNames) refuseRepeatedColumns(query);
    const auto checkGrouped = [&](const Variable& used) {
      if (!isGrouped || used.value || bound.contains(used.name)) return;
      reporter_.fail(
          used.span, fmt::format("`?{}` is neither a key of GROUP BY nor aggregated", used.name),
          fmt::format("add it to GROUP BY, or use an aggregate such as `SAMPLE(?{})`", used.name));
    };
    for (const auto& [variable, value] : query.selected) {
      if (value) {
        for (const Variable& used : unaggregatedVariables(*value)) checkGrouped(used);
        checkAssignment(variable, query.reusesNames ? VariableList() : bound);
      } else {
        checkGrouped(variable);
        if (!variable.value && !bound.contains(variable.name) && !lateral_.contains(variable.name))
          warnOfUnbound(variable, &query == ofUpdate_ ? "in a template" : "selected", matched);
      }
      bound.add(variable);
    }
  }

  void refuseRepeatedColumns(const Query& query) const {
    VariableList columns;
    for (const auto& [variable, value] : query.selected) {
      if (const Variable* earlier = columns.find(variable.name)) {
        reporter_.fail(variable.span, fmt::format("`?{}` is selected twice", variable.name),
                       "give each column its own name", {earlier->span, "first selected here"});
      }
      columns.add(variable);
    }
  }

  void checkTemplate(const Query& query, const VariableList& matched) {
    if (query.constructed.empty() && query.described.empty()) return;
    VariableList seen = variablesBeforeSelect(query);
    const auto check = [&](const Node& node, std::string_view use) {
      const auto* variable = std::get_if<Variable>(&node);
      if (!variable || variable->isBlank || variable->value || seen.contains(variable->name))
        return;
      warnOfUnbound(*variable, use, matched);
      seen.add(*variable);
    };
    for (const Triple& triple : query.constructed) {
      for (const Variable& variable : variablesOf(triple)) check(variable, "in a template");
    }
    for (const Node& node : query.described) check(node, "described");
  }

  void warnOfUnbound(const Variable& variable, std::string_view use, const VariableList& matched) {
    reporter_.warn(variable.span,
                   fmt::format("`?{}` is {}, but nothing binds it", variable.name, use),
                   matched.suggestFor(variable));
  }

  void warnOfAliasesInHaving(const Query& query, const VariableList& matched) {
    for (const Expression& condition : query.having) {
      const VariableList used = unaggregatedVariables(condition);
      for (const auto& [variable, value] : query.selected) {
        const Variable* early = value ? used.find(variable.name) : nullptr;
        if (!early || matched.contains(variable.name)) continue;
        reporter_.warn(
            early->span,
            fmt::format("`?{}` is unbound here, as HAVING comes before SELECT", variable.name),
            "repeat its expression in HAVING");
      }
    }
  }

  Reporter& reporter_;
  const Query* ofUpdate_;
  /// What is bound on the left of each LATERAL around.
  VariableList lateral_;
};

void checkAllScopes(const RecursiveQuery& query, bool isOfUpdate, Reporter& reporter) {
  ScopeChecker checker(reporter, isOfUpdate ? &query.query : nullptr);
  const auto check = [&](const Query& part) {
    checker.walkQuery(part);
    checkServices(part, reporter);
  };
  for (const Clause& clause : query.clauses) check(clause.body);
  check(query.query);
}

}  // namespace

void checkScopes(const RecursiveQuery& query, Reporter& reporter) {
  checkAllScopes(query, /*isOfUpdate=*/false, reporter);
}

void checkScopes(const Request& request, Reporter& reporter) {
  const auto* update = std::get_if<Update>(&request);
  if (!update) return checkScopes(std::get<RecursiveQuery>(request), reporter);
  for (const Operation& operation : update->operations) {
    const auto* modify = std::get_if<Modify>(&operation);
    if (!modify || !modify->where) continue;
    checkAllScopes(*modify->where, /*isOfUpdate=*/true, reporter);
    checkRecursion(*modify->where, reporter);
  }
}

}  // namespace trivium::frontend::sparql
