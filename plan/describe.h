#pragma once

#include "plan/program.h"
#include "plan/wording.h"

namespace trivium::plan {

/// A part of a program in words, and the parts within it.
struct Description {
  /// A word for programs, such as `pipeline` or `lookup`.
  std::string kind;
  std::string text;
  /// Over the whole query.
  std::optional<double> expectedRows;
  /// At most one of these is set.
  const Operator* op = nullptr;
  const Step* step = nullptr;
  /// The state that it writes to.
  std::vector<ResourceId> resources;
  std::vector<Description> parts;
};

/// The steps of the program, which must outlive the result.
std::vector<Description> describe(const Program& program, const Spelling& spell);

std::string nameOf(const Program& program, ResourceId id, const Spelling& spell);

}  // namespace trivium::plan
