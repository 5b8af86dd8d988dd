#pragma once

#include <optional>

#include "support/diagnostic.h"

namespace trivium::cli {

/// In columns, if the file descriptor is a terminal.
std::optional<size_t> terminalWidth(int descriptor);
bool takesColour(int descriptor);
/// On standard error.
void report(const Diagnostic& diagnostic);

}  // namespace trivium::cli
