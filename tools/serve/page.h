#pragma once

// What the query page gets from the server, beside results.

#include "tools/serve/exchange.h"
#include "trivium/database.h"

namespace trivium::serve {

/// Throws Refusal if the page has no such file.
void sendAsset(Exchange& exchange);
/// The language of a text, and its mistakes.
std::string diagnosticsAsJson(const Source& source, const QueryOptions& options);
/// What the data holds, the words of the languages, and what the server adds to each query.
std::string overviewAsJson(Database& database, const Prefixes& prefixes,
                           const QueryOptions& defaults);

}  // namespace trivium::serve
