#pragma once

// What flows down while a plan is chosen. What flows up are its choice::Traits.

#include "plan/decisions.h"

namespace trivium::plan {

/// Where rows are wanted. By default that is a pipeline of their own.
struct Site {
  /// How often, over the whole query.
  double calls = 1;
  /// No operator comes before them in their pipeline.
  bool opensPipeline = true;
  /// If not, a row may come any number of times, as long as it comes.
  bool duplicatesMatter = true;

  /// The site of what is evaluated for each row of `input`.
  Site after(const choice::Decision& input) const {
    return {input.rows, opensPipeline && input.traits.isFree, duplicatesMatter};
  }
  Site nested() const { return {calls, false, duplicatesMatter}; }
  Site asSet() const { return {calls, opensPipeline, false}; }
};

/// What the operator above wants of a plan's rows.
struct Request {
  Site site;
  /// Only rows that hold certain terms in these columns.
  ir::VarSet given;
  /// It would help if rows that agree on these columns came together.
  ir::VarSet together;
  /// No loop lies between here and the end of the pipeline.
  bool endsPipeline = false;
  /// A limit above may end the pipeline early.
  bool stopsEarly = false;
  /// At most so many rows at the front will be used.
  std::optional<uint64_t> firstRows;

  /// Whether the rows are wanted once, and all of them.
  bool standsAlone() const { return site.opensPipeline && given.empty(); }
};

}  // namespace trivium::plan
