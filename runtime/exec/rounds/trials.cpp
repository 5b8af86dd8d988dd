#include "runtime/exec/rounds/trials.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>

#include "runtime/exec/execution.h"
#include "support/control/stopwatch.h"
#include "support/control/thread.h"

namespace trivium::rt {
namespace {

using Action = resource::Rules::Action;
using Way = resource::Rules::Way;

/// The shares of a rule's time that go into the trials of one comparison, and into preparing them.
constexpr double kShareForTrials = 1.0 / 32, kShareForPreparing = 1.0 / 10;
/// In Stakes::unit.
constexpr double kShortestTrial = 1.0 / 16, kCompilingPipeline = 0.25;
constexpr Seconds kIndexingRow = std::chrono::nanoseconds(25);
/// Another way must take less than this share of the time, as timings are noisy.
constexpr double kClearLead = 0.65;
/// A way that takes so many times as long on its sample cannot lead, even once it is optimised.
constexpr double kHopeless = 1.3;
/// The share of its time that a pipeline takes once it is optimised.
constexpr double kOptimizedPace = 0.6;

/// Stops the running pipeline after a while, as one unit of a bad way can take very long.
class Alarm {
 public:
  Alarm(Seconds delay, RunControl& control)
      : ringer_(startThread([this, delay, &control] {
          std::unique_lock lock(mutex_);
          if (calledOff_.wait_for(lock, delay, [&] { return isCalledOff_; })) return;
          hasRung_ = true;
          control.stopPipeline();
        })) {}
  Alarm(const Alarm&) = delete;
  Alarm& operator=(const Alarm&) = delete;
  ~Alarm() {
    {
      const std::lock_guard lock(mutex_);
      isCalledOff_ = true;
    }
    calledOff_.notify_one();
    ringer_.join();
  }

  bool hasRung() const { return hasRung_; }

 private:
  std::mutex mutex_;
  std::condition_variable calledOff_;
  bool isCalledOff_ = false;
  std::atomic<bool> hasRung_ = false;
  std::thread ringer_;
};

class Comparison {
 public:
  Comparison(const Stakes& stakes, size_t ways, Execution& execution)
      : stakes_(stakes), execution_(execution), forPreparing_(stakes.total * kShareForPreparing) {
    // The other threads wait during a trial.
    const Seconds trial = stakes.total * kShareForTrials / (ways * execution.threads());
    share_ = std::min(1.0, std::max(trial, stakes.unit * kShortestTrial) / stakes.round);
  }

  Verdict among(std::span<const Way> ways, size_t present) {
    Verdict verdict{present, stakes_.round};
    std::optional<Trial> best;
    for (size_t way = 0; way < ways.size(); ++way) {
      if (way == present) continue;
      const std::optional<std::vector<ResourceId>> built = prepare(ways[way]);
      if (!built) continue;
      if (!best) best = attempt(ways[present]);
      const std::optional<Trial> other = attempt(ways[way], kHopeless * best->taken);
      const auto leads = [&] { return other && other->optimized < best->optimized * kClearLead; };
      // The way that ran first has filled the cache for the other.
      if (leads()) best = attempt(ways[verdict.way]);
      if (leads()) {
        best = other;
        verdict = {way, other->round};
      } else {
        for (const ResourceId id : *built) execution_.reset(id);
      }
    }
    return verdict;
  }

 private:
  struct Trial {
    Seconds taken;
    /// For the whole round: as the code is, and as it would be.
    Seconds round, optimized;
  };

  /// Returns the indexes that it has built for the way. Nothing if that would cost too much.
  std::optional<std::vector<ResourceId>> prepare(const Way& way) {
    const std::vector<uint32_t> pipelines = pipelinesOf(way);
    std::vector<ResourceId> unbuilt;
    Seconds cost{};
    for (const uint32_t pipeline : pipelines) {
      if (!execution_.code().pipeline(pipeline)) cost += stakes_.unit * kCompilingPipeline;
      for (const ResourceId id : execution_.traitsOf(pipeline).indexes) {
        const uint64_t rows = execution_.state(id).rowsToPrepare();
        if (rows > 0) unbuilt.push_back(id);
        cost += kIndexingRow * rows;
      }
    }
    if (cost > forPreparing_) return std::nullopt;
    forPreparing_ -= cost;
    execution_.code().provide(pipelines);
    for (const uint32_t pipeline : pipelines) execution_.prepareFor(pipeline);
    return unbuilt;
  }

  /// Nothing if it takes longer than `limit`.
  std::optional<Trial> attempt(const Way& way, std::optional<Seconds> limit = std::nullopt) {
    std::optional<Alarm> alarm;
    if (limit) alarm.emplace(*limit, execution_.control());
    const auto isLate = [&] { return alarm && alarm->hasRung(); };
    const Stopwatch stopwatch;
    double share = 1;
    bool readsSample = false, isOptimized = false;
    for (const Action& action : way) {
      if (action.kind != Action::Kind::Run) {
        takeStep(action, execution_);
        readsSample |= action.kind == Action::Kind::Finish;
      } else if (!isLate()) {
        share = std::min(share, execution_.sample(action.number, readsSample ? 1 : share_));
        isOptimized |= execution_.code().isOptimized(action.number);
      }
    }
    const Seconds taken(stopwatch.seconds());
    const bool isComplete = !isLate();
    alarm.reset();
    execution_.control().resume();
    if (!isComplete) return std::nullopt;
    return Trial{taken, taken / share, taken / share * (isOptimized ? 1 : kOptimizedPace)};
  }

  const Stakes& stakes_;
  Execution& execution_;
  double share_;
  Seconds forPreparing_;
};

}  // namespace

Verdict compareWays(std::span<const Way> ways, size_t present, const Stakes& stakes,
                    Execution& execution) {
  return Comparison(stakes, ways.size(), execution).among(ways, present);
}

std::vector<uint32_t> pipelinesOf(const Way& way) {
  std::vector<uint32_t> pipelines;
  for (const Action& action : way) {
    if (action.kind == Action::Kind::Run) pipelines.push_back(action.number);
  }
  return pipelines;
}

void takeStep(Action action, Execution& execution) {
  if (action.kind == Action::Kind::Finish) {
    execution.finish(action.number);
  } else {
    execution.reset(action.number);
  }
}

}  // namespace trivium::rt
