#include "runtime/write/descriptor_output.h"

#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "support/diagnostic.h"
#include "support/text.h"

namespace trivium::rt {

void DescriptorOutput::operator()(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t count = ::write(descriptor, text.data(), text.size());
    const int code = errno;
    if (count >= 0) {
      text.remove_prefix(count);
    } else if (code == EAGAIN) {
      // Another process that shares the descriptor may have made it non-blocking.
      pollfd waiting{.fd = descriptor, .events = POLLOUT};
      ::poll(&waiting, 1, -1);
    } else if (code == EPIPE || code == ECONNRESET) {
      throw OutputClosed();
    } else if (code != EINTR) {
      throw Error({.message = fmt::format("cannot write to {}: {}", name,
                                          asciiLower(std::generic_category().message(code))),
                   .help = code == ENOSPC ? "free some space, or write to another disk" : ""});
    }
  }
}

}  // namespace trivium::rt
