#include "tools/console/progress_line.h"

#include <fmt/format.h>
#include <unistd.h>

#include <utility>

#include "support/control/stopwatch.h"
#include "support/control/thread.h"
#include "tools/console/console.h"
#include "tools/console/progress_bar.h"
#include "trivium/memory_budget.h"

namespace trivium::cli {
namespace {

constexpr std::chrono::milliseconds kQuietTime(700);
constexpr std::chrono::milliseconds kTimePerDrawing(100);

}  // namespace

ProgressLine::ProgressLine(const RunControl& control)
    : control_(control), width_(terminalWidth(STDERR_FILENO)) {
  if (width_) thread_ = startThread([this] { watch(); });
}

ProgressLine::~ProgressLine() {
  if (!width_) return;
  {
    const std::lock_guard lock(mutex_);
    isDismissed_ = true;
    erase();
  }
  dismissal_.notify_one();
  thread_.join();
}

void ProgressLine::aside(const std::function<void()>& print) {
  const std::lock_guard lock(mutex_);
  erase();
  hasPrinted_ = true;
  print();
}

void ProgressLine::watch() {
  const Stopwatch stopwatch;
  std::unique_lock lock(mutex_);
  const auto isOver = [&] { return isDismissed_ || hasPrinted_; };
  for (auto pause = kQuietTime; !dismissal_.wait_for(lock, pause, isOver);
       pause = kTimePerDrawing) {
    std::string line =
        fmt::format("running  {:.1f} s  {} MiB", stopwatch.seconds(), workingMemory() >> 20);
    if (const uint64_t spilled = spilledBytes() >> 20)
      line += fmt::format("  {} MiB on disk", spilled);
    if (const uint64_t round = control_.rounds()) line += fmt::format("  round {}", round);
    if (const uint64_t rows = control_.resultRows())
      line += fmt::format("  {} rows", roughly(rows));
    line += fmt::format("  {}", currentActivity());
    drawLastLine(line, *width_);
    isShown_ = true;
  }
}

void ProgressLine::erase() {
  if (std::exchange(isShown_, false)) drawLastLine("", *width_);
}

}  // namespace trivium::cli
