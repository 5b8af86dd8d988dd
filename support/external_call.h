#pragma once

// A function that another server computes: from some terms to a bag of rows. The IR names it and
// the runtime makes the requests. Within one run it gives the same rows for the same terms.

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "trivium/source.h"
#include "trivium/term.h"

namespace trivium {

namespace json_step {
/// All elements or member values.
struct Every {};
/// Of an array, without the element `to`. Negative positions count from the end.
struct Range {
  std::optional<int64_t> from, to;
};
}  // namespace json_step

/// A key, an index, or several values.
using JsonStep = std::variant<std::string, int64_t, json_step::Every, json_step::Range>;
using JsonPath = std::vector<JsonStep>;

inline constexpr std::string_view kPlaceholder = "{}";

/// A GET whose answer is JSON. Its rows are the product of the terms at each path.
struct ApiCall {
  /// Has a kPlaceholder for each argument, in its path or its query.
  std::string url;
  std::vector<JsonPath> paths;
  bool isCached = true;
};

/// The solutions of a pattern at the SPARQL endpoint that the first argument names.
struct EndpointCall {
  /// The pattern's text, cut where `terms` stand in it. Those may be parameters.
  std::vector<std::string> pattern;
  std::vector<Term> terms;
  /// For each further argument, the variable whose solutions must be compatible with it.
  std::vector<std::string> given;
  /// For each output, its variable.
  std::vector<std::string> variables;
};

struct ExternalCall {
  std::variant<ApiCall, EndpointCall> target;
  /// What is missing or fails leaves outputs unbound, and drops no row.
  bool isSilent = false;
  /// For messages.
  std::optional<Location> location;

  size_t argumentCount() const;
  size_t outputCount() const;
};

}  // namespace trivium
