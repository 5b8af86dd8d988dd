#pragma once

#include <filesystem>
#include <string>

#include "trivium/source.h"

namespace trivium {

/// Throws unless an executable of `source` may take the place of what is at `path`.
void requireReplaceable(const std::filesystem::path& path, const Source& source);
/// Links an archive of object files. What is at `path` is replaced only by a whole executable.
void writeExecutable(std::string_view object, const std::string& path);

}  // namespace trivium
