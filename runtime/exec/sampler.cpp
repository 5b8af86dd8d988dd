#include "runtime/exec/sampler.h"

#include <atomic>
#include <utility>

#include "support/control/stopwatch.h"
#include "support/control/thread.h"

namespace trivium::rt {

Sampler::Sampler(std::vector<Frame*> frames, std::vector<Profile::OfOperator>& operators)
    : frames_(std::move(frames)),
      operators_(operators),
      thread_(startThread([this] { watch(); })) {}

Sampler::~Sampler() {
  {
    const std::lock_guard lock(mutex_);
    isDismissed_ = true;
  }
  dismissal_.notify_one();
  thread_.join();
}

void Sampler::watch() {
  constexpr std::chrono::milliseconds kInterval(1);
  std::unique_lock lock(mutex_);
  std::vector<uint32_t> atWork;
  for (Stopwatch sinceLast; !dismissal_.wait_for(lock, kInterval, [&] { return isDismissed_; });) {
    atWork.clear();
    for (Frame* frame : frames_) {
      const uint32_t number = std::atomic_ref(frame->atWork).load(std::memory_order_relaxed);
      if (number != kNoOperator) atWork.push_back(number);
    }
    const double seconds = std::exchange(sinceLast, {}).seconds();
    for (const uint32_t number : atWork)
      operators_[number].seconds += seconds / static_cast<double>(atWork.size());
  }
}

}  // namespace trivium::rt
