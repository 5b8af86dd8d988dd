#include "frontend/cube/warnings.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "frontend/cube/check.h"

namespace trivium::frontend::cube {
namespace {

using sparql::Element;

/// Finds the sets of variables that something in a pattern ties together.
class Ties final : public sparql::Walker {
 public:
  struct Tie {
    std::set<std::string> variables;
    std::optional<Span> triple;
  };

  void walkElement(const Element& element) override {
    const bool isTriple = std::holds_alternative<sparql::Triple>(element.form) ||
                          std::holds_alternative<sparql::PathPattern>(element.form);
    tie([&] { Walker::walkElement(element); },
        isTriple ? std::optional(element.span) : std::nullopt);
  }

  void walkQuery(const sparql::Query& query) override {
    Walker::walkQuery(query);
    for (const sparql::Selected& selected : query.selected) {
      if (selected.value) visitVariable(selected.variable);
    }
    for (const sparql::GroupKey& key : query.groupKeys) {
      if (key.alias) visitVariable(*key.alias);
    }
  }

  void visitVariable(const Variable& variable) override { current_.insert(variable.name); }

  std::vector<Tie> found;

 private:
  template <class Walk>
  void tie(const Walk& walk, std::optional<Span> triple) {
    std::set<std::string> outer = std::exchange(current_, {});
    walk();
    found.push_back({std::exchange(current_, std::move(outer)), triple});
  }

  std::set<std::string> current_;
};

void warnOfLooseTriples(const Group& pattern, const Variable& fact, Reporter& reporter) {
  Ties ties;
  ties.walkGroup(pattern);
  std::set<std::string> linked = {fact.name};
  const auto joins = [&](const Ties::Tie& tie) {
    const auto isLinked = [&](const std::string& name) { return linked.contains(name); };
    if (std::ranges::none_of(tie.variables, isLinked)) return false;
    linked.insert(tie.variables.begin(), tie.variables.end());
    return true;
  };
  while (std::erase_if(ties.found, joins) > 0) {
  }
  for (const Ties::Tie& loose : ties.found) {
    if (!loose.triple) continue;
    reporter.warn(*loose.triple,
                  fmt::format("no chain of shared variables links this triple pattern to the fact "
                              "variable `?{}`",
                              fact.name),
                  "each of its matches is paired with every fact");
  }
}

/// Remembers the first node that each variable is placed in.
class Placements final : public sparql::Walker {
 public:
  Placements(const Schema& schema, Reporter& reporter) : schema_(schema), reporter_(reporter) {}

  /// Those of a measure, which shares only the facts.
  Placements onlyOf(const Variable& fact) const {
    Placements shared(schema_, reporter_);
    if (nodes_.contains(fact.name)) shared.nodes_.insert(*nodes_.find(fact.name));
    return shared;
  }

  void walkQuery(const sparql::Query& query) override {
    Placements(schema_, reporter_).walkGroup(query.pattern);
  }

  void walkElement(const Element& element) override {
    if (const auto* triple = std::get_if<sparql::Triple>(&element.form)) {
      const Term *predicate = termOf(triple->predicate), *object = termOf(triple->object);
      if (predicate) placeEnds(triple->subject, {sparql::Link{*predicate}}, triple->object);
      const View* node =
          predicate && isRdfType(*predicate) && object ? schema_.find(*object) : nullptr;
      if (node && node->isNode()) place(triple->subject, node->label);
    } else if (const auto* pattern = std::get_if<sparql::PathPattern>(&element.form)) {
      placeEnds(pattern->subject, pattern->path, pattern->object);
    }
    Walker::walkElement(element);
  }

 private:
  struct Placement {
    Term node;
    Span span;
  };

  /// The node in which `path` starts or ends, if the schema says so.
  std::optional<Constant> nodeAt(const sparql::Path& path, bool atStart) const {
    if (const auto* inverse = std::get_if<sparql::Inverse>(&path.form))
      return nodeAt(*inverse->path, !atStart);
    if (const auto* sequence = std::get_if<sparql::Sequence>(&path.form))
      return nodeAt(atStart ? sequence->steps.front() : sequence->steps.back(), atStart);
    const auto* repeated = std::get_if<sparql::Repetition>(&path.form);
    if (repeated && repeated->bounds.least > 0) return nodeAt(*repeated->path, atStart);
    const auto* link = std::get_if<sparql::Link>(&path.form);
    const View* edge = link ? schema_.find(link->predicate) : nullptr;
    if (!edge) return std::nullopt;
    return atStart ? edge->from : edge->to;
  }

  void placeEnds(const sparql::Node& subject, const sparql::Path& path,
                 const sparql::Node& object) {
    if (const auto node = nodeAt(path, /*atStart=*/true)) place(subject, *node);
    if (const auto node = nodeAt(path, /*atStart=*/false)) place(object, *node);
  }

  void place(const sparql::Node& term, const Constant& node) {
    const auto* variable = std::get_if<Variable>(&term);
    if (!variable) return;
    const Placement& first =
        nodes_.try_emplace(variable->name, Placement{node.term, variable->span}).first->second;
    if (first.node == node.term) return;
    const Source& source = reporter_.source();
    reporter_.warn(
        {fmt::format("{} is placed in two different nodes, {} and {}",
                     reporter_.quote(variable->span), first.node.text(), node.term.text()),
         source.locate(variable->span), "only terms that are in both are likely to match",
         source.locate(first.span), "first placed here"});
  }

  const Schema& schema_;
  Reporter& reporter_;
  std::map<std::string, Placement> nodes_;
};

}  // namespace

void warnOfLooseTriples(const Cube& cube, Reporter& reporter) {
  warnOfLooseTriples(cube.classifier, cube.fact, reporter);
  for (const Measure& measure : cube.measures)
    warnOfLooseTriples(measure.pattern, cube.fact, reporter);
}

void warnOfMisplacedVariables(const Cube& cube, const Schema& schema, Reporter& reporter) {
  Placements ofClassifier(schema, reporter);
  ofClassifier.walkGroup(cube.classifier);
  for (const Measure& measure : cube.measures)
    ofClassifier.onlyOf(cube.fact).walkGroup(measure.pattern);
}

}  // namespace trivium::frontend::cube
