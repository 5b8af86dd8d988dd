#pragma once

#include <chrono>
#include <mutex>

#include "trivium/run_control.h"

namespace trivium {

/// Throws if the run is cancelled while it waits.
inline std::unique_lock<std::timed_mutex> lockUnlessCancelled(std::timed_mutex& mutex,
                                                              const RunControl& control) {
  std::unique_lock lock(mutex, std::defer_lock);
  while (!lock.try_lock_for(std::chrono::milliseconds(10))) control.throwIfCancelled();
  return lock;
}

}  // namespace trivium
