#pragma once

// A SPARQL Update as the operations that it comes down to.

#include <array>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "frontend/mention.h"
#include "ir/algebra.h"
#include "trivium/error.h"
#include "trivium/term.h"

namespace trivium::frontend {

/// The value of one of the outputs of WHERE.
struct OutputNumber {
  size_t number;
};
/// A blank node that is new for each solution.
struct BlankNumber {
  size_t number;
};
struct TripleTemplate;
using TemplateTerm =
    std::variant<Term, OutputNumber, BlankNumber, std::shared_ptr<const TripleTemplate>>;

/// A triple term that is not constant.
struct TripleTemplate {
  std::array<TemplateTerm, 3> parts;
};

struct QuadTemplate {
  std::array<TemplateTerm, 3> triple;
  std::optional<TemplateTerm> graph;  ///< Absent for the default graph.
};

/// Any form of DELETE and INSERT.
struct Modification {
  /// If absent, there is one solution, which binds nothing.
  std::optional<ir::Query> where;
  std::vector<QuadTemplate> deleted, inserted;
  size_t blanks = 0;
  std::vector<Mention> mentions;  ///< Those of WHERE.
};

/// An operation on whole graphs.
struct GraphCommand {
  enum class Verb { Load, Clear, Drop, Create, Add, Move, Copy };
  enum class Reach { One, Named, All };

  Verb verb;
  bool isSilent = false;
  Reach reach = Reach::One;
  /// Absent stands for the default graph. The source of LOAD is a document.
  std::optional<Term> source, target;
  Span span;  ///< Of the first graph or document that it names.
};

struct LoweredUpdate {
  std::vector<std::variant<Modification, GraphCommand>> operations;
  Source source;  ///< What the spans refer to.
  std::vector<Diagnostic> warnings;
};

}  // namespace trivium::frontend
