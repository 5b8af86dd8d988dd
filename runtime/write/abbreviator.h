#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "trivium/term.h"

namespace trivium::rt {

/// Spells terms as briefly as Turtle can without changing them: prefixed names, and bare numbers
/// and booleans. Any thread may use it.
class Abbreviator {
 public:
  /// Prefix names, which last as long as the Abbreviator.
  using Used = std::set<std::string_view>;

  /// Knows `rdf:`, `rdfs:`, `xsd:` and `owl:` too, unless `prefixes` says otherwise.
  explicit Abbreviator(const Prefixes& prefixes);

  /// Adds the prefix that it takes, if any, to `used`.
  void append(std::string& out, TermView term, Used* used = nullptr) const;
  /// The text of the IRI that a used prefix stands for.
  const std::string& iriOf(std::string_view prefix) const { return iris_.find(prefix)->second; }
  /// Each prefix that it may use, with the text of its IRI.
  const Prefixes& declarations() const { return iris_; }

 private:
  void declare(std::string_view name, std::string_view iri);
  void appendIriTerm(std::string& out, TermView iri, Used* used) const;

  Prefixes iris_;
  /// The same the other way round, without angle brackets, and with the shortest name for each IRI.
  Prefixes names_;
  std::set<size_t, std::greater<>> lengths_;  ///< Of those IRIs.
};

}  // namespace trivium::rt
