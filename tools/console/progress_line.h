#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

#include "trivium/run_control.h"

namespace trivium::cli {

/// Shows how a long query goes on the last line of standard error, if that is a terminal. It leaves
/// nothing behind.
class ProgressLine {
 public:
  explicit ProgressLine(const RunControl& control);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  /// Calls `print`, which writes to the terminal, with the line out of its way.
  void aside(const std::function<void()>& print);

 private:
  void watch();
  void erase();

  const RunControl& control_;
  std::optional<size_t> width_;
  std::mutex mutex_;
  std::condition_variable dismissal_;
  bool isDismissed_ = false;
  bool isShown_ = false;
  /// Output may end within a line, which drawing would overwrite.
  bool hasPrinted_ = false;
  std::thread thread_;
};

}  // namespace trivium::cli
