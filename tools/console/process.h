#pragma once

// How `trivium` and executables start and end.

#include <functional>

#include "trivium/error.h"

namespace trivium::cli {

/// Sets up streams, signals and memory. Returns the exit status of `work`, or of what it throws.
int runProcess(const std::function<int()>& work);

/// For a Watchdog. Nothing that a command writes is in place before it is whole, so the process can
/// end anywhere.
[[noreturn]] void endAtOnce(const Error& error);

}  // namespace trivium::cli
