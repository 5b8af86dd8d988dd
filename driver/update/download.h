#pragma once

#include "trivium/options.h"
#include "trivium/run_control.h"

namespace trivium {

/// Makes the RDF document at `iri` the content of `source`, and returns its base. Throws Error.
std::string download(const std::string& iri, const NetworkOptions& network,
                     const RunControl& control, DataSource& source);

}  // namespace trivium
