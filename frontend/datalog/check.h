#pragma once

// The front end for Soufflé's dialect of Datalog. Its stages are the folders beside this file:
// preprocess/, syntax/, declare/, rules/ and flatten/.

#include "frontend/datalog/checked.h"
#include "frontend/datalog/options.h"

namespace trivium::frontend::datalog {

/// Reads `pieces` in order as one program, so that a session can add to what it has. A piece's name
/// is the path that its includes are relative to. Throws an Error at the first mistake.
Program check(const std::vector<Source>& pieces, const Options& options = {});

/// The same, with one output in place of the program's own: the relation `answer?`. The question is
/// the body of its rule, and its columns are the variables outside aggregates.
Program checkQuestion(std::vector<Source> pieces, const Source& question, const Options& options);

}  // namespace trivium::frontend::datalog
