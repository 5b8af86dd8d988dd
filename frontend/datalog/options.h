#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace trivium::frontend::datalog {

/// The content of the regular file at `path`, if it can be read.
std::optional<std::string> readFromDisk(const std::string& path);

struct Options {
  /// Searched after the folder of the including file.
  std::vector<std::string> includeFolders;
  /// Each holds definitions with spaces between them, such as `A=7 B`.
  std::vector<std::string> macros;
  /// Without this, only `.include`, `.once`, `__FILE__` and `__LINE__` work.
  bool preprocesses = true;
  /// Lets a head take values of any type of the right kind.
  bool isLegacy = false;
  /// The only way in which a program reaches other files.
  std::function<std::optional<std::string>(const std::string& path)> read = readFromDisk;
  /// The last piece is one fact, which is not stated but asked about.
  bool endsInFactToProve = false;
};

}  // namespace trivium::frontend::datalog
