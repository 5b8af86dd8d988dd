#include "runtime/exec/scheduler.h"

#include <algorithm>

#include "runtime/base/memory.h"
#include "support/control/checkpoint.h"

namespace trivium::rt {
namespace {

using namespace std::chrono_literals;

constexpr std::chrono::nanoseconds kMorselTime = 100us;
constexpr std::chrono::nanoseconds kFirstMorselTime = 10us;
constexpr uint64_t kLargestFirstMorsel = 64;
/// Work that ends sooner than this is not worth waking a thread for.
constexpr std::chrono::nanoseconds kTimeAlone = 100us;
/// Optimising a pipeline takes 10 to 30 ms, and saves a third to a half of its time. If the other
/// threads finish the pipeline meanwhile, they wait.
constexpr std::chrono::nanoseconds kHotTime = 120ms;
/// A pipeline with more takes longer to optimise, and must last as much longer.
constexpr uint32_t kOperatorsOfUsualPipeline = 16;
/// A pipeline's pace counts from the first time on, and is believed after the second.
constexpr std::chrono::nanoseconds kColdTime = 12ms, kTrialTime = 24ms;

}  // namespace

Scheduler::Scheduler(const std::vector<PipelineTraits>& pipelines, Code& code, ThreadPool& pool,
                     RunControl& control)
    : code_(code), pool_(pool), control_(control) {
  for (const PipelineTraits& traits : pipelines) histories_.emplace_back().traits = traits;
}

unsigned Scheduler::run(uint32_t pipeline) {
  unsigned threads = 1;
  const PipelineTraits traits = histories_[pipeline].traits;
  Job job{pipeline, code_.pipeline(pipeline)(frames_.front(), 0, 0)};
  const History& history = histories_[pipeline];
  if (history.units > 0) {
    // Earlier rounds tell how much fits in a short time, though one unit can always be slow.
    const uint64_t quick = history.units * kFirstMorselTime.count() / (history.nanoseconds + 1);
    job.firstMorsel = std::clamp<uint64_t>(quick, 1, kLargestFirstMorsel);
  }
  if (traits.serial || job.size < 2 || pool_.size() == 1) {
    work(job, 0, Clock::duration::max());
  } else {
    if (!traits.heavy) work(job, 0, kTimeAlone);
    if (job.next < job.size && !control_.isStopping()) {
      threads = pool_.size();
      pool_.onEveryThread([&](unsigned thread) {
        const Accounting accounting(control_.tableAccount());
        try {
          work(job, thread, Clock::duration::max());
        } catch (...) {
          control_.stopPipeline();
          throw;
        }
      });
    }
  }
  control_.resume();
  return threads;
}

void Scheduler::work(Job& job, unsigned thread, Clock::duration patience) {
  const Clock::time_point start = Clock::now();
  Clock::time_point before = start;
  frames_[thread]->wantedMorsel = 0;
  for (uint64_t morsel = job.firstMorsel; !control_.isStopping() && before - start < patience;) {
    const uint64_t begin = job.next.fetch_add(morsel);
    if (begin >= job.size) return;
    const uint64_t end = std::min(begin + morsel, job.size);
    frames_[thread]->unitsToCome = (job.size - end) / pool_.size();
    code_.pipeline(job.pipeline)(frames_[thread], begin, end);
    const Clock::duration time = Clock::now() - before;
    record(job, end - begin, time, patience == Clock::duration::max());
    before = Clock::now();

    if (time < kMorselTime) morsel *= 4;
    if (time > 8 * kMorselTime) morsel /= 2;
    // Morsels shrink towards the end, so that threads finish together.
    morsel = std::max<uint64_t>(1, std::min(morsel, (job.size - end) / (2 * pool_.size()) + 1));
    morsel = std::max(morsel, std::min<uint64_t>(frames_[thread]->wantedMorsel,
                                                 (job.size - end) / pool_.size() + 1));
  }
}

void Scheduler::record(const Job& job, uint64_t units, Clock::duration time, bool mayCompile) {
  History& history = histories_[job.pipeline];
  if (history.isHot) return;
  const std::chrono::nanoseconds spent(history.nanoseconds +=
                                       std::chrono::nanoseconds(time).count());
  const auto done = static_cast<double>(history.units += units);
  const auto left = static_cast<double>(job.size - std::min(job.next.load(), job.size));
  const auto hotTime =
      kHotTime * std::max(1U, history.traits.operators / kOperatorsOfUsualPipeline);
  if (spent < kColdTime) {
    history.coldNanoseconds = spent.count();
    history.coldUnits = static_cast<uint64_t>(done);
  }
  const auto warmTime = spent - std::chrono::nanoseconds(history.coldNanoseconds);
  const double warmUnits = std::max(1.0, done - static_cast<double>(history.coldUnits));
  const bool lastsLong = spent > kTrialTime && warmTime * (left / warmUnits) > hotTime;
  const bool keepsComing = spent > hotTime && done > static_cast<double>(job.size);
  if (mayCompile && (lastsLong || keepsComing) && !history.isHot.exchange(true)) {
    const Checkpoints checkpoints(control_);
    code_.noteHot(job.pipeline);
  }
}

}  // namespace trivium::rt
