#include "support/control/control_group.h"

#include <filesystem>
#include <fstream>

namespace trivium {
namespace {

/// The least limit that `limitIn` finds in the folder of our group, or of one above it.
template <class Read>
std::optional<uint64_t> leastLimit(const std::filesystem::path& root, const std::string& controller,
                                   const Read& limitIn) {
  std::optional<uint64_t> least;
  std::ifstream groups(root / "proc/self/cgroup");
  // Each line is `number:controllers:path`, and in version 2 it lists none.
  for (std::string line; std::getline(groups, line);) {
    const size_t first = line.find(':') + 1, last = line.find(':', first);
    const std::string listed = "," + line.substr(first, last - first) + ",";
    const bool isUnified = listed == ",,";
    if (!isUnified && listed.find("," + controller + ",") == std::string::npos) continue;
    const std::filesystem::path top = root / "sys/fs/cgroup" / (isUnified ? "" : controller);
    for (auto group = std::filesystem::path(line.substr(last + 1)).relative_path();;
         group = group.parent_path()) {
      const int64_t limit = limitIn(top / group, isUnified);
      if (limit > 0) least = std::min<uint64_t>(limit, least.value_or(limit));
      if (group.empty()) break;
    }
  }
  return least;
}

}  // namespace

// No limit is written as `max` or -1, and so reads as a number that is not positive.

std::optional<uint64_t> memoryOfControlGroup(const std::string& root) {
  return leastLimit(root, "memory", [](const std::filesystem::path& folder, bool isUnified) {
    int64_t bytes = 0;
    std::ifstream(folder / (isUnified ? "memory.max" : "memory.limit_in_bytes")) >> bytes;
    return bytes;
  });
}

std::optional<uint64_t> coresOfControlGroup(const std::string& root) {
  return leastLimit(root, "cpu", [](const std::filesystem::path& folder, bool isUnified) {
    int64_t quota = 0;
    int64_t period = 0;
    if (isUnified) {
      std::ifstream(folder / "cpu.max") >> quota >> period;
    } else {
      std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
      std::ifstream(folder / "cpu.cfs_period_us") >> period;
    }
    return quota > 0 && period > 0 ? (quota - 1) / period + 1 : 0;
  });
}

}  // namespace trivium
