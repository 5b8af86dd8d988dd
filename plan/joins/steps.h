#pragma once

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// Puts a choice::Join together, and knows its row after each step.
class JoinSteps {
 public:
  JoinSteps(Chooser& chooser, choice::Join::Method method, const ir::VarSet& start, Site site);

  const ir::Schema& row() const { return traits_.columns; }

  void add(choice::JoinStep step);
  void loopOver(Decision input);
  /// Extends the row by each compatible row of `input`, which gets the terms that the row has.
  /// The `wishes` are a request without a site and given columns.
  void loopOver(const ir::Plan& input, const Request& wishes);

  Decision finish(const Request& request) &&;

  /// Of the next step.
  Site site;

 private:
  Chooser& chooser_;
  choice::Join join_;
  choice::Traits traits_;
};

/// The rows of `plan` that are compatible with the terms in the `known` columns.
Decision chooseCompatible(Chooser& chooser, const ir::Plan& plan, ir::VarSet known, Site site);

}  // namespace trivium::plan
