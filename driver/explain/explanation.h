#pragma once

// What `explain` has to say, apart from its format.

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "trivium/error.h"

namespace trivium::explain {

struct Chart {
  enum class Axis {
    /// Value 0 is the rows of the seed, and each further one those of a round.
    Rounds,
    /// Value n counts the searches whose number of rows has n binary digits.
    Sizes,
  };
  Axis axis;
  std::string title;
  std::vector<uint64_t> values;
};

/// A line of an outline, and those below it.
struct Item {
  std::string kind;
  std::string text;
  std::optional<double> expectedRows;

  // The rest is measured.
  std::optional<uint64_t> rows;
  std::optional<double> seconds;
  std::optional<uint64_t> bytes;
  std::optional<uint64_t> runs;
  std::optional<unsigned> threads;
  std::string tier;
  std::map<std::string, uint64_t> events;
  std::vector<Chart> charts;
  /// What the findings say of it, in a few words each.
  std::vector<std::string> marks;

  std::vector<Item> children;
};

/// What one run of a pass changed.
struct Rewrite {
  std::string pass;
  /// All lines of the IR before and after, each starting with `-`, `+` or a space.
  std::vector<std::string> lines;
};

/// A reason why a run was slow.
struct Finding {
  /// `time`, `product` or `estimate`.
  std::string kind;
  Diagnostic diagnostic;
};

/// What a pipeline did for some parts of the user's text.
struct Work {
  /// See ir::Origin.
  std::set<uint32_t> origins;
  double seconds = 0;
  /// Those that it wrote, unless they were only a step within the work for these origins.
  uint64_t rows = 0;
  /// It holds a search, or reads a relation that grows.
  bool recurses = false;
};

struct Totals {
  uint64_t rows;
  double parseSeconds, planSeconds, compileSeconds, runSeconds;
  /// Of running, during which only one thread had work. Absent if there is no other.
  std::optional<double> serialSeconds;
};

struct Entailment {
  std::string technique, reason;
  std::string regime = "RDFS";

  std::string inWords() const { return regime + " entailment by " + technique + ": " + reason; }
};

struct Explanation {
  std::string stage;
  /// A listing has it as a comment already.
  std::optional<Entailment> entailment;
  std::optional<std::vector<Rewrite>> rewrites;
  /// Of the stages that have a text form of their own.
  std::optional<std::string> listing;
  /// Of the stages that are trees.
  std::vector<Item> outline;
  /// What the user could do about the plan.
  std::vector<std::string> advice;
  std::vector<Finding> findings;
  std::vector<Work> work;
  std::optional<Totals> totals;
  /// The limit or the interrupt that ended the analysis. Its figures are then partial.
  std::optional<Error> stop;
};

std::string asText(const Explanation& explanation, bool colour);
std::string asJson(const Explanation& explanation);
/// For Graphviz.
std::string asDot(const Explanation& explanation);

}  // namespace trivium::explain
