#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace llvm {
class MemoryBuffer;
}  // namespace llvm

namespace trivium::codegen {

/// Loads object code into this process through ORC, and links it with the runtime. The code lasts
/// as long as the linker. It sees no other symbol of the process, not even the C library's.
class Linker {
 public:
  Linker();
  ~Linker();

  /// The objects may call each other. Returns the addresses of `functions`.
  std::vector<void*> load(std::vector<std::unique_ptr<llvm::MemoryBuffer>> objects,
                          std::span<const std::string> functions);

 private:
  struct Session;
  std::unique_ptr<Session> session_;
};

}  // namespace trivium::codegen
