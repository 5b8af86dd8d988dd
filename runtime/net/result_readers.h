#pragma once

#include <map>
#include <string>
#include <vector>

#include "trivium/term.h"

namespace trivium::rt {

/// By variable. A blank node has the label that the endpoint gave it, whatever that holds.
using Solution = std::map<std::string, Term>;

/// Reads SPARQL results in JSON or XML, whichever the text is. Throws Error.
std::vector<Solution> readSolutions(std::string_view text);

}  // namespace trivium::rt
