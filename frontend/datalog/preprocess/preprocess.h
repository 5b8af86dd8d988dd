#pragma once

#include "frontend/datalog/options.h"
#include "frontend/datalog/preprocess/listing.h"

namespace trivium::frontend::datalog {

/// Appends `pieces` to `listing`, with their files included, their macros expanded and their
/// comments dropped. Returns the warnings.
std::vector<Diagnostic> preprocess(const std::vector<Source>& pieces, const Options& options,
                                   Listing& listing);

}  // namespace trivium::frontend::datalog
