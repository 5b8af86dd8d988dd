#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "support/draft_file.h"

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

 private:
  [[noreturn]] void fail() const;

  std::string name_ = "standard output";
  std::optional<DraftFile> draft_;
  int descriptor_;
};

}  // namespace trivium::cli
