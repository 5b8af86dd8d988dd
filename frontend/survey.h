#pragma once

// What the texts that are made of SPARQL's patterns expect of the data. Each of these also checks
// the regular expressions that it passes.

#include "frontend/common/reading.h"
#include "frontend/cube/analysis.h"
#include "frontend/sparqal/procedure.h"

namespace trivium::frontend {

std::vector<Mention> mentionsOf(const sparql::RecursiveQuery& query, Reading& reading);
std::vector<Mention> mentionsOf(const sparql::Modify& modify, Reading& reading);
std::vector<Mention> mentionsOf(const sparqal::Procedure& procedure, Reading& reading);
std::vector<Mention> mentionsOf(const cube::Analysis& analysis, Reading& reading);

}  // namespace trivium::frontend
