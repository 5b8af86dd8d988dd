#include "support/control/control_group.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>

#include "tests/catch.h"

namespace trivium {
namespace {

/// What `limit` finds for a process in these `groups`, with these files below /sys/fs/cgroup.
uint64_t limitAmong(decltype(coresOfControlGroup) limit, const std::string& groups,
                    std::map<std::string, std::string> files) {
  std::string root = std::filesystem::temp_directory_path() / "trivium-groups-XXXXXX";
  REQUIRE(mkdtemp(root.data()) != nullptr);
  files["../../../proc/self/cgroup"] = groups;
  for (const auto& [name, text] : files) {
    const auto path = (std::filesystem::path(root) / "sys/fs/cgroup" / name).lexically_normal();
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << text << '\n';
  }
  const uint64_t found = limit(root).value_or(0);
  std::filesystem::remove_all(root);
  return found;
}

TEST_CASE("a CPU quota counts in whole cores, from any group above ours") {
  const auto cores = [](const std::string& groups, std::map<std::string, std::string> files) {
    return limitAmong(coresOfControlGroup, groups, std::move(files));
  };
  CHECK(cores("0::/", {{"cpu.max", "250000 100000"}}) == 3);
  CHECK(cores("0::/", {{"cpu.max", "1000 100000"}}) == 1);
  CHECK(cores("0::/", {{"cpu.max", "max 100000"}}) == 0);
  CHECK(cores("0::/a/b:c", {{"a/cpu.max", "200000 100000"}, {"a/b:c/cpu.max", "400000 100000"}}) ==
        2);
  // In a container, the path is that of the host, and our own group is at the top.
  const std::string first = "5:cpuset:/\n4:cpu,cpuacct:/docker/1\n0::/";
  CHECK(cores(first, {{"cpu/cpu.cfs_quota_us", "400000"}, {"cpu/cpu.cfs_period_us", "100000"}}) ==
        4);
  CHECK(cores(first, {{"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/cpu.cfs_period_us", "100000"}}) == 0);
}

TEST_CASE("a memory limit is read in both versions") {
  CHECK(limitAmong(memoryOfControlGroup, "0::/a", {{"a/memory.max", "max"}, {"memory.max", "7"}}) ==
        7);
  CHECK(limitAmong(memoryOfControlGroup, "3:memory:/a",
                   {{"memory/a/memory.limit_in_bytes", "9"}}) == 9);
}

}  // namespace
}  // namespace trivium
