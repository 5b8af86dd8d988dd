#pragma once

#include <filesystem>
#include <string>
#include <variant>

#include "frontend/common/reporter.h"

namespace trivium::frontend {

/// The text of a plain file, or why it cannot be read.
std::variant<Source, std::string> readSourceFile(const std::filesystem::path& path);

}  // namespace trivium::frontend
