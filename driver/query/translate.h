#pragma once

// From a query's text to the IR, in whatever language it is.

#include "frontend/frontend.h"
#include "runtime/store/dataset.h"
#include "trivium/options.h"

namespace trivium {

frontend::Options frontEndOptions(const QueryOptions& options, const Prefixes& ofData);
/// It refers to `data`.
frontend::KeptLookUp keptRelationsOf(const rt::Dataset& data);

frontend::Lowered translate(const Source& source, const QueryOptions& options,
                            const Prefixes& ofData, const frontend::KeptLookUp& kept = {});
/// For an executable. The values of `options.parameters` are compiled in.
frontend::Lowered translateForLater(const Source& source, const QueryOptions& options,
                                    const frontend::Postponement& postponement,
                                    const rt::Dataset& sample);

frontend::LoweredUpdate translateUpdate(const Source& source, const QueryOptions& options,
                                        const rt::Dataset& data);

/// Under another entailment, the rules that the data keeps run with the query.
QueryOptions withKeptRules(QueryOptions options, const rt::Dataset& data);
/// Reads a query in any language, and sets the entailment that it asks for. `asked` gains the
/// relations that it has looked for in the data.
frontend::Lowered translateFor(const rt::Dataset& data, const Source& source, QueryOptions& options,
                               std::map<std::string, frontend::Kept>* asked = nullptr);

}  // namespace trivium
