#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "trivium/term.h"

namespace trivium::ir::rdfs {

/// Graphs that are read as one, an absent name being the default graph. An empty list stands for
/// each named graph on its own.
using GraphList = std::vector<std::optional<Term>>;

/// Absent if they are unknown, or too many to list.
using KnownTerms = std::optional<std::set<Term>>;

/// No list is longer, so that a huge schema costs the planner no time.
inline constexpr size_t kMostKnownTerms = 4096;

/// All that reformulation knows of the triples of some graphs, taken together.
class GraphFacts {
 public:
  virtual ~GraphFacts() = default;

  /// Whether no built-in has a domain, a range, a subproperty or a superproperty. Then no rule
  /// feeds on what another derives from instances, and the schema can be closed first.
  virtual bool isPlain() const = 0;
  virtual KnownTerms predicates() const = 0;
  // An absent object is any.
  virtual bool mayHave(const Term& predicate, const std::optional<Term>& object) const = 0;
  virtual KnownTerms subjectsOf(const Term& predicate, const std::optional<Term>& object) const = 0;
};

/// Of a list that has a parameter or is empty, it covers all graphs that may be meant.
using FactsOf = std::function<std::unique_ptr<GraphFacts>(const GraphList&)>;

/// For plans that must run on any data, or on any plain data.
class AnyGraph final : public GraphFacts {
 public:
  explicit AnyGraph(bool isPlain) : isPlain_(isPlain) {}

  bool isPlain() const override { return isPlain_; }
  KnownTerms predicates() const override { return std::nullopt; }
  bool mayHave(const Term& /*predicate*/, const std::optional<Term>& /*object*/) const override {
    return true;
  }
  KnownTerms subjectsOf(const Term& /*predicate*/,
                        const std::optional<Term>& /*object*/) const override {
    return std::nullopt;
  }

 private:
  bool isPlain_;
};

}  // namespace trivium::ir::rdfs
