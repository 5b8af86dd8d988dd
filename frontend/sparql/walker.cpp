#include "frontend/sparql/walker.h"

#include <algorithm>
#include <map>

#include "support/overloaded.h"

namespace trivium::frontend::sparql {
namespace {

class MentionCollector : public Walker {
 public:
  void visitVariable(const Variable& variable) override { found.add(variable); }

  VariableList found;
};

class ScopeCollector final : public MentionCollector {
 public:
  void walkQuery(const Query& query) override { found.add(resultVariables(query)); }
  void walkExpression(const Expression& /*expression*/) override {}
  void walkElement(const Element& element) override {
    if (const auto* service = std::get_if<Service>(&element.form)) {
      walkGroup(service->pattern);
    } else if (const auto* api = std::get_if<ApiService>(&element.form)) {
      for (const Variable& output : api->outputs) found.add(output);
    } else if (const auto* guest = std::get_if<Guest>(&element.form)) {
      for (const Variable& output : guest->outputs) found.add(output);
    } else if (const auto* labels = std::get_if<Labels>(&element.form)) {
      for (const Labels::Lookup& lookup : labels->lookups) found.add(lookup.output);
    } else if (!std::holds_alternative<Minus>(element.form)) {
      Walker::walkElement(element);
    }
  }
};

/// Calls `visit` on `expression` and what lies below it, but not below an aggregate.
template <class Visit>
void forEachOutsideAggregates(const Expression& expression, const Visit& visit) {
  visit(expression);
  if (std::holds_alternative<Aggregate>(expression.form)) return;
  for (const Expression& operand : operandsOf(expression)) forEachOutsideAggregates(operand, visit);
}

std::vector<Variable> blankVariablesIn(const std::vector<Triple>& triples, bool areQuoted) {
  std::vector<Variable> blanks;
  std::set<std::string> names;
  for (const Triple& triple : triples) {
    for (const Variable& each : variablesOf(triple)) {
      if (each.isBlank && (each.quoted != nullptr) == areQuoted && names.insert(each.name).second)
        blanks.push_back(each);
    }
  }
  return blanks;
}

}  // namespace

void Walker::walkQuery(const Query& query) {
  for (const NamedQuery& named : query.named) walkQuery(*named.query);
  walkGroup(query.pattern);
  for (const GroupKey& key : query.groupKeys) walkExpression(key.value);
  for (const Expression* expression : resultExpressionsOf(query)) walkExpression(*expression);
}

void Walker::walkGroup(const Group& group) {
  for (const Element& element : group.elements) walkElement(element);
}

void Walker::walkElement(const Element& element) {
  std::visit(
      Overloaded{[&](const Triple& triple) {
                   visitNode(triple.subject);
                   visitNode(triple.predicate);
                   visitNode(triple.object);
                 },
                 [&](const PathPattern& pattern) {
                   visitNode(pattern.subject);
                   visitNode(pattern.object);
                 },
                 [&](const Union& either) {
                   for (const Group& branch : either.branches) walkGroup(branch);
                 },
                 [&](const Optional& optional) { walkGroup(optional.pattern); },
                 [&](const Minus& minus) { walkGroup(minus.pattern); },
                 [&](const Graph& graph) {
                   visitNode(graph.name);
                   walkGroup(graph.pattern);
                 },
                 [&](const Service& service) {
                   visitNode(service.endpoint);
                   walkGroup(service.pattern);
                 },
                 [&](const ApiService& api) {
                   for (const Variable& input : api.inputs) visitVariable(input);
                   for (const Variable& output : api.outputs) visitVariable(output);
                 },
                 [&](const Filter& filter) { walkExpression(filter.condition); },
                 [&](const Bind& bind) {
                   walkExpression(bind.value);
                   visitVariable(bind.variable);
                 },
                 [&](const Values& values) {
                   for (const Variable& variable : values.variables) visitVariable(variable);
                 },
                 [&](const Labels& labels) {
                   for (const Node& list : labels.languages) visitNode(list);
                   for (const Labels::Lookup& lookup : labels.lookups) {
                     visitNode(lookup.entity);
                     visitVariable(lookup.output);
                   }
                 },
                 [&](const Lateral& lateral) { walkGroup(lateral.pattern); },
                 [&](const Guest& guest) {
                   for (const Variable& input : guest.inputs) visitVariable(input);
                   for (const Variable& output : guest.outputs) visitVariable(output);
                 },
                 [&](const Unnest& unnest) {
                   for (const Variable* each : {&unnest.path, &unnest.position, &unnest.term})
                     visitVariable(*each);
                 },
                 [&](const Subquery& subquery) { walkQuery(*subquery.query); }},
      element.form);
}

void Walker::walkExpression(const Expression& expression) {
  if (const auto* variable = std::get_if<Variable>(&expression.form)) visitVariable(*variable);
  if (const auto* exists = std::get_if<Exists>(&expression.form)) walkGroup(exists->pattern);
  for (const Expression& operand : operandsOf(expression)) walkExpression(operand);
}

void Walker::visitNode(const Node& node) {
  for (const Variable& variable : variablesOf(node)) visitVariable(variable);
}

std::vector<Variable> variablesOf(const Node& node) {
  const auto* variable = std::get_if<Variable>(&node);
  if (!variable) return {};
  std::vector<Variable> variables =
      variable->quoted ? variablesOf(*variable->quoted) : std::vector<Variable>();
  variables.push_back(*variable);
  return variables;
}

std::vector<Variable> variablesOf(const Triple& triple) {
  std::vector<Variable> variables;
  for (const Node* node : {&triple.subject, &triple.predicate, &triple.object})
    std::ranges::move(variablesOf(*node), std::back_inserter(variables));
  return variables;
}

const std::vector<Expression>& operandsOf(const Expression& expression) {
  static const std::vector<Expression> kNone;
  if (const auto* call = std::get_if<Call>(&expression.form)) return call->arguments;
  if (const auto* call = std::get_if<ExtensionCall>(&expression.form)) return call->arguments;
  if (const auto* call = std::get_if<Aggregate>(&expression.form)) return call->arguments;
  if (const auto* test = std::get_if<Membership>(&expression.form)) return test->operands;
  return kNone;
}

std::vector<const Expression*> resultExpressionsOf(const Query& query) {
  std::vector<const Expression*> expressions;
  for (const Selected& selected : query.selected) {
    if (selected.value) expressions.push_back(&*selected.value);
  }
  for (const Expression& condition : query.having) expressions.push_back(&condition);
  for (const SortKey& key : query.sortKeys) expressions.push_back(&key.value);
  return expressions;
}

void VariableList::add(const Variable& variable) {
  if (!variable.isBlank && names_.insert(variable.name).second) variables_.push_back(variable);
}

void VariableList::add(const VariableList& others) {
  for (const Variable& variable : others) add(variable);
}

std::vector<Variable> VariableList::asWritten() const {
  // All columns of one QVALUES stand in the same place, and keep their order.
  std::multimap<size_t, Variable> byPlace;
  for (const Variable& each : variables_) byPlace.emplace(each.span.offset, each);
  std::vector<Variable> sorted;
  sorted.reserve(byPlace.size());
  for (const auto& [offset, variable] : byPlace) sorted.push_back(variable);
  return sorted;
}

std::string VariableList::suggestFor(const Variable& other) const {
  std::vector<std::string> candidates;
  candidates.reserve(variables_.size());
  for (const Variable& each : variables_) candidates.push_back("?" + each.name);
  return suggestName("?" + other.name, candidates);
}

const Variable* VariableList::find(const std::string& name) const {
  if (!contains(name)) return nullptr;
  return &*std::find_if(begin(), end(), [&](const Variable& each) { return each.name == name; });
}

VariableList variablesInScope(const Element& element) {
  ScopeCollector collector;
  collector.walkElement(element);
  return std::move(collector.found);
}

VariableList variablesInScope(const Group& group) {
  ScopeCollector collector;
  collector.walkGroup(group);
  return std::move(collector.found);
}

VariableList variablesBeforeSelect(const Query& query) {
  VariableList variables = findGrouping(query) ? VariableList() : variablesInScope(query.pattern);
  for (const GroupKey& key : query.groupKeys) {
    const Variable* named = key.alias ? &*key.alias : std::get_if<Variable>(&key.value.form);
    if (named) variables.add(*named);
  }
  for (const Values& values : query.values) {
    for (const Variable& variable : values.variables) variables.add(variable);
  }
  return variables;
}

VariableList resultVariables(const Query& query) {
  if (query.selected.empty()) return variablesBeforeSelect(query);
  VariableList variables;
  for (const Selected& selected : query.selected) variables.add(selected.variable);
  return variables;
}

std::vector<Variable> blanksIn(const std::vector<Triple>& triples) {
  return blankVariablesIn(triples, /*areQuoted=*/false);
}

std::vector<Variable> tripleTermsIn(const std::vector<Triple>& triples) {
  return blankVariablesIn(triples, /*areQuoted=*/true);
}

VariableList mentionedVariables(const Element& element) {
  MentionCollector collector;
  collector.walkElement(element);
  return std::move(collector.found);
}

std::vector<const Expression*> aggregatesIn(const Expression& expression) {
  std::vector<const Expression*> aggregates;
  forEachOutsideAggregates(expression, [&](const Expression& each) {
    if (std::holds_alternative<Aggregate>(each.form)) aggregates.push_back(&each);
  });
  return aggregates;
}

VariableList unaggregatedVariables(const Expression& expression) {
  VariableList variables;
  forEachOutsideAggregates(expression, [&](const Expression& each) {
    if (const auto* variable = std::get_if<Variable>(&each.form)) variables.add(*variable);
  });
  return variables;
}

std::optional<Span> findGrouping(const Query& query) {
  for (const Expression* expression : resultExpressionsOf(query)) {
    const std::vector<const Expression*> aggregates = aggregatesIn(*expression);
    if (!aggregates.empty()) return aggregates.front()->span;
  }
  if (query.groupKeys.empty()) return std::nullopt;
  return query.groupKeys.front().value.span;
}

}  // namespace trivium::frontend::sparql
