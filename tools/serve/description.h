#pragma once

#include <string>

#include "trivium/options.h"

namespace trivium::serve {

/// The SPARQL 1.1 Service Description of the endpoint at `url`, in an RDF format.
void describeService(const std::string& url, bool allowsUpdate, const QueryOptions& options,
                     const WriteOptions& writing);

}  // namespace trivium::serve
