#include "codegen/object/system_linker.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <gnu/lib-names.h>
#include <link.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <vector>

#include "trivium/error.h"

namespace trivium::codegen {
namespace {

namespace fs = std::filesystem;

/// The fastest first.
constexpr std::array kLinkers = {"ld.lld", "ld.lld-19", "ld.mold", "ld.gold", "ld.bfd", "ld"};

[[noreturn]] void failTo(std::string_view what, int cause) {
  throw Error({.message = fmt::format("cannot {}: {}", what, std::strerror(cause))});
}

/// A file without a name in any folder, which child processes inherit.
class MemoryFile {
 public:
  MemoryFile() : descriptor_(memfd_create("trivium", 0)) {
    if (descriptor_ < 0) failTo("make a file for the linker", errno);
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  int descriptor() const { return descriptor_; }
  std::string path() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

 private:
  int descriptor_;
};

/// The file that holds this code: the shared library in lib/, or else the program in bin/.
fs::path ownFile() {
  Dl_info symbol;
  link_map* loaded = nullptr;
  dladdr1(static_cast<const void*>(kLinkers.data()), &symbol, reinterpret_cast<void**>(&loaded),
          RTLD_DL_LINKMAP);
  return loaded && *loaded->l_name != '\0' ? fs::absolute(loaded->l_name)
                                           : fs::read_symlink("/proc/self/exe");
}

std::string findRuntime() {
  const fs::path runtime =
      (ownFile().parent_path() / TRIVIUM_RUNTIME_FROM_PROGRAM).lexically_normal();
  if (access(runtime.c_str(), R_OK) == 0) return runtime;
  throw Error({.message = fmt::format("cannot read the runtime for executables, `{}`: {}",
                                      runtime.string(), std::strerror(errno)),
               .help = "install Trivium with `cmake --install`, rather than copying the program"});
}

std::string findLinker() {
  const char* path = std::getenv("PATH");
  for (const char* name : kLinkers) {
    std::istringstream folders(path ? path : "/usr/bin:/bin");
    for (std::string folder; std::getline(folders, folder, ':');) {
      const fs::path program = fs::path(folder) / name;
      if (!folder.empty() && access(program.c_str(), X_OK) == 0) return program;
    }
  }
  throw Error({.message = "making an executable needs a linker, such as `ld.lld` or `ld`, and the "
                          "PATH has none",
               .help = "install the package `lld` or `binutils`"});
}

/// Where a part of the C library is. This process has loaded it.
std::string pathOfLoaded(const char* name) {
  void* library = dlopen(name, RTLD_LAZY | RTLD_NOLOAD);
  link_map* loaded = nullptr;
  if (!library || dlinfo(library, RTLD_DI_LINKMAP, static_cast<void*>(&loaded)) != 0)
    throw std::runtime_error(fmt::format("`{}` is not loaded", name));
  return loaded->l_name;
}

/// Returns whether it succeeded.
bool run(std::vector<std::string> words, const MemoryFile& messages) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_adddup2(&actions, messages.descriptor(), stream);
  pid_t child = 0;
  const int cause = posix_spawn(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (cause != 0) failTo(fmt::format("run the linker `{}`", words.front()), cause);
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) failTo("wait for the linker", errno);
  }
  return status == 0;
}

/// The first lines, each after a space.
std::string gistOf(const MemoryFile& messages) {
  constexpr size_t kEnough = 300;
  std::ifstream lines(messages.path());
  std::string gist;
  for (std::string line; gist.size() < kEnough && std::getline(lines, line);) gist += " " + line;
  return gist.empty() ? " it gave no reason" : gist;
}

}  // namespace

SystemLinker::SystemLinker() : runtime_(findRuntime()), program_(findLinker()) {}

void SystemLinker::link(std::string_view archive, const std::string& output) const {
  const MemoryFile input, messages;
  if (!(std::ofstream(input.path(), std::ios::binary) << archive << std::flush))
    failTo("write the object file", errno);
  const std::string loader = pathOfLoaded(LD_SO);
  // The runtime comes last, as it ends the table of unwinding information. An absolute path cannot
  // be taken for a flag.
  if (run({program_, "-o", fs::absolute(output), "--strip-all", "--eh-frame-hdr", "-z", "relro",
           "-z", "noexecstack", "--dynamic-linker", loader, "--whole-archive", input.path(),
           "--no-whole-archive", runtime_, pathOfLoaded(LIBM_SO), pathOfLoaded(LIBC_SO), loader},
          messages))
    return;
  throw Error({.message = fmt::format("the linker `{}` failed:{}", program_, gistOf(messages))});
}

}  // namespace trivium::codegen
