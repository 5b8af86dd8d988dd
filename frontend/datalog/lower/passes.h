#pragma once

// Recursion that is not monotone, as a Loop. A pass is one semi-naive round, after which rows are
// refused by choice and deleted by subsumption.

#include <optional>
#include <string>
#include <vector>

#include "frontend/datalog/checked.h"
#include "ir/algebra.h"

namespace trivium::frontend::datalog {

/// Of rows that agree in `key`, only those with the least or the greatest value in `column` stay.
struct Preference {
  std::vector<size_t> key;
  size_t column;
  bool prefersLess = true;
  bool isOfIntegers = false;
};

/// A member, and what keeps it from growing freely. All plans have the member's columns.
struct RestrictedMember {
  ir::Member member;
  std::vector<std::vector<size_t>> choiceKeys;
  /// Rows that it starts with, whatever their keys. They do not repeat.
  std::optional<ir::Plan> exempt;
  /// The rows to delete. It reads members.
  std::optional<ir::Plan> dominated;
  /// If that is all that `dominated` says.
  std::optional<Preference> preference;
  std::optional<size_t> sizeLimit;
};

/// `body` reads the outcome, under the members' names.
ir::Plan inPasses(const std::string& label, const std::vector<RestrictedMember>& members,
                  const ir::Plan& body);

}  // namespace trivium::frontend::datalog
