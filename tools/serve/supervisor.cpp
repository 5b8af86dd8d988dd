#include "tools/serve/supervisor.h"

#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <utility>

#include "support/control/memory_context.h"
#include "support/control/thread.h"
#include "tools/serve/connection.h"
#include "tools/serve/settings.h"

namespace trivium::serve {
namespace {

using namespace std::chrono_literals;

constexpr auto kInterval = 5ms;
constexpr auto kGrace = 2s;
/// The status that logs use for a client that has left. No one receives it.
constexpr unsigned kClientLeft = 499;
/// Few queries need much, so shares may overlap. Smaller ones would let a large query, by leaving
/// no memory, make a modest one fail.
constexpr unsigned kMostShares = 8;

}  // namespace

Supervisor::Ticket::Ticket(Supervisor& supervisor, const Socket& client)
    : supervisor_(supervisor),
      budget_({.bytes = supervisor.bytes_, .spill = supervisor.spill_},
              supervisor.bytes_ / std::min(supervisor.capacity_, kMostShares)) {
  const std::lock_guard lock(supervisor.mutex_);
  if (supervisor.isClosed_) throw Refusal{503, "the server is stopping"};
  if (supervisor.runs_.size() >= supervisor.capacity_) {
    throw Refusal{503, fmt::format("the server is running the {} queries of `--max-queries`",
                                   supervisor.capacity_)};
  }
  run_ = supervisor.runs_.emplace(supervisor.runs_.end(), client);
  if (std::exchange(supervisor.isAsleep_, false)) supervisor.change_.notify_all();
}

Supervisor::Ticket::~Ticket() {
  const std::lock_guard lock(supervisor_.mutex_);
  supervisor_.runs_.erase(run_);
  if (supervisor_.isClosed_) supervisor_.change_.notify_all();
}

unsigned Supervisor::Ticket::status() const {
  const std::lock_guard lock(supervisor_.mutex_);
  return run_->status == 0 && budget_.hasRefused() ? 507 : run_->status;
}

Supervisor::Supervisor(const Limits& limits, unsigned capacity)
    : seconds_(limits.seconds.value_or(kDefaultSeconds)),
      bytes_(limits.bytesInForce()),
      spill_(limits.spill),
      capacity_(capacity),
      thread_(startThread([this] { watch(); })) {}

Supervisor::~Supervisor() {
  {
    const std::lock_guard lock(mutex_);
    isDismissed_ = true;
  }
  change_.notify_all();
  thread_.join();
}

void Supervisor::close() {
  std::unique_lock lock(mutex_);
  isClosed_ = true;
  change_.wait_for(lock, kGrace, [&] { return runs_.empty(); });
  for (Run& run : runs_) cancel(run, 503, {.message = "the server is stopping"});
}

void Supervisor::cancel(Run& run, unsigned status, Diagnostic why) {
  if (run.status != 0) return;
  run.status = status;
  run.control.cancel(Error(std::move(why), Failure::Limit));
}

void Supervisor::watch() {
  std::unique_lock lock(mutex_);
  while (!isDismissed_) {
    isAsleep_ = runs_.empty();
    change_.wait(lock, [&] { return isDismissed_ || !isAsleep_; });
    change_.wait_for(lock, kInterval, [&] { return isDismissed_; });
    const auto now = std::chrono::steady_clock::now();
    for (Run& run : runs_) {
      if (std::chrono::duration<double>(now - run.start).count() > seconds_) {
        cancel(run, 504,
               {.message = fmt::format("the time limit of {:g} s was reached", seconds_),
                .help = "the server's `--timeout SECONDS` raises it"});
      } else if (now - run.start > kInterval && run.client.isHungUp()) {
        cancel(run, kClientLeft, {.message = "the client has gone"});
      }
    }
    enforceMemory();
  }
}

void Supervisor::enforceMemory() {
  if (runs_.empty() || workingMemory() <= bytes_) return;
  const auto tablesOf = [](const Run& run) { return run.control.tableBytes(); };
  Run& largest = *std::ranges::max_element(runs_, {}, tablesOf);
  // Texts are not in the accounts. If tables do not explain the memory, age is the best guess.
  constexpr int64_t kLeastShare = 64;
  Run& victim =
      tablesOf(largest) > static_cast<int64_t>(bytes_) / kLeastShare ? largest : runs_.front();
  if (victim.status != 0) return;
  malloc_trim(0);
  if (workingMemory() <= bytes_) return;
  cancel(victim, 507, sharedMemoryExcess(bytes_).diagnostic());
}

}  // namespace trivium::serve
