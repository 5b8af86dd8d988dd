#include "frontend/cube/navigation.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/cube/check.h"

namespace trivium::frontend::cube {
namespace {

using sparql::VariableList;

/// The variables through which a pattern depends on the rest of its group.
class UseCollector final : public sparql::Walker {
 public:
  void visitVariable(const Variable& variable) override { found.add(variable); }
  void walkQuery(const sparql::Query& query) override { found.add(resultVariables(query)); }

  VariableList found;
};

VariableList usedIn(const Group& pattern) {
  UseCollector collector;
  collector.walkGroup(pattern);
  return std::move(collector.found);
}

}  // namespace

void Navigation::add(const Variable& dimension, Group pattern) {
  requireNoDimension(dimension);
  columns_.push_back({levels_.size()});
  levels_.push_back({dimension, std::move(pattern)});
}

void Navigation::restrict(const Variable& dimension, std::vector<Term> allowed) {
  columnOf(dimension)->allowed = std::move(allowed);
}

void Navigation::drillOut(const Variable& dimension) {
  const auto column = columnOf(dimension);
  requireInScope(levels_[column->level].variable);
  const Group earlier = classifier();
  for (std::optional<size_t> level = column->level; level; level = levels_[*level].beneath) {
    levels_[*level].isRemoved = true;
  }
  columns_.erase(column);
  requireBindings(earlier, "DRILL OUT", dimension);
}

void Navigation::rollUp(const Variable& dimension, const Variable& parent, sparql::Element step) {
  const auto column = columnOf(dimension);
  requireInScope(levels_[column->level].variable);
  requireNoDimension(parent);
  VariableList used = usedIn(classifier());
  used.add(fact_);
  if (const Variable* earlier = used.find(parent.name)) {
    reporter_.fail(parent.span,
                   fmt::format("ROLL UP needs a new variable, but `?{}` is in use", parent.name),
                   "choose another name", {earlier->span, "used here"});
  }
  levels_.push_back({parent, {{std::move(step)}}, column->level});
  *column = {levels_.size() - 1};
}

void Navigation::drillDown(const Variable& dimension) {
  const auto column = columnOf(dimension);
  Level& level = levels_[column->level];
  if (!level.beneath) {
    reporter_.fail(
        dimension.span,
        fmt::format("no ROLL UP made `?{}`, so DRILL DOWN has none to undo", dimension.name),
        fmt::format("name the finer variable: `DRILL DOWN ?{} TO ?…`", dimension.name));
  }
  requireNoDimension({levels_[*level.beneath].variable.name, dimension.span});
  const Group earlier = classifier();
  level.isRemoved = true;
  *column = {*level.beneath};
  requireBindings(earlier, "DRILL DOWN", dimension);
}

void Navigation::drillDown(const Variable& dimension, const Variable& replacement) {
  const auto column = columnOf(dimension);
  requireInScope(levels_[column->level].variable);
  if (replacement.name != dimension.name) requireNoDimension(replacement);
  requireInScope(replacement);
  // A variable that was a dimension before has its own pattern again.
  const auto former = std::find_if(levels_.rbegin(), levels_.rend(), [&](const Level& level) {
    return !level.isRemoved && level.variable.name == replacement.name;
  });
  if (former != levels_.rend()) {
    *column = {static_cast<size_t>(levels_.rend() - former) - 1};
  } else {
    *column = {levels_.size()};
    levels_.push_back({replacement});
  }
}

void Navigation::finish(Cube& cube) const {
  requireInScope(fact_);
  cube.classifier = classifier();
  for (const auto& [level, allowed] : columns_) {
    requireInScope(levels_[level].variable);
    cube.dimensions.push_back({levels_[level].variable, allowed});
  }
}

Group Navigation::classifier() const {
  Group all = ofFacts_;
  for (const Level& level : levels_) {
    if (!level.isRemoved) std::ranges::copy(level.pattern.elements, back_inserter(all.elements));
  }
  return all;
}

std::vector<Navigation::Column>::iterator Navigation::columnOf(const Variable& dimension) {
  std::vector<std::string> names;
  for (auto column = columns_.begin(); column != columns_.end(); ++column) {
    const std::string& name = levels_[column->level].variable.name;
    if (name == dimension.name) return column;
    names.push_back(fmt::format("`?{}`", name));
  }
  reporter_.fail(dimension.span, fmt::format("`?{}` is not a dimension here", dimension.name),
                 names.empty() ? "the cube has none at this point"
                               : "at this point the cube has " + listOf(names, "and"));
}

void Navigation::requireNoDimension(const Variable& variable) const {
  for (const Column& column : columns_) {
    const Variable& existing = levels_[column.level].variable;
    if (existing.name == variable.name) failOnRepeatedColumn(reporter_, variable, existing);
  }
}

void Navigation::requireInScope(const Variable& variable) const {
  cube::requireInScope(reporter_, variable, classifier(), "the patterns of FACTS and BY");
}

void Navigation::requireBindings(const Group& earlier, std::string_view operation,
                                 const Variable& at) const {
  VariableList needed;
  for (const Column& column : columns_) needed.add(levels_[column.level].variable);
  for (const Level& level : levels_) {
    if (!level.isRemoved) needed.add(usedIn(level.pattern));
  }
  needed.add(fact_);
  const VariableList before = variablesInScope(earlier), after = variablesInScope(classifier());
  for (const Variable& variable : needed) {
    if (!before.contains(variable.name) || after.contains(variable.name)) continue;
    reporter_.fail(at.span,
                   fmt::format("{} `?{}` removes the only binding of `?{}`", operation, at.name,
                               variable.name),
                   "a pattern in FACTS stays; move it there", {variable.span, "still used here"});
  }
}

}  // namespace trivium::frontend::cube
