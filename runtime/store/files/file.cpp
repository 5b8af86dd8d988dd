#include "runtime/store/files/file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "support/text.h"
#include "trivium/error.h"

namespace trivium::rt {

void failOnFile(std::string_view action, const std::string& path) {
  const int cause = errno;
  throw Error(
      {.message = fmt::format("cannot {} `{}`: {}", action, path,
                              asciiLower(std::generic_category().message(cause))),
       .help = cause == EACCES ? "check the permissions of the store and its folders" : ""});
}

std::optional<File> File::open(const std::string& path) {
  // Without O_NONBLOCK, a path that names a pipe would wait for a writer.
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor >= 0) return File(descriptor, path);
  if (errno != ENOENT && errno != ENOTDIR) failOnFile("open", path);
  return std::nullopt;
}

File File::create(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0) failOnFile("create", path);
  return {descriptor, path};
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::string File::readAll() const {
  std::string bytes;
  std::array<char, 4096> buffer{};
  while (const ssize_t count = read(descriptor_, buffer.data(), buffer.size())) {
    if (count < 0 && errno != EINTR) failOnFile("read", path_);
    if (count > 0) bytes.append(buffer.data(), count);
  }
  return bytes;
}

void File::writeAt(uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) failOnFile("write", path_);
    bytes.remove_prefix(count);
    offset += count;
  }
}

void File::sync() const {
  if (fsync(descriptor_) != 0) failOnFile("sync", path_);
}

void File::syncNames() const {
  if (fsync(descriptor_) != 0 && errno != EINVAL) failOnFile("sync", path_);
}

}  // namespace trivium::rt
