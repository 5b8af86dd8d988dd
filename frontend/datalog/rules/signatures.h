#pragma once

#include "frontend/datalog/rules/unknowns.h"

namespace trivium::frontend::datalog {

/// The overloads of a functor.
struct Signature {
  Kinds result;
  /// Absent if there may be any number, and all have the type of the result.
  std::optional<std::vector<Kinds>> operands;
};

Signature signatureOf(Functor functor);

}  // namespace trivium::frontend::datalog
