#pragma once

#include <string>
#include <string_view>

namespace trivium::codegen {

/// Joins an archive of object files to the prebuilt runtime, with a linker from the PATH. The
/// runtime brings its own start files and libraries, so neither a compiler nor any development
/// package is needed.
class SystemLinker {
 public:
  /// Throws Error if the runtime or the linker is missing.
  SystemLinker();

  /// Throws Error, with what the linker said.
  void link(std::string_view archive, const std::string& output) const;

 private:
  std::string runtime_;
  std::string program_;
};

}  // namespace trivium::codegen
