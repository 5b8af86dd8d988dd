#pragma once

#include <string>
#include <string_view>

#include "support/function.h"

namespace trivium::rt {

/// For Md5, Sha1, Sha256, Sha384 and Sha512: the digest in lower-case hexadecimal digits.
std::string hexDigest(Function function, std::string_view bytes);

}  // namespace trivium::rt
