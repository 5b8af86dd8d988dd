#include "runtime/exec/scheduler.h"

#include <algorithm>
#include <stdexcept>
#include <thread>

#include "tests/catch.h"

namespace trivium::test {
namespace {

struct Morsel {
  uint64_t begin, end;
};

/// A scheduler with some copies of one pipeline, which notes its morsels.
class Scheduled final : public rt::Code {
 public:
  Scheduled(unsigned threads, const rt::PipelineTraits& traits)
      : morsels(threads),
        frames_(threads),
        pool_(threads),
        scheduler_(std::vector(3, traits), *this, pool_, control) {
    for (rt::Frame& frame : frames_) scheduler_.addFrame(&frame);
  }

  /// Returns the number of threads that took part.
  unsigned run(uint64_t size, const std::vector<rt::Scheduler::Task*>& tasks) {
    start(size);
    return scheduler_.run(tasks);
  }
  unsigned run(uint64_t size) {
    rt::Scheduler::Task task{0};
    return run(size, {&task});
  }
  double sample(uint64_t size, double share) {
    start(size);
    return scheduler_.sample(0, share);
  }
  uint64_t unitsDone() const {
    uint64_t units = 0;
    for (const std::vector<Morsel>& ofThread : morsels) {
      for (const Morsel& morsel : ofThread) units += morsel.end - morsel.begin;
    }
    return units;
  }

  /// Whether the morsels fit end to end from 0 to `size`.
  bool covers(uint64_t size) const {
    std::vector<Morsel> all;
    for (const std::vector<Morsel>& ofThread : morsels)
      all.insert(all.end(), ofThread.begin(), ofThread.end());
    std::ranges::sort(all, {}, &Morsel::begin);
    uint64_t next = 0;
    for (const Morsel& morsel : all) {
      if (std::exchange(next, morsel.end) != morsel.begin) return false;
    }
    return next == size;
  }

  rt::MainCode main() const override { return nullptr; }
  rt::PipelineCode pipeline(uint32_t /*number*/) const override {
    return [](rt::Frame* frame, uint64_t begin, uint64_t end) {
      if (begin == end) return running->size_;
      running->morsels[frame - running->frames_.data()].push_back({begin, end});
      if (running->onMorsel) running->onMorsel({begin, end});
      return running->size_;
    };
  }
  void noteHot(uint32_t /*number*/) override { ++timesHot; }

  RunControl control;
  std::function<void(Morsel)> onMorsel;
  std::vector<std::vector<Morsel>> morsels;  ///< By thread.
  std::atomic<int> timesHot = 0;

 private:
  static inline Scheduled* running = nullptr;

  void start(uint64_t size) {
    running = this;
    size_ = size;
    for (std::vector<Morsel>& ofThread : morsels) ofThread.clear();
  }

  uint64_t size_ = 0;
  std::vector<rt::Frame> frames_;
  rt::ThreadPool pool_;
  rt::Scheduler scheduler_;
};

/// No machine makes this take less, so the scheduler sees slow work everywhere.
void takeAMillisecond() { std::this_thread::sleep_for(std::chrono::milliseconds(1)); }

TEST_CASE("the scheduler hands out each unit once") {
  for (unsigned threads = 1; threads <= 16; ++threads) {
    for (const bool heavy : {false, true}) {
      Scheduled scheduled(threads, {.heavy = heavy});
      for (const uint64_t size : {0ULL, 1ULL, 2ULL, 15ULL, 1000ULL, 1ULL << 33, 17ULL}) {
        CAPTURE(threads, heavy, size);
        const unsigned used = scheduled.run(size);
        REQUIRE(scheduled.covers(size));
        if (heavy) REQUIRE(used == (size < 2 ? 1 : threads));
      }
    }
  }
}

TEST_CASE("threads join work that proves slow, unless it is serial") {
  const bool serial = GENERATE(false, true);
  Scheduled scheduled(7, {.serial = serial});
  scheduled.onMorsel = [](Morsel /*morsel*/) { takeAMillisecond(); };
  CHECK(scheduled.run(20) == (serial ? 1 : 7));
  CHECK(scheduled.covers(20));
  if (serial) CHECK(scheduled.morsels.front().size() == 20);
}

TEST_CASE("pipelines of one unit each run side by side") {
  Scheduled scheduled(3, {.heavy = true});
  // None ends before all have begun.
  std::atomic<int> begun = 0;
  scheduled.onMorsel = [&](Morsel /*morsel*/) {
    for (++begun; begun < 3;) std::this_thread::yield();
  };
  rt::Scheduler::Task first{0}, second{1}, third{2};
  CHECK(scheduled.run(1, {&first, &second, &third}) == 3);
  for (const std::vector<Morsel>& ofThread : scheduled.morsels) CHECK(ofThread.size() == 1);
}

TEST_CASE("a task that outlasts its patience is given up, and the others go on") {
  Scheduled scheduled(GENERATE(1, 3), {});
  scheduled.onMorsel = [](Morsel /*morsel*/) { takeAMillisecond(); };
  rt::Scheduler::Task hasty{0, std::chrono::microseconds(1)}, patient{1};
  scheduled.run(40, {&hasty, &patient});
  CHECK(patient.shareDone == 1);
  CHECK(hasty.shareDone < 0.5);
  CHECK(scheduled.unitsDone() == Approx(40 * (1 + hasty.shareDone)));
}

TEST_CASE("a sample is spread over all units, and tells its true share") {
  Scheduled scheduled(2, {});
  for (const uint64_t size : {1, 7, 100, 100'003}) {
    for (const double share : {1e-9, 0.01, 0.7, 1.0}) {
      CAPTURE(size, share);
      const double taken = scheduled.sample(size, share);
      const std::vector<Morsel>& pieces = scheduled.morsels.front();
      REQUIRE(scheduled.unitsDone() == Approx(taken * static_cast<double>(size)));
      REQUIRE(pieces.back().end <= size);
      REQUIRE(pieces.back().end >= size / 2);
      for (size_t at = 1; at < pieces.size(); ++at) REQUIRE(pieces[at - 1].end <= pieces[at].begin);
      if (share == 1) REQUIRE(scheduled.covers(size));
    }
  }
}

TEST_CASE("no thread starts another morsel once the pipeline is to stop") {
  const unsigned threads = GENERATE(1, 2, 7, 16);
  CAPTURE(threads);
  Scheduled scheduled(threads, {.heavy = true});
  // The other threads stay in their first morsel until the one with unit 0 has ended the work.
  const auto endBy = [&](const std::function<void()>& end) {
    scheduled.onMorsel = [&scheduled, end](Morsel morsel) {
      if (morsel.begin == 0) return end();
      while (!scheduled.control.isStopping()) std::this_thread::yield();
    };
  };

  SECTION("by a limit, after which the next pipeline runs") {
    endBy([&] { scheduled.control.stopPipeline(); });
    scheduled.run(1000);
    CHECK_FALSE(scheduled.control.isStopping());
  }
  SECTION("by cancelling") {
    endBy([&] { scheduled.control.cancel(Error({.message = "enough"}, Failure::Limit)); });
    CHECK_THROWS_AS(scheduled.run(1000), Error);
  }
  SECTION("by an exception") {
    endBy([] { throw std::range_error("failed"); });
    CHECK_THROWS_AS(scheduled.run(1000), std::range_error);
  }
  for (const std::vector<Morsel>& ofThread : scheduled.morsels) CHECK(ofThread.size() <= 1);
}

TEST_CASE("a pipeline is hot once, whether it lasts long or keeps coming") {
  const unsigned threads = GENERATE(1, 7);
  const auto [runs, size] = GENERATE(std::pair(1, 5000), std::pair(150, 1));
  CAPTURE(threads, runs);
  Scheduled scheduled(threads, {});
  scheduled.onMorsel = [&](Morsel /*morsel*/) {
    if (scheduled.timesHot == 0) takeAMillisecond();
  };
  for (int run = 0; run < runs; ++run) scheduled.run(size);
  CHECK(scheduled.timesHot == 1);
}

}  // namespace
}  // namespace trivium::test
