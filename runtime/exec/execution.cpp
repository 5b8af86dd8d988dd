#include "runtime/exec/execution.h"

#include <algorithm>

#include "runtime/exec/sampler.h"
#include "support/control/loop_status.h"
#include "support/control/stopwatch.h"
#include "trivium/watchdog.h"

namespace trivium::rt {
namespace {

constexpr auto kSmallPowersOfTen = [] {
  std::array<int64_t, kLargestPowerOfTen + 1> powers = {1};
  for (size_t at = 1; at < powers.size(); ++at) powers[at] = 10 * powers[at - 1];
  return powers;
}();

/// Adds the time for which it lasts, also if the work is cancelled.
class TimeKeeper {
 public:
  explicit TimeKeeper(double& seconds) : seconds_(seconds) {}
  TimeKeeper(const TimeKeeper&) = delete;
  TimeKeeper& operator=(const TimeKeeper&) = delete;
  ~TimeKeeper() { seconds_ += stopwatch_.seconds(); }

 private:
  double& seconds_;
  Stopwatch stopwatch_;
};

}  // namespace

Execution::Execution(const Manifest& manifest, Code& code, const Dataset& data, ThreadPool& pool,
                     ResultSink& sink, RunControl& control, Services* services)
    : manifest_(manifest),
      code_(code),
      data_(data),
      pool_(pool),
      sink_(sink),
      control_(control),
      services_(services),
      terms_(data.dictionary()),
      readableValues_(terms_),
      context_(terms_, &control),
      scheduler_(manifest.pipelines, code, pool, control),
      growth_(manifest.resources.size()) {
  context_.seedOfNodes = data.seedOfNodes();
  context_.countWith(data.relations().numbersGiven);
  for (unsigned thread = 0; thread < threads(); ++thread)
    workers_.emplace_back(*this, context_, thread);
  for (const Term& constant : manifest.constants) {
    constants_.push_back(terms_.value(terms_.intern(constant.text())));
  }
  for (Worker& worker : workers_) {
    worker.frame = {.constants = constants_.data(),
                    .languages = worker.evaluator.languages(),
                    .ids = worker.evaluator.ids(),
                    .powersOfTen = kSmallPowersOfTen.data(),
                    .stop = control.stopFlag(),
                    .worker = &worker};
    readableValues_.showTo(worker.frame);
    scheduler_.addFrame(&worker.frame);
  }
}

void Execution::makeStates() {
  for (ResourceId id = 0; id < manifest_.names.size(); ++id) {
    const std::string& name = manifest_.names[id];
    if (!name.empty() &&
        (isKeyed(manifest_.resources, id) || resource(id).is<resource::Frontier>()))
      growth_[id].activity = lastingLabel("computing the relation `" + name + "` in rounds");
  }
  for (const Resource& wanted : manifest_.resources) {
    std::optional<TimeKeeper> keeper;
    if (profile_) keeper.emplace(profile_->resources[states_.size()].secondsPreparing);
    states_.push_back(makeState(wanted, *this));
    shared_.push_back(states_.back()->shared());
  }
  for (Worker& worker : workers_) {
    for (const auto& state : states_) worker.own.push_back(state->own(worker.thread));
    worker.frame.shared = shared_.data();
    worker.frame.own = worker.own.data();
  }
}

uint64_t Execution::run() {
  const Accounting accounting(control_.tableAccount());
  std::vector<ResultColumn> columns;
  for (const Resource& each : manifest_.resources) {
    const auto* output = std::get_if<resource::Output>(&each.kind);
    if (!output) continue;
    if (output->mayRepeat) sink_.expectRepeats(pool_);
    for (size_t i = 0; i < each.layout.size(); ++i)
      columns.push_back({manifest_.headers[i], each.layout[i]});
  }
  sink_.start(columns, terms_, threads());
  makeStates();
  code_.main()(&workers_.front().frame);
  sink_.finish();
  return control_.resultRows();
}

std::vector<Diagnostic> Execution::warnings() const {
  // A plan may have several copies of the operator that warns.
  std::map<std::string, Diagnostic> byMessage;
  for (const Worker& worker : workers_) {
    for (const ResourceId id : worker.warnings) {
      const Diagnostic& raised = std::get<resource::Warning>(resource(id).kind).diagnostic;
      byMessage.emplace(raised.message, raised);
    }
  }
  std::vector<Diagnostic> all;
  all.reserve(byMessage.size());
  for (const auto& [message, warning] : byMessage) all.push_back(warning);
  return all;
}

void Execution::analyze(size_t operators) {
  profile_ = {std::vector<Profile::OfPipeline>(manifest_.pipelines.size()),
              std::vector<Profile::OfResource>(manifest_.resources.size()),
              std::vector<Profile::OfOperator>(operators)};
  constexpr size_t kTalliesPerCacheLine = 8;
  std::vector<Frame*> frames;
  for (Worker& worker : workers_) {
    frames.push_back(&worker.frame);
    worker.tallies.resize(operators + kTalliesPerCacheLine);
    worker.operators.resize(operators);
    worker.frame.tallies = worker.tallies.data();
  }
  const Sampler sampler(std::move(frames), profile_->operators);
  run();
}

Profile Execution::takeProfile() {
  sampleMemory();
  const auto addAll = [](std::vector<uint64_t>& sums, const std::vector<uint64_t>& series) {
    for (size_t i = 0; i < series.size(); ++i) addAt(sums, i, series[i]);
  };
  for (const Worker& worker : workers_) {
    for (size_t i = 0; i < profile_->operators.size(); ++i) {
      Profile::OfOperator& sum = profile_->operators[i];
      sum.rows += worker.tallies[i];
      addAll(sum.rowsByDepth, worker.operators[i].rowsByDepth);
      sum.searchesWithDepths += worker.operators[i].searchesWithDepths;
      addAll(sum.searchesBySize, worker.operators[i].searchesBySize);
    }
  }
  for (size_t id = 0; id < states_.size(); ++id)
    profile_->resources[id].events = states_[id]->events();
  return *std::exchange(profile_, std::nullopt);
}

void Execution::prepareFor(uint32_t pipeline) {
  for (const ResourceId id : traitsOf(pipeline).indexes) {
    if (states_[id]->rowsToPrepare() > 0) {
      noteActivity("indexing an input of a join");
      control_.throwIfCancelled();
    }
    std::optional<TimeKeeper> keeper;
    if (profile_) keeper.emplace(profile_->resources[id].secondsFinishing);
    states_[id]->prepare();
  }
  noteActivity("joining and writing rows");
}

void Execution::runPipeline(uint32_t pipeline) {
  prepareFor(pipeline);
  Scheduler::Task task{pipeline};
  runAlone(task);
}

void Execution::runAlone(Scheduler::Task& task) {
  runsInOrder_ = traitsOf(task.pipeline).serial;
  const std::array tasks = {&task};
  if (!profile_) {
    scheduler_.run(tasks);
    return;
  }
  Profile::OfPipeline& record = profile_->pipelines[task.pipeline];
  const TimeKeeper keeper(record.seconds);
  ++record.runs;
  record.threads = std::max(record.threads, scheduler_.run(tasks));
  sampleMemory();
}

void Execution::runSideBySide(std::span<Scheduler::Task*> tasks) {
  for (const Scheduler::Task* task : tasks) prepareFor(task->pipeline);
  // An analysis times each pipeline on its own.
  const auto alone = std::ranges::partition(tasks, [&](const Scheduler::Task* task) {
    const PipelineTraits& traits = traitsOf(task->pipeline);
    return !profile_ && !traits.serial && !traits.runsAlone;
  });
  for (Scheduler::Task* task : alone) runAlone(*task);
  runsInOrder_ = false;
  scheduler_.run({tasks.begin(), alone.begin()});
}

double Execution::sample(uint32_t pipeline, double share) {
  prepareFor(pipeline);
  runsInOrder_ = false;
  std::optional<TimeKeeper> keeper;
  if (profile_) keeper.emplace(profile_->pipelines[pipeline].seconds);
  return scheduler_.sample(pipeline, share);
}

uint64_t Execution::rowsOf(ResourceId id) const {
  const auto* delta = std::get_if<resource::Delta>(&resource(id).kind);
  return delta ? newRowsOf(delta->growing) : growth_[id].rows;
}

uint64_t Execution::finish(ResourceId id) {
  std::optional<TimeKeeper> keeper;
  if (profile_) keeper.emplace(profile_->resources[id].secondsFinishing);
  const uint64_t gained = states_[id]->finish();
  const uint64_t round = growth_[id].rounds++;
  growth_[id].rows += growth_[id].newRows = gained;
  if (gained > 0) control_.noteRound(round);
  if (!profile_) return gained;
  Profile::OfResource& record = profile_->resources[id];
  keeper.reset();
  if (gained > 0) addAt(record.gains, round, gained);
  sampleMemory();
  return gained;
}

void Execution::reset(ResourceId id) {
  states_[id]->reset();
  growth_[id] = {.activity = growth_[id].activity};
}

void Execution::sampleMemory() {
  for (size_t id = 0; id < states_.size(); ++id) {
    uint64_t& peak = profile_->resources[id].peakBytes;
    peak = std::max(peak, states_[id]->bytes());
  }
}

}  // namespace trivium::rt
