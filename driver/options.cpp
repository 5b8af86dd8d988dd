#include "trivium/options.h"

#include "runtime/write/writer.h"
#include "support/text.h"

namespace trivium {

std::optional<std::string> formatOfFile(std::string_view path) {
  const std::string ending = endingOf(path);
  return rt::formatNamed(ending) ? std::optional(ending) : std::nullopt;
}

}  // namespace trivium
