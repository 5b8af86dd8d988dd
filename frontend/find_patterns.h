#pragma once

#include "frontend/pattern_place.h"
#include "frontend/sparqal/procedure.h"

namespace trivium::frontend {

/// In the order of `text`, from which the query was parsed.
std::vector<PatternPlace> patternsOf(const sparql::RecursiveQuery& query, std::string_view text);
std::vector<PatternPlace> patternsOf(const sparqal::Procedure& procedure, std::string_view text);

}  // namespace trivium::frontend
