#pragma once

#include "runtime/exec/interface.h"
#include "support/parameter.h"

namespace trivium {

/// The manifest for one run. Generated code finds all its terms there, so it serves any values.
rt::Manifest withArguments(rt::Manifest manifest, const Substitution& arguments);

}  // namespace trivium
