// Preloaded into trivium, this prints each call that touches a store's files or a temporary one,
// and disturbs the one with the number in FAULT_AT. FAULT says how: `kill` or `stop` the process,
// or `fail` the call. With `no-folder-sync`, every sync of a folder fails as on a file system that
// has none.

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

std::string pathOf(int descriptor) {
  return std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor));
}

/// In a coverage build, each process creates its profile and the folders above it.
bool isForProfile(std::string_view path) {
  const char* profile = std::getenv("LLVM_PROFILE_FILE");
  return profile != nullptr &&
         (path.ends_with(".profraw") || std::string_view(profile).starts_with(path));
}

/// False if the call is to fail.
bool proceeds(const char* verb, const std::string& path) {
  if (isForProfile(path)) return true;
  static std::atomic<long> calls = 0;
  std::fprintf(stderr, "call: %s %s\n", verb, std::filesystem::path(path).filename().c_str());
  const char* fault = std::getenv("FAULT");
  const char* at = std::getenv("FAULT_AT");
  if (fault == nullptr || at == nullptr || ++calls != std::atol(at)) return true;
  if (std::string_view(fault) == "fail") {
    errno = ENOSPC;
    return false;
  }
  std::raise(std::string_view(fault) == "kill" ? SIGKILL : SIGSTOP);
  return true;
}

template <class Function>
Function* original(Function* /*ours*/, const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

extern "C" {

int open(const char* path, int flags, ...) {
  const bool creates = (flags & O_CREAT) != 0;
  va_list rest;
  va_start(rest, flags);
  const mode_t mode = creates || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  const bool counts = creates || std::string_view(path).ends_with(".segment");
  if (counts && !proceeds(creates ? "create" : "open", path)) return -1;
  return original(open, "open")(path, flags, mode);
}

ssize_t pwrite(int descriptor, const void* bytes, size_t count, off_t offset) {
  if (!proceeds("write", pathOf(descriptor))) return -1;
  // A write may always be short. These are, so that a fault can come in the middle of one.
  constexpr size_t kMostBytes = 3000;
  return original(pwrite, "pwrite")(descriptor, bytes, std::min(count, kMostBytes), offset);
}

int posix_fallocate(int descriptor, off_t offset, off_t bytes) {
  if (!proceeds("reserve", pathOf(descriptor))) return ENOSPC;
  return original(posix_fallocate, "posix_fallocate")(descriptor, offset, bytes);
}

int fsync(int descriptor) {
  const char* fault = std::getenv("FAULT");
  if (fault != nullptr && std::string_view(fault) == "no-folder-sync" &&
      std::filesystem::is_directory(pathOf(descriptor))) {
    errno = EINVAL;
    return -1;
  }
  // No test cuts the power, so none needs to wait for the disk.
  return proceeds("sync", pathOf(descriptor)) ? 0 : -1;
}

int rename(const char* from, const char* to) noexcept {
  return proceeds("rename", to) ? original(rename, "rename")(from, to) : -1;
}

int unlink(const char* path) noexcept {
  return proceeds("unlink", path) ? original(unlink, "unlink")(path) : -1;
}

int mkdir(const char* path, mode_t mode) noexcept {
  return proceeds("mkdir", path) ? original(mkdir, "mkdir")(path, mode) : -1;
}
}
