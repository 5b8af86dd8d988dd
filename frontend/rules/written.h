#pragma once

// Rules with what a proof shows of them.

#include "frontend/frontend.h"
#include "ir/rules/strata.h"

namespace trivium::frontend::rules {

struct WrittenRule {
  struct Match {
    ir::rules::Pattern pattern;
    bool isGround;
  };

  /// A FILTER, a SET, a NOT or a GROUP.
  struct Test {
    struct Piece {
      std::string text;
      /// Empty unless the text is a variable.
      ir::Var variable;
    };

    bool isNegation, isGrouping;
    /// Its text, on one line.
    std::vector<Piece> pieces;
  };

  /// Absent for the triples of DATA.
  std::optional<Location> location;
  std::vector<std::variant<Match, Test>> parts;
  /// If it only matches and tests one graph: its solutions, as tests on top of a single join.
  std::optional<ir::Plan> plainBody;
};

struct WrittenRules {
  ir::rules::RuleSet set;
  /// One for each of the set's.
  std::vector<WrittenRule> rules;
  /// Of several for one name, the first.
  Prefixes prefixes;
  std::vector<Diagnostic> warnings;
};

/// The rules that the options name.
WrittenRules readWritten(const Options& options);

}  // namespace trivium::frontend::rules
