#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace trivium::rt {

/// Gives the number of characters that XML 1.0 cannot hold, even as references. Each becomes
/// U+FFFD.
uint64_t appendXmlText(std::string& out, std::string_view text);
std::string describeXmlLosses(uint64_t count, std::string_view betterFormat);

}  // namespace trivium::rt
