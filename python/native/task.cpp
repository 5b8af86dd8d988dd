#include "python/native/task.h"

#include <sys/eventfd.h>
#include <unistd.h>

#include <system_error>
#include <utility>

#include "support/control/checkpoint.h"
#include "support/control/thread.h"
#include "trivium/memory_budget.h"

namespace trivium::python {
namespace {

std::atomic<int> runningTasks = 0;

}  // namespace

Task::Channel::Channel() : descriptor_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (descriptor_ < 0) throw std::system_error(errno, std::generic_category());
}

Task::Channel::~Channel() { close(descriptor_); }

void Task::Channel::signal() const { eventfd_write(descriptor_, 1); }

void Task::Channel::deliver(Product product) {
  std::unique_lock lock(mutex_);
  change_.wait(lock, [&] { return !product_ || isCancelled_; });
  if (product_) control.throwIfCancelled();
  product_ = std::move(product);
  signal();
}

void Task::Channel::warn(const Diagnostic& warning) {
  const std::lock_guard lock(mutex_);
  warnings_.push_back(warning);
  signal();
}

Observer Task::Channel::observer() {
  return {[this](const Progress& /*progress*/) { control.throwIfCancelled(); },
          [this](const Diagnostic& warning) { warn(warning); }};
}

void Task::Channel::cancel(const Error& reason) {
  control.cancel(reason);
  const std::lock_guard lock(mutex_);
  isCancelled_ = true;
  change_.notify_all();
}

Task::Task(const Limits& limits, std::function<void(Channel&)> work) {
  auto run = [limits, work = std::move(work), channel = channel_]() mutable {
    std::exception_ptr failure;
    try {
      const Watchdog watchdog(limits, [&](const Error& excess) { channel->cancel(excess); });
      const MemoryBudget budget(limits);
      const Checkpoints checkpoints(channel->control);
      // What the work holds is gone before the task counts as ended.
      std::exchange(work, nullptr)(*channel);
    } catch (...) {
      failure = std::current_exception();
    }
    const std::lock_guard lock(channel->mutex_);
    channel->failure_ = std::move(failure);
    channel->hasEnded_ = true;
    --runningTasks;
    channel->signal();
  };
  ++runningTasks;
  try {
    startThread(std::move(run)).detach();
  } catch (...) {
    --runningTasks;
    throw;
  }
}

Task::News Task::takeNews() {
  const std::lock_guard lock(channel_->mutex_);
  eventfd_t signals = 0;
  if (!channel_->hasEnded_) eventfd_read(descriptor(), &signals);
  channel_->change_.notify_all();
  return {std::exchange(channel_->product_, std::nullopt), std::exchange(channel_->warnings_, {}),
          channel_->failure_, channel_->hasEnded_};
}

void Task::cancel() { channel_->cancel(Interrupted({.message = "interrupted"})); }

int Task::running() { return runningTasks; }

}  // namespace trivium::python
