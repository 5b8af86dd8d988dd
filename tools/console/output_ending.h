#pragma once

#include <optional>
#include <string>

#include "trivium/error.h"

namespace trivium::cli {

enum class Written { Result, Dump };

/// If the ending of an output file promises what the file will not hold. `format` is the one that
/// was asked for, if any.
std::optional<Diagnostic> endingWarning(const std::string& path, const std::string& format,
                                        Written written);

}  // namespace trivium::cli
