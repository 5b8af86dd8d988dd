#pragma once

// The words by which the command line, the REPL, the server and Python offer the options.

#include <string>
#include <utility>
#include <vector>

#include "trivium/options.h"

namespace trivium {

template <class Choice>
using Names = std::vector<std::pair<std::string, Choice>>;

Names<Language> languageNames();
Names<Entailment> entailmentNames();
/// In the order of the enumerators.
Names<Stage> stageNames();
Names<ExplainFormat> explainFormatNames();
/// For `WriteOptions::format`.
std::vector<std::string> resultFormatNames();

}  // namespace trivium
