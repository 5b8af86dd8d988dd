#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace trivium::rt {

/// Throws an Error that says "cannot `action` `path`", and why by errno.
[[noreturn]] void failOnFile(std::string_view action, const std::string& path);

/// An open file or folder of a store. Every failure throws Error.
class File {
 public:
  /// For reading. Nothing if there is no such file.
  static std::optional<File> open(const std::string& path);
  /// For writing. Empties a file that exists.
  static File create(const std::string& path);

  File(File&& other) noexcept
      : descriptor_(std::exchange(other.descriptor_, -1)), path_(std::move(other.path_)) {}
  ~File();

  int descriptor() const { return descriptor_; }
  std::string readAll() const;
  /// Threads may write at once.
  void writeAt(uint64_t offset, std::string_view bytes) const;
  /// Returns once all that was written is on the disk.
  void sync() const;
  /// The same for the names in a folder, if its file system can do that.
  void syncNames() const;

 private:
  File(int descriptor, std::string path) : descriptor_(descriptor), path_(std::move(path)) {}

  int descriptor_;
  std::string path_;
};

inline std::string pathIn(const std::string& folder, std::string_view name) {
  return std::string(folder).append(folder.ends_with('/') ? "" : "/").append(name);
}

}  // namespace trivium::rt
