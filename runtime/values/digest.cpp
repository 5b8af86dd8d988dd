#include "runtime/values/digest.h"

#include <md5.h>
#include <sha1.h>
#include <sha2.h>

#include <array>

namespace trivium::rt {

std::string hexDigest(Function function, std::string_view bytes) {
  const auto* data = reinterpret_cast<const uint8_t*>(bytes.data());
  std::array<char, SHA512_DIGEST_STRING_LENGTH> digits{};
  switch (function) {
    case Function::Md5: return MD5Data(data, bytes.size(), digits.data());
    case Function::Sha1: return SHA1Data(data, bytes.size(), digits.data());
    case Function::Sha256: return SHA256Data(data, bytes.size(), digits.data());
    case Function::Sha384: return SHA384Data(data, bytes.size(), digits.data());
    default: return SHA512Data(data, bytes.size(), digits.data());
  }
}

}  // namespace trivium::rt
