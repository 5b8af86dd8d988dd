#pragma once

#include <optional>

#include "trivium/error.h"

namespace trivium::cli {

/// In columns, if the file descriptor is a terminal.
std::optional<size_t> terminalWidth(int descriptor);
bool takesColour(int descriptor);
/// Overwrites the cursor's line on standard error, which is a terminal of this width.
void drawLastLine(std::string_view line, size_t width);
/// If something is drawn there. A signal handler may call this.
void eraseLastLine();

/// For the rest of the process.
void silenceWarnings();
bool isSilenced(const Diagnostic& diagnostic);
/// On standard error, unless it is silenced.
void report(const Diagnostic& diagnostic);

}  // namespace trivium::cli
