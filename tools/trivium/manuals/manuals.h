#pragma once

// What shells and `man` know of a program that has commands.

#include <string>

#include "tools/console/usage.h"

namespace trivium::cli {

std::string bashCompletion(const Usage& program);
std::string zshCompletion(const Usage& program);
/// In roff, with the `man` macros.
std::string manualPage(const Usage& program);

}  // namespace trivium::cli
