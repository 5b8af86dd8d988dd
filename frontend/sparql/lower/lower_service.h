#pragma once

#include <span>

#include "frontend/sparql/lower/lowering.h"

namespace trivium::frontend::sparql {

/// Adds the SERVICE elements of one group to its rows.
class ServiceLowering {
 public:
  /// `fallbacks` names, for variables of an outer row that `rows` do not carry, a column that does.
  ServiceLowering(const Group& group, const Scope& scope, std::map<Var, Var> fallbacks)
      : group_(group), scope_(scope), fallbacks_(std::move(fallbacks)) {}

  /// `element` is a Service or an ApiService.
  Plan call(const Plan& rows, const Element& element) const;
  /// The same rows as joining and calling in the written order gives, for fewer requests. `stretch`
  /// holds the elements that `patterns` come from, filters, and API calls that are not silent.
  Plan callLast(Plan rows, std::span<const Element> stretch, std::vector<Plan> patterns) const;

 private:
  Expr valueOf(const Variable& variable, const Plan& rows) const;
  /// Applies the group's filters that need nothing but what `rows` bind.
  Plan filteredEarly(const Plan& rows) const;

  const Group& group_;
  const Scope& scope_;
  std::map<Var, Var> fallbacks_;
};

bool isService(const Element& element);
/// The elements from `first` on among which calls may be moved. Empty if there is no such call.
std::span<const Element> stretchFrom(std::span<const Element> elements, const Plan& rows);

}  // namespace trivium::frontend::sparql
