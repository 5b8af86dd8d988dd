#pragma once

#include "frontend/cube/analysis.h"

namespace trivium::frontend::cube {

/// The dimensions and the classifier of a cube, as its operations change them. Each operation
/// fails if it does not apply.
class Navigation {
 public:
  Navigation(Variable fact, Group pattern, const Reporter& reporter)
      : fact_(std::move(fact)), ofFacts_(std::move(pattern)), reporter_(reporter) {}

  /// For BY and DRILL IN.
  void add(const Variable& dimension, Group pattern);
  void restrict(const Variable& dimension, std::vector<Term> allowed);
  void drillOut(const Variable& dimension);
  /// `step` leads from the dimension to its parent.
  void rollUp(const Variable& dimension, const Variable& parent, sparql::Element step);
  void drillDown(const Variable& dimension);
  void drillDown(const Variable& dimension, const Variable& replacement);

  /// Fills in the classifier and the dimensions.
  void finish(Cube& cube) const;

 private:
  /// A variable that is or was a dimension.
  struct Level {
    Variable variable;
    Group pattern;
    std::optional<size_t> beneath;  ///< The level that ROLL UP made it from.
    bool isRemoved = false;
  };
  struct Column {
    size_t level;
    std::vector<Term> allowed;
  };

  Group classifier() const;
  std::vector<Column>::iterator columnOf(const Variable& dimension);
  void requireNoDimension(const Variable& variable) const;
  void requireInScope(const Variable& variable) const;
  /// Fails if what remains uses a variable that only the `earlier` classifier binds.
  void requireBindings(const Group& earlier, std::string_view operation, const Variable& at) const;

  Variable fact_;
  Group ofFacts_;
  std::vector<Level> levels_;
  std::vector<Column> columns_;
  const Reporter& reporter_;
};

}  // namespace trivium::frontend::cube
