#include "runtime/exec/scheduler.h"

#include <algorithm>
#include <cmath>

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
/// A task is not given up once it has done one part in so many.
constexpr uint64_t kPartsOfPromisingStart = 3;
constexpr uint64_t kMostPiecesOfSample = 64;
constexpr auto kNever = std::chrono::steady_clock::time_point::max();

}  // namespace

Scheduler::Scheduler(const std::vector<PipelineTraits>& pipelines, Code& code, ThreadPool& pool,
                     RunControl& control)
    : code_(code), pool_(pool), control_(control) {
  for (const PipelineTraits& traits : pipelines) jobs_.emplace_back().traits = traits;
}

Scheduler::Job& Scheduler::start(Task& task) {
  Job& job = jobs_[task.pipeline];
  job.task = &task;
  job.size = code_.pipeline(task.pipeline)(frames_.front(), 0, 0);
  job.next = 0;
  job.isGivenUp = false;
  job.earlierNanoseconds = job.nanoseconds;
  job.earlierUnits = job.units;
  // Earlier rounds tell how much fits in a short time, though one unit can always be slow.
  const uint64_t quick = job.units * kFirstMorselTime.count() / (job.nanoseconds + 1);
  job.firstMorsel = std::clamp<uint64_t>(quick, 1, kLargestFirstMorsel);
  return job;
}

unsigned Scheduler::run(std::span<Task* const> tasks) {
  uint64_t units = 0;
  bool isSerial = pool_.size() == 1, isHeavy = false;
  for (Task* task : tasks) {
    const Job& job = start(*task);
    units += job.size;
    isSerial |= job.traits.serial;
    isHeavy |= job.traits.heavy;
  }
  isSerial |= units < 2;
  if (isSerial || !isHeavy) {
    const Clock::time_point deadline = isSerial ? kNever : Clock::now() + kTimeAlone;
    for (const Task* task : tasks) work(jobs_[task->pipeline], 0, deadline);
  }
  const bool needsHelp =
      !control_.isStopping() && std::ranges::any_of(tasks, [&](const Task* task) {
        return jobs_[task->pipeline].hasWorkLeft();
      });
  if (needsHelp) shareOut(tasks);
  for (Task* task : tasks) {
    const Job& job = jobs_[task->pipeline];
    task->spent = Time(job.nanoseconds - job.earlierNanoseconds);
    if (job.isGivenUp)
      task->shareDone = static_cast<double>(job.units - job.earlierUnits) / job.size;
  }
  control_.resume();
  return needsHelp ? pool_.size() : 1;
}

void Scheduler::shareOut(std::span<Task* const> tasks) {
  std::atomic<size_t> untaken = 0;
  pool_.onEveryThread([&](unsigned thread) {
    try {
      for (size_t at = untaken++; at < tasks.size(); at = untaken++)
        work(jobs_[tasks[at]->pipeline], thread, kNever);
      for (const Task* task : tasks) work(jobs_[task->pipeline], thread, kNever);
    } catch (...) {
      control_.stopPipeline();
      throw;
    }
  });
}

double Scheduler::sample(uint32_t pipeline, double share) {
  const PipelineCode code = code_.pipeline(pipeline);
  Frame* frame = frames_.front();
  const uint64_t size = code(frame, 0, 0);
  if (size == 0) return 1;
  const auto wanted = std::clamp<uint64_t>(std::llround(size * share), 1, size);
  const uint64_t pieces = wanted == size ? 1 : std::min(wanted, kMostPiecesOfSample);
  const uint64_t length = wanted / pieces;
  frame->unitsToCome = 0;
  for (uint64_t piece = 0; piece < pieces && !control_.isStopping(); ++piece) {
    const uint64_t begin = piece * size / pieces + (size / pieces - length) / 2;
    code(frame, begin, begin + length);
  }
  control_.resume();
  return static_cast<double>(pieces * length) / size;
}

void Scheduler::work(Job& job, unsigned thread, Clock::time_point deadline) {
  if (!job.hasWorkLeft()) return;
  Clock::time_point before = Clock::now();
  frames_[thread]->wantedMorsel = 0;
  for (uint64_t morsel = job.firstMorsel;
       !control_.isStopping() && !job.isGivenUp && before < deadline;) {
    const uint64_t begin = job.next.fetch_add(morsel);
    if (begin >= job.size) return;
    const uint64_t end = std::min(begin + morsel, job.size);
    frames_[thread]->unitsToCome = (job.size - end) / pool_.size();
    code_.pipeline(job.task->pipeline)(frames_[thread], begin, end);
    const Clock::duration time = Clock::now() - before;
    record(job, end - begin, time, deadline == kNever);
    before = Clock::now();

    if (time < kMorselTime) morsel *= 4;
    if (time > 8 * kMorselTime) morsel /= 2;
    // Morsels shrink towards the end, so that threads finish together.
    morsel = std::max<uint64_t>(1, std::min(morsel, (job.size - end) / (2 * pool_.size()) + 1));
    morsel = std::max(morsel, std::min<uint64_t>(frames_[thread]->wantedMorsel,
                                                 (job.size - end) / pool_.size() + 1));
  }
}

void Scheduler::record(Job& job, uint64_t units, Clock::duration time, bool mayCompile) {
  const Time spent(job.nanoseconds += Time(time).count());
  const auto done = static_cast<double>(job.units += units);
  const uint64_t taken = std::min(job.next.load(), job.size);
  if (spent - Time(job.earlierNanoseconds) > job.task->patience &&
      taken * kPartsOfPromisingStart < job.size)
    job.isGivenUp = true;
  if (job.isHot || job.isGivenUp) return;

  const auto hotTime = kHotTime * std::max(1U, job.traits.operators / kOperatorsOfUsualPipeline);
  if (spent < kColdTime) {
    job.coldNanoseconds = spent.count();
    job.coldUnits = static_cast<uint64_t>(done);
  }
  const auto warmTime = spent - Time(job.coldNanoseconds);
  const double warmUnits = std::max(1.0, done - static_cast<double>(job.coldUnits));
  const auto left = static_cast<double>(job.size - taken);
  const bool lastsLong = spent > kTrialTime && warmTime * (left / warmUnits) > hotTime;
  const bool keepsComing = spent > hotTime / 2 && done > static_cast<double>(job.size);
  if (mayCompile && (lastsLong || keepsComing) && !job.isHot.exchange(true)) {
    const Checkpoints checkpoints(control_);
    code_.noteHot(job.task->pipeline);
  }
}

}  // namespace trivium::rt
