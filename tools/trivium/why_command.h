#pragma once

#include "tools/console/arguments.h"

namespace trivium::cli {

/// Prints a proof. Throws an Error if the fact does not hold.
void runWhy(const Arguments& arguments);

}  // namespace trivium::cli
