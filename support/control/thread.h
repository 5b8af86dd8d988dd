#pragma once

#include <pthread.h>

#include <atomic>
#include <string>
#include <system_error>
#include <thread>
#include <utility>

#include "trivium/error.h"

namespace trivium {

/// A refusal by the system is a limit that the user can raise, and no fault of ours.
template <class Work>
std::thread startThread(Work work) {
  try {
    return std::thread(std::move(work));
  } catch (const std::system_error& refusal) {
    throw LimitError({.message = std::string("cannot start another thread: ") + refusal.what(),
                      .help =
                          "ask for fewer with --threads, or raise the system's limits on processes "
                          "and memory"});
  }
}

/// Rises in the child of each fork after the first call. Such a child has none of the threads.
inline unsigned forksSoFar() {
  static std::atomic<unsigned> forks = 0;
  [[maybe_unused]] static const int failure = pthread_atfork(nullptr, nullptr, [] { ++forks; });
  return forks;
}

}  // namespace trivium
