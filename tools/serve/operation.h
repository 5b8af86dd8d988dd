#pragma once

// What a request asks for, by the SPARQL 1.1 Protocol.

#include "tools/serve/connection.h"
#include "trivium/options.h"

namespace trivium::serve {

struct Operation {
  bool isUpdate = false;
  Source source;
  QueryOptions options;
  /// The format, if the result is to be saved as a file.
  std::optional<std::string> download;
};

/// Nothing for a GET without a query. Throws Refusal.
std::optional<Operation> operationIn(const Request& request, QueryOptions defaults);

}  // namespace trivium::serve
