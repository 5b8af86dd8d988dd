#include "tools/console/progress_bar.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

#include "tools/console/console.h"

namespace trivium::cli {
namespace {

constexpr double kQuietSeconds = 0.3;
constexpr double kSecondsPerDrawing = 0.1;
constexpr size_t kBarColumns = 20;

std::string clockTime(double seconds) {
  const auto whole = static_cast<uint64_t>(std::ceil(seconds));
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::string lineFor(const Progress& progress, double seconds) {
  const bool isReading = progress.phase == Progress::Phase::Reading;
  const double share = std::clamp(progress.share.value_or(0), 0.0, 1.0);
  std::string line = isReading ? "reading" : "writing";
  if (progress.share) {
    line += fmt::format(" [{:<{}}] {:3.0f}%", std::string(share * kBarColumns, '#'), kBarColumns,
                        100 * share);
  }
  if (isReading) {
    line += fmt::format("  {} triples  {}/s", roughly(progress.statements),
                        roughly(progress.statements / seconds));
  }
  if (share > 0) line += fmt::format("  {} left", clockTime(seconds * (1 - share) / share));
  return line;
}

}  // namespace

std::string roughly(double count) {
  if (count < 1e3) return fmt::format("{:.0f}", count);
  if (count < 1e6) return fmt::format("{:.1f} k", count / 1e3);
  return count < 1e9 ? fmt::format("{:.1f} M", count / 1e6) : fmt::format("{:.2f} G", count / 1e9);
}

ProgressBar::ProgressBar() : width_(terminalWidth(STDERR_FILENO)), nextDrawing_(kQuietSeconds) {}

Observer ProgressBar::observer() {
  Observer observer{.warn = [this](const Diagnostic& warning) {
    erase();
    report(warning);
  }};
  if (width_) observer.progress = [this](const Progress& progress) { show(progress); };
  return observer;
}

void ProgressBar::show(const Progress& progress) {
  const double now = stopwatch_.seconds();
  if (std::exchange(phase_, progress.phase) != progress.phase) phaseStart_ = now;
  if (now < nextDrawing_ || now == phaseStart_) return;
  nextDrawing_ = now + kSecondsPerDrawing;
  isShown_ = true;
  drawLastLine(lineFor(progress, now - phaseStart_), *width_);
}

void ProgressBar::erase() {
  if (std::exchange(isShown_, false)) drawLastLine("", *width_);
}

}  // namespace trivium::cli
