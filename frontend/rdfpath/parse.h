#pragma once

#include "frontend/common/names.h"
#include "frontend/rdfpath/query.h"

namespace trivium::frontend::rdfpath {

/// Reads and checks the reporter's source, or a `part` of it, and enters its declarations in
/// `names`.
Query parse(const Reporter& reporter, Names& names, std::optional<Span> part = std::nullopt);

}  // namespace trivium::frontend::rdfpath
