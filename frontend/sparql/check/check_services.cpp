// The variables of a SERVICE's URL must come from before it.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/sparql/check/check.h"
#include "frontend/sparql/walker.h"

namespace trivium::frontend::sparql {
namespace {

class InputChecker final : public Walker {
 public:
  explicit InputChecker(const Reporter& reporter) : reporter_(reporter) {}

  void walkQuery(const Query& query) override {
    const VariableList tested = std::exchange(tested_, {});
    for (const NamedQuery& named : query.named) walkQuery(*named.query);
    walkGroup(query.pattern);
    VariableList row = variablesInScope(query.pattern);
    row.add(resultVariables(query));
    for (const GroupKey& key : query.groupKeys) walkOn(key.value, row);
    for (const Expression* expression : resultExpressionsOf(query)) walkOn(*expression, row);
    tested_ = tested;
  }

  void walkGroup(const Group& group) override { walkGroup(group, {}); }

 private:
  /// `left` are the variables of the left side, if the group is the right side of an OPTIONAL.
  void walkGroup(const Group& group, const VariableList& left) {
    VariableList bound;
    std::vector<const Expression*> conditions;
    for (const Element& element : group.elements) {
      const auto requireInScope = [&](const Variable& input) {
        if (input.value || bound.contains(input.name) || left.contains(input.name) ||
            tested_.contains(input.name))
          return;
        reporter_.fail(input.span,
                       fmt::format("`?{}` is not in scope before this SERVICE", input.name),
                       "put the pattern that binds it earlier in the same group");
      };
      if (const auto* api = std::get_if<ApiService>(&element.form)) {
        std::ranges::for_each(api->inputs, requireInScope);
      } else if (const auto* optional = std::get_if<Optional>(&element.form)) {
        walkGroup(optional->pattern, bound);
      } else if (const auto* lateral = std::get_if<Lateral>(&element.form)) {
        walkGroup(lateral->pattern, bound);
      } else if (const auto* bind = std::get_if<Bind>(&element.form)) {
        walkOn(bind->value, bound);
      } else if (const auto* filter = std::get_if<Filter>(&element.form)) {
        conditions.push_back(&filter->condition);
      } else {
        walkElement(element);
      }
      bound.add(variablesInScope(element));
    }
    bound.add(left);
    for (const Expression* condition : conditions) walkOn(*condition, bound);
  }

  void walkOn(const Expression& expression, const VariableList& row) {
    const VariableList outer = tested_;
    tested_.add(row);
    walkExpression(expression);
    tested_ = outer;
  }

  const Reporter& reporter_;
  /// Those of the rows that the enclosing EXISTS test.
  VariableList tested_;
};

class ApiFinder final : public Walker {
 public:
  void walkElement(const Element& element) override {
    hasFound |= std::holds_alternative<ApiService>(element.form);
    Walker::walkElement(element);
  }

  bool hasFound = false;
};

}  // namespace

void checkServices(const Query& query, const Reporter& reporter) {
  ApiFinder finder;
  finder.walkQuery(query);
  if (finder.hasFound) InputChecker(reporter).walkQuery(query);
}

}  // namespace trivium::frontend::sparql
