#pragma once

// Runs the editor that VISUAL or EDITOR names. Each function throws Error unless it succeeds.

#include <string>
#include <string_view>

namespace trivium::cli {

void editFile(const std::string& path);
/// The `ending` tells the editor which language it is.
std::string editText(std::string_view text, std::string_view ending);

}  // namespace trivium::cli
