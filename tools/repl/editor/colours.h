#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "trivium/options.h"

namespace trivium::cli {

/// A style for each byte of what is typed, as Picture takes them.
std::vector<std::string_view> syntaxColours(std::string_view text,
                                            std::optional<Language> language);

}  // namespace trivium::cli
