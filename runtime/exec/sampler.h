#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "runtime/exec/interface.h"
#include "runtime/exec/profile.h"

namespace trivium::rt {

/// Finds out where analysed code spends its time. The operators of a pipeline take turns within
/// nanoseconds, so they cannot read a clock. A thread looks now and then which of them is at work.
class Sampler {
 public:
  /// Adds to the `seconds` of `operators`, which nothing else may touch while this lasts.
  Sampler(std::vector<Frame*> frames, std::vector<Profile::OfOperator>& operators);
  Sampler(const Sampler&) = delete;
  Sampler& operator=(const Sampler&) = delete;
  ~Sampler();

 private:
  void watch();

  std::vector<Frame*> frames_;
  std::vector<Profile::OfOperator>& operators_;
  std::mutex mutex_;
  std::condition_variable dismissal_;
  bool isDismissed_ = false;
  std::thread thread_;
};

}  // namespace trivium::rt
