#pragma once

#include "driver/update/solutions.h"
#include "frontend/update.h"
#include "runtime/store/changes.h"

namespace trivium {

/// The quads that the templates make of the solutions. One that has an unbound variable, or that
/// RDF does not allow, is left out. Terms to be inserted join `dictionary`.
rt::Changes instantiate(const frontend::Modification& modification, const Solutions& solutions,
                        rt::Dictionary& dictionary);

}  // namespace trivium
