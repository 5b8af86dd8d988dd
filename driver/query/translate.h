#pragma once

// From a query's text to the IR, in whatever language it is.

#include "frontend/frontend.h"
#include "trivium/options.h"

namespace trivium {

frontend::Options frontEndOptions(const QueryOptions& options, const Prefixes& ofData);
frontend::Lowered translate(const Source& source, const QueryOptions& options,
                            const Prefixes& ofData);
/// For an executable. The values of `options.parameters` are compiled in.
frontend::Lowered translateForLater(const Source& source, const QueryOptions& options,
                                    const frontend::Postponement& postponement);

frontend::LoweredUpdate translateUpdate(const Source& source, const QueryOptions& options,
                                        const Prefixes& ofData);

}  // namespace trivium
