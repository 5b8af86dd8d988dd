#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace trivium::cli {

/// What was entered, in this session and before. Sessions append to one file, so those that run
/// side by side lose nothing of each other.
class History {
 public:
  /// Reads the user's file.
  History();

  /// Oldest first.
  const std::vector<std::string>& entries() const { return entries_; }
  /// Warns once if the file cannot be written.
  void add(const std::string& entry);
  /// The latest entry before the place `before` that holds `text`, in any case.
  std::optional<size_t> find(std::string_view text, size_t before) const;

 private:
  std::filesystem::path file_;
  std::vector<std::string> entries_;
};

}  // namespace trivium::cli
