#pragma once

#include <condition_variable>
#include <list>
#include <thread>

#include "tools/serve/socket.h"
#include "trivium/memory_budget.h"
#include "trivium/run_control.h"
#include "trivium/watchdog.h"

namespace trivium::serve {

/// Lets a number of queries run at once. It ends one that takes too long or has lost its client.
/// Each has a share of the memory, and beyond that takes what is free. If they pass the limit by
/// what they did not ask for, it ends the largest.
class Supervisor {
  struct Run {
    explicit Run(const Socket& client) : client(client) {}

    const Socket& client;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
    RunControl control;
    unsigned status = 0;
  };

 public:
  /// The right to run one query.
  class Ticket {
   public:
    /// Throws Refusal if there is no room.
    Ticket(Supervisor& supervisor, const Socket& client);
    Ticket(const Ticket&) = delete;
    Ticket& operator=(const Ticket&) = delete;
    ~Ticket();

    RunControl& control() const { return run_->control; }
    /// The status that says why the supervisor has ended the run, or else zero.
    unsigned status() const;

   private:
    Supervisor& supervisor_;
    MemoryBudget budget_;
    std::list<Run>::iterator run_;
  };

  Supervisor(const Limits& limits, unsigned capacity);
  ~Supervisor();

  /// Ends the runs that are not done after a moment, and allows no more.
  void close();

 private:
  void watch();
  void enforceMemory();
  static void cancel(Run& run, unsigned status, Diagnostic why);

  const double seconds_;
  const uint64_t bytes_;
  const SpillOptions spill_;
  const unsigned capacity_;
  std::mutex mutex_;
  std::condition_variable change_;
  /// The oldest first.
  std::list<Run> runs_;
  bool isClosed_ = false;
  bool isDismissed_ = false;
  /// The thread waits for a run to begin, and not for its next turn.
  bool isAsleep_ = false;
  std::thread thread_;
};

}  // namespace trivium::serve
