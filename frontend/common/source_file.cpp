#include "frontend/common/source_file.h"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>

namespace trivium::frontend {

std::variant<Source, std::string> readSourceFile(const std::filesystem::path& path) {
  if (std::error_code failure; !std::filesystem::is_regular_file(path, failure))
    return failure ? failure.message() : "not a plain file";
  const std::ifstream file(path, std::ios::binary);
  if (!file) return std::string(std::strerror(errno));
  std::ostringstream text;
  text << file.rdbuf();
  return Source{path.string(), std::move(text).str()};
}

}  // namespace trivium::frontend
