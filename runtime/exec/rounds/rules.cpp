#include "runtime/exec/rounds/rules.h"

#include <algorithm>

#include "runtime/exec/execution.h"
#include "runtime/exec/rounds/trials.h"

namespace trivium::rt {
namespace {

/// A rule's ways are compared again each time that it has taken so many times as long.
constexpr int kBudgetGrowth = 4;
/// A round that takes less than one part in so many of the first budget cannot be timed.
constexpr int kPartsOfShortestRound = 32;
/// With so many times more or fewer new rows, another way may well be better.
constexpr uint64_t kDrift = 8;

}  // namespace

RulesState::RulesState(const resource::Rules& spec, Execution& execution)
    : execution_(execution),
      firstBudget_(
          std::chrono::ceil<Time>(std::chrono::duration<double>(spec.secondsBeforeTrial))) {
  for (const resource::Rules::Rule& rule : spec.rules) rules_.push_back({.rule = &rule});
}

void RulesState::run() {
  due_.clear();
  const auto hasRows = [&](ResourceId id) { return execution_.rowsOf(id) > 0; };
  for (Progress& progress : rules_) {
    if (std::ranges::all_of(progress.rule->needs, hasRows)) due_.push_back(&progress);
  }
  provideCode();
  // A rule that was given up starts again. What it has proposed by then does no harm.
  while (!due_.empty()) {
    perform();
    for (Progress* progress : due_) {
      if (isDueForTrial(*progress)) reconsider(*progress);
    }
    std::erase_if(due_, [](const Progress* progress) { return progress->task.shareDone == 1; });
  }
}

void RulesState::provideCode() {
  std::vector<uint32_t> pipelines;
  for (Progress* progress : due_) {
    if (std::exchange(progress->hasRun, true)) continue;
    for (const uint32_t each : pipelinesOf(progress->rule->ways.front())) pipelines.push_back(each);
  }
  if (!pipelines.empty()) execution_.code().provide(pipelines);
}

void RulesState::perform() {
  running_ = due_;
  for (Progress* progress : running_) {
    progress->nextAction = 0;
    progress->spentInRound = {};
    progress->task = {};
  }
  for (;;) {
    std::erase_if(running_, [&](Progress* progress) { return !advanceToPipeline(*progress); });
    if (running_.empty()) return;
    tasks_.clear();
    for (Progress* progress : running_) tasks_.push_back(&progress->task);
    execution_.runSideBySide(tasks_);
    for (Progress* progress : running_) {
      progress->spent += progress->task.spent;
      progress->spentInRound += progress->task.spent;
    }
  }
}

bool RulesState::advanceToPipeline(Progress& progress) {
  const resource::Rules::Way& way = progress.rule->ways[progress.way];
  while (progress.nextAction < way.size()) {
    const resource::Rules::Action action = way[progress.nextAction++];
    if (action.kind != resource::Rules::Action::Kind::Run) {
      takeStep(action, execution_);
    } else if (progress.task.shareDone == 1) {
      progress.task = {action.number};
      if (progress.rule->ways.size() > 1)
        progress.task.patience = std::max(budgetOf(progress) - progress.spent, firstBudget_);
      return true;
    }
  }
  return false;
}

RulesState::Time RulesState::budgetOf(const Progress& progress) const {
  return std::max(firstBudget_, kBudgetGrowth * progress.spentBefore);
}

uint64_t RulesState::newRowsFor(const Progress& progress) const {
  uint64_t rows = 0;
  for (const ResourceId id : progress.rule->needs)
    rows += execution_.resource(id).is<resource::Delta>() ? execution_.rowsOf(id) : 0;
  return rows;
}

bool RulesState::isDueForTrial(const Progress& progress) const {
  if (progress.task.shareDone < 1) return true;
  if (progress.rule->ways.size() == 1 ||
      progress.spentInRound < firstBudget_ / kPartsOfShortestRound)
    return false;
  if (progress.spent > budgetOf(progress)) return true;
  const uint64_t now = newRowsFor(progress), before = progress.newRowsBefore;
  return before > 0 && std::max(now, before) > kDrift * std::min(now, before) &&
         progress.spent - progress.spentBefore > progress.spentBefore / kBudgetGrowth;
}

void RulesState::reconsider(Progress& progress) {
  const bool startsAgain = progress.task.shareDone < 1;
  const Seconds lastStage = progress.task.spent;
  const Seconds rest = lastStage / progress.task.shareDone - lastStage;
  const Stakes stakes{
      .round = progress.spentInRound + rest, .total = progress.spent + rest, .unit = firstBudget_};
  const Verdict verdict = compareWays(progress.rule->ways, progress.way, stakes, execution_);
  ++comparisons_;
  changes_ += std::exchange(progress.way, verdict.way) != verdict.way ? 1 : 0;
  const Time toCome = startsAgain ? std::chrono::ceil<Time>(verdict.round) : Time();
  progress.spentBefore = progress.spent + toCome;
  progress.newRowsBefore = newRowsFor(progress);
}

std::map<std::string, uint64_t> RulesState::events() const {
  if (comparisons_ == 0) return {};
  return {{"comparisons of ways", comparisons_}, {"changes of way", changes_}};
}

}  // namespace trivium::rt
