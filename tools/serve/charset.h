#pragma once

#include <string>

namespace trivium::serve {

/// Text that a request has labelled with `charset`, which is in lower case, or empty for UTF-8.
/// Throws Refusal if it does not fit, or if the charset does not extend ASCII.
std::string asUtf8(std::string text, const std::string& charset);

}  // namespace trivium::serve
