#pragma once

#include <optional>
#include <string>

#include "support/control/stopwatch.h"
#include "trivium/options.h"

namespace trivium::cli {

/// Shows how a load goes on the last line of standard error, if that is a terminal and the load
/// takes a while. It leaves nothing behind.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  /// It also prints warnings, and must not outlive this.
  Observer observer();
  void erase();

 private:
  void show(const Progress& progress);

  std::optional<size_t> width_;
  Stopwatch stopwatch_;
  Progress::Phase phase_ = Progress::Phase::Reading;
  double phaseStart_ = 0;
  double nextDrawing_;
  bool isShown_ = false;
};

/// Such as `950`, `12.3 k` or `5.0 M`.
std::string roughly(double count);

}  // namespace trivium::cli
