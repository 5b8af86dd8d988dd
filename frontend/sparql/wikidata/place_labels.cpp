// The label service runs last in its group, wherever it is written.

#include <algorithm>
#include <array>

#include "frontend/sparql/walker.h"
#include "frontend/sparql/wikidata/wikidata.h"
#include "support/overloaded.h"

namespace trivium::frontend::sparql::wikidata {
namespace {

std::vector<Group*> groupsIn(Element& element) {
  std::vector<Group*> groups;
  std::visit(
      Overloaded{[&](Union& either) {
                   for (Group& branch : either.branches) groups.push_back(&branch);
                 },
                 [&](Optional& optional) { groups.push_back(&optional.pattern); },
                 [&](Lateral& lateral) { groups.push_back(&lateral.pattern); },
                 [&](Minus& minus) { groups.push_back(&minus.pattern); },
                 [&](Graph& graph) { groups.push_back(&graph.pattern); }, [](auto& /*other*/) {}},
      element.form);
  return groups;
}

/// Last, or before the first BIND that uses one of its texts once its entities are there.
void insertLate(Group& group, Element service) {
  const std::vector<Labels::Lookup>& lookups = std::get<Labels>(service.form).lookups;
  const VariableList inScope = variablesInScope(group);
  VariableList before;
  const auto isWaiting = [&](const Labels::Lookup& lookup) {
    const auto* entity = std::get_if<Variable>(&lookup.entity);
    return entity && inScope.contains(entity->name) && !before.contains(entity->name);
  };
  auto place = group.elements.begin();
  for (; place != group.elements.end(); before.add(variablesInScope(*place++))) {
    const auto* bind = std::get_if<Bind>(&place->form);
    if (!bind) continue;
    const VariableList used = unaggregatedVariables(bind->value);
    const auto isUsed = [&](const Labels::Lookup& lookup) {
      return used.contains(lookup.output.name) && !isWaiting(lookup);
    };
    if (std::ranges::none_of(lookups, isUsed)) continue;
    Element early = service;
    std::erase_if(std::get<Labels>(early.form).lookups, std::not_fn(isUsed));
    std::erase_if(std::get<Labels>(service.form).lookups, isUsed);
    place = group.elements.insert(place, std::move(early));
  }
  if (!lookups.empty()) group.elements.push_back(std::move(service));
}

/// Takes out the services, from nested groups too, unless such a group binds all that one needs.
std::vector<Element> takeServices(Group& group) {
  std::vector<Element> services, others;
  for (Element& element : group.elements) {
    for (Group* inner : groupsIn(element)) {
      for (Element& service : takeServices(*inner)) {
        const std::vector<Labels::Lookup>& lookups = std::get<Labels>(service.form).lookups;
        const VariableList bound = variablesInScope(*inner);
        const auto isServed = [&](const Labels::Lookup& lookup) {
          return termOf(lookup.entity) || bound.contains(std::get<Variable>(lookup.entity).name);
        };
        if (!lookups.empty() && std::ranges::all_of(lookups, isServed)) {
          insertLate(*inner, std::move(service));
        } else {
          services.push_back(std::move(service));
        }
      }
    }
    (std::holds_alternative<Labels>(element.form) ? services : others)
        .push_back(std::move(element));
  }
  group.elements = std::move(others);
  return services;
}

/// Those that the query uses after its pattern, and does not assign there.
VariableList wantedBy(const Query& query) {
  VariableList used, assigned, wanted;
  const auto use = [&](const Expression& value) { used.add(mentionedVariables({Filter{value}})); };
  for (const auto& [variable, value] : query.selected) (value ? assigned : used).add(variable);
  for (const Expression* value : resultExpressionsOf(query)) use(*value);
  for (const auto& [value, alias] : query.groupKeys) {
    use(value);
    if (alias) assigned.add(*alias);
  }
  for (const Triple& triple : query.constructed) used.add(mentionedVariables({triple}));
  for (const Variable& each : used) {
    if (!each.value && !assigned.contains(each.name)) wanted.add(each);
  }
  return wanted;
}

std::vector<Labels::Lookup> lookupsByName(const Query& query) {
  constexpr auto kEndings = std::to_array<std::pair<std::string_view, Labels::Kind>>(
      {{"AltLabel", Labels::Kind::Aliases},
       {"Label", Labels::Kind::Label},
       {"Description", Labels::Kind::Description}});
  const VariableList inScope = variablesInScope(query.pattern);
  std::vector<Labels::Lookup> lookups;
  for (const Variable& output : wantedBy(query)) {
    for (const auto& [ending, kind] : kEndings) {
      if (!output.name.ends_with(ending)) continue;
      if (const Variable* entity =
              inScope.find(output.name.substr(0, output.name.size() - ending.size()))) {
        lookups.push_back({kind, *entity, output});
        break;
      }
    }
  }
  return lookups;
}

}  // namespace

void placeLabels(Query& query) {
  for (Element& service : takeServices(query.pattern)) {
    std::vector<Labels::Lookup>& lookups = std::get<Labels>(service.form).lookups;
    if (lookups.empty()) lookups = lookupsByName(query);
    insertLate(query.pattern, std::move(service));
  }
}

}  // namespace trivium::frontend::sparql::wikidata
