#pragma once

#include "frontend/datalog/flatten/loose.h"

namespace trivium::frontend::datalog {

/// Why a body has no order.
struct Ungrounded {
  LooseVariable variable;
  bool isInAggregate = false;
  bool waitsForItself = false;  ///< It would be grounded if others were, and they if it was.
};

/// Decides which literal binds each variable, and gives the rule its final form. `isHeadGiven`
/// asks only whether the rule is grounded where its head is, as that of an inline relation may be.
std::variant<Rule, Ungrounded> order(LooseRule loose, bool isHeadGiven = false);

}  // namespace trivium::frontend::datalog
