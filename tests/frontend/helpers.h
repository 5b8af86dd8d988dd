#pragma once

#include <string>
#include <vector>

#include "frontend/frontend.h"
#include "ir/traverse.h"
#include "tests/catch.h"

namespace trivium::frontend::testing {

/// Options in which the empty prefix stands for `e:`.
Options withPrefix();

/// The front end of one language, for a query in a file called `q`.
struct Reader {
  Language language;

  ir::Query lower(const std::string& text, const Options& options = withPrefix()) const;
  /// The plan in print, with names that do not depend on those in the text.
  std::string print(const std::string& text, const Options& options = withPrefix()) const;
  /// As the user sees it. Empty if the query is accepted.
  std::string error(const std::string& text, const Options& options = withPrefix()) const;
  /// Only the first line of that, without the place.
  std::string message(const std::string& text, const Options& options = withPrefix()) const;
  std::string warnings(const std::string& text, const Options& options = withPrefix()) const;
  bool exceedsLimit(const std::string& text) const;
};

inline constexpr Reader kSparql{Language::Sparql};

/// Every operator of one kind in `plan`, parents before their children.
template <class Operator>
std::vector<Operator> all(const ir::Plan& plan) {
  std::vector<Operator> found;
  if (const auto* own = plan.getIf<Operator>()) found.push_back(*own);
  for (const ir::Plan& child : ir::childrenOf(plan.node())) {
    for (Operator& each : all<Operator>(child)) found.push_back(std::move(each));
  }
  return found;
}

std::vector<std::string> headerOf(const ir::Query& query);
std::string repeated(const std::string& text, size_t times);

}  // namespace trivium::frontend::testing
