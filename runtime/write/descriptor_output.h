#pragma once

#include <exception>
#include <string>
#include <string_view>

namespace trivium::rt {

/// Nobody reads the output any more, as after `| head`. That is no failure to report.
class OutputClosed : public std::exception {
 public:
  const char* what() const noexcept override { return "the output was closed by its reader"; }
};

/// A WriterOptions::write for a file descriptor, which it does not own.
///
/// Throws OutputClosed for a closed pipe, provided that the process ignores SIGPIPE, and Error for
/// any other failure.
struct DescriptorOutput {
  int descriptor;
  /// As a message puts it: "standard output", or a path in backquotes.
  std::string name;

  void operator()(std::string_view text) const;
};

}  // namespace trivium::rt
