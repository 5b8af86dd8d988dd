#include "tools/console/stats.h"

#include <fmt/core.h>

#include <fstream>

namespace trivium::cli {
namespace {

/// From /proc, as getrusage would count what the parent process had when it forked.
double mebibytesOf(std::string_view field) {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == field) status >> kibibytes;
  }
  return kibibytes / 1024;
}

}  // namespace

void printStats(double loadSeconds, const Timings& timings, uint64_t rows) {
  fmt::print(stderr,
             R"({{"load_s": {:.6f}, "parse_s": {:.6f}, "plan_s": {:.6f}, "compile_s": {:.6f}, )"
             R"("run_s": {:.6f}, "rows": {}, "peak_mib": {:.1f}, "mapped_mib": {:.1f}, )"
             R"("requests": {}, "cache_hits": {}}})"
             "\n",
             loadSeconds, timings.parseSeconds, timings.planSeconds, timings.compileSeconds,
             timings.runSeconds, rows, mebibytesOf("VmHWM:"),
             mebibytesOf("RssFile:") + mebibytesOf("RssShmem:"), timings.requests,
             timings.cacheHits);
}

void printStats(double seconds, const ChangeCounts& counts) {
  fmt::print(stderr,
             R"({{"run_s": {:.6f}, "added": {}, "removed": {}, "peak_mib": {:.1f}}})"
             "\n",
             seconds, counts.added, counts.removed, mebibytesOf("VmHWM:"));
}

}  // namespace trivium::cli
