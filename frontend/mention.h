#pragma once

#include <optional>

#include "trivium/source.h"
#include "trivium/term.h"

namespace trivium::frontend {

/// Something that the user's own words expect of the data, so that its lack is likely a slip. What
/// a lowering or a rewrite adds is never one.
struct Mention {
  enum class Role {
    Predicate,
    Class,
    Node,
    Graph,
    // What the query makes itself, so that another mention may be a misspelling of it.
    MadeTerm,
    MadeGraph,
    /// A string: a name that stands for the whole default graph only because nothing assigns it.
    InputName,

    // Where triples are read. These have no term.
    DefaultGraph,
    /// The default graph that FROM NAMED without FROM leaves empty.
    NoGraph,
    OtherGraphs
  };

  Role role;
  std::optional<Term> term;
  /// Empty if it is not in the query's own text.
  Span span;
};

}  // namespace trivium::frontend
