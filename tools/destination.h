#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace trivium::cli {

/// Thrown when the reader of a pipe has gone, which is no error.
struct PipeClosed {};

/// Standard output, or a file. An existing file keeps its content until `commit`, so a query that
/// fails or is interrupted loses nothing.
class Destination {
 public:
  explicit Destination(const std::optional<std::string>& path);
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;
  ~Destination();

  int descriptor() const { return descriptor_; }
  void write(std::string_view text) const;
  void commit();

  /// Removes the unfinished file, if there is one. A signal handler may call this.
  static void abandon();

 private:
  [[noreturn]] void fail() const;

  std::string name_ = "standard output";
  std::string target_;
  std::string draft_;
  int descriptor_;
};

}  // namespace trivium::cli
