#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "trivium/table.h"

namespace trivium::serve {

struct MediaType {
  std::string_view name;
  /// As WriteOptions names it, which is also the ending of its files.
  std::string_view format;
  bool isRdf = false;

  std::string header() const;
};

/// The one that an Accept header likes best, of those that can hold such a result.
std::optional<MediaType> negotiate(std::string_view accept, ResultForm form);
std::optional<MediaType> mediaTypeOf(std::string_view format);

/// In lower case, without spaces around it and without parameters.
std::string essenceOf(std::string_view mediaType);
/// In lower case. Empty if it is missing.
std::string parameterOf(std::string_view mediaType, std::string_view name);

}  // namespace trivium::serve
