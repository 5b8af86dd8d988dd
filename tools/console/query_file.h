#pragma once

#include "trivium/source.h"

namespace trivium::cli {

/// `-` is standard input. The text comes back as UTF-8, also from a file in UTF-16. Throws Error.
Source readQueryFile(const std::string& path);
Source readRuleFile(const std::string& path);

}  // namespace trivium::cli
