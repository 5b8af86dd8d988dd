#pragma once

// The SPARQL 1.1 Graph Store HTTP Protocol: whole graphs, with their stated triples only.

#include "tools/serve/exchange.h"
#include "trivium/database.h"

namespace trivium::serve {

inline constexpr std::string_view kGraphStorePath = "/data";

bool isOfGraphStore(const Request& request);
bool changesGraph(const Request& request);

/// `origin` is the server's own. Throws Refusal, and Error.
void answerGraphStore(Exchange& exchange, Database& database, const std::string& origin,
                      RunControl& control);

}  // namespace trivium::serve
