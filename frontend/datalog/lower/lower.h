#pragma once

// From a checked program to the IR.
//
// Every value is a term. A `number` or an `unsigned` is the integer that it means, and a `float` is
// the `number` with the same bits. A symbol is a string. A record is a tuple of its fields, or 0
// for `nil`, and a value of an ADT is a tuple of its branch's position and its fields.

#include <vector>

#include "frontend/datalog/checked.h"
#include "ir/program/program.h"

namespace trivium::frontend::datalog {

/// Where an input of the IR's program gets its rows.
struct Feed {
  ir::RelationName name;
  RelationId relation;
  bool takesFacts, takesFiles;
};

struct LoweredProgram {
  ir::Program program;
  /// By name, so that the order of the rules does not decide which bad file is reported.
  std::vector<Feed> feeds;
  /// By the number that a call of Function::Ensure names.
  std::vector<Place> places;
};

LoweredProgram lower(const Program& program);

/// The name of its finished rows in the IR.
inline ir::RelationName nameInIr(const Relation& relation) {
  // The IR's text would take it for a column.
  return relation.name.starts_with('?') ? "@" + relation.name : relation.name;
}

/// Of the reads of the rule with this position in Program::rules.
inline ir::Origin originOf(size_t rule) { return static_cast<ir::Origin>(rule + 1); }

/// The integer that stands for a `number`, an `unsigned` or a `float`.
inline int64_t integerFor(Bits bits, TypeId type) {
  return type == kUnsigned ? int64_t{bits.value} : int64_t{static_cast<int32_t>(bits.value)};
}

inline constexpr int64_t kNil = 0;

}  // namespace trivium::frontend::datalog
