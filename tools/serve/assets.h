#pragma once

#include <optional>
#include <string_view>

namespace trivium::serve {

/// A file of the query page. The build puts them into the program.
std::optional<std::string_view> assetNamed(std::string_view name);

}  // namespace trivium::serve
