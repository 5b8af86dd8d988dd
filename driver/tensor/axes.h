#pragma once

#include "ir/algebra.h"
#include "trivium/options.h"

namespace trivium::tensor {

/// The query, or else one for all triples, for which it sets the language.
Source sourceOf(const std::optional<Source>& query, QueryOptions& options);

/// The names of a query's outputs as axes.
class Axes {
 public:
  /// Throws if the query has no columns, or none of the `valueName`.
  Axes(const ir::Query& query, const std::optional<std::string>& valueName);

  /// The position of an axis among the outputs. Throws a usage Error if there is none.
  size_t find(std::string_view name) const;

  std::vector<std::string> names;
  /// The output that is no axis.
  std::optional<size_t> value;
};

/// The number that a term of the column `name` stands for. Throws if it is none.
double numberIn(std::string_view term, std::string_view name);

}  // namespace trivium::tensor
