#pragma once

#include "runtime/read/json_ld/context.h"

namespace trivium::rt::json_ld {

/// Enters the terms of the object `local` in `context`, by section 4.2.
void defineTerms(Context& context, const Json& local, const std::string& origin,
                 bool overridesProtected, ContextProcessor& processor);

}  // namespace trivium::rt::json_ld
