#pragma once

#include <atomic>
#include <string>

namespace trivium {

/// The name under which a file is written until it is whole, so that a failure loses nothing.
class DraftFile {
 public:
  /// Creates nothing. If `target` is a link, the file behind it will be replaced.
  explicit DraftFile(const std::string& target);
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  /// Removes the draft, unless it was committed.
  ~DraftFile();

  const std::string& path() const { return path_; }
  /// Puts the draft in the target's place, on the disk. If that fails, `errno` says why.
  [[nodiscard]] bool commit();

  /// Removes all drafts. A signal handler may call this.
  static void abandonAll();

 private:
  std::string target_;
  std::string path_;
  std::atomic<const char*>* slot_ = nullptr;
};

}  // namespace trivium
