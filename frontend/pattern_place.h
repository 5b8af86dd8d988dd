#pragma once

#include <set>
#include <string>

#include "trivium/source.h"
#include "trivium/term.h"

namespace trivium::frontend {

/// A part of a query's text, with the names by which it can be recognised in a plan. Rewrites keep
/// terms and the stems of variables, so no place has to travel through them.
struct PatternPlace {
  enum class Kind { Triple, Path, Values, Expression };

  Kind kind;
  Span span;
  /// Empty if any predicate will do.
  std::set<Term> predicates;
  /// A variable's name or a term's text.
  std::string subject, object;
  /// Likewise, all but those two and the predicates.
  std::set<std::string> words;
};

}  // namespace trivium::frontend
