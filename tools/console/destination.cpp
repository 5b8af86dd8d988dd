#include "tools/console/destination.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <utility>

#include "trivium/error.h"

namespace trivium::cli {

Destination::Destination(const std::optional<std::string>& path) : descriptor_(STDOUT_FILENO) {
  if (!path) return;
  name_ = fmt::format("`{}`", *path);
  struct stat existing{};
  const bool exists = stat(path->c_str(), &existing) == 0;
  if (exists && access(path->c_str(), W_OK) != 0) fail();
  // A device, a pipe or a name such as /dev/stdout cannot be replaced.
  if (exists && (!S_ISREG(existing.st_mode) || path->starts_with("/dev/"))) {
    descriptor_ = open(path->c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor_ < 0) fail();
    return;
  }
  descriptor_ = open(draft_.emplace(*path).path().c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                     exists ? existing.st_mode & 0777 : 0666);
  if (descriptor_ < 0) fail();
}

Destination::~Destination() {
  if (descriptor_ > STDERR_FILENO) close(descriptor_);
}

void Destination::write(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor_, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd waiting{descriptor_, POLLOUT, 0};
      poll(&waiting, 1, -1);
    } else if (errno == EPIPE) {
      throw PipeClosed();
    } else if (errno != EINTR) {
      fail();
    }
  }
}

void Destination::commit() {
  if (draft_ && (close(std::exchange(descriptor_, -1)) != 0 || !draft_->commit())) fail();
}

void Destination::fail() const {
  const int cause = errno;
  throw Error({.message = fmt::format("cannot write to {}: {}", name_, std::strerror(cause)),
               .help = cause == ENOENT ? "create its folder first" : ""});
}

}  // namespace trivium::cli
