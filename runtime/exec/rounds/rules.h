#pragma once

// Runs the rules of a round: only those that can give something, side by side, and each in the way
// that has proved quickest.

#include <vector>

#include "runtime/exec/scheduler.h"
#include "runtime/exec/state.h"

namespace trivium::rt {

class RulesState final : public State {
 public:
  RulesState(const resource::Rules& spec, Execution& execution);

  void run();
  std::map<std::string, uint64_t> events() const override;

 private:
  using Time = Scheduler::Time;

  /// A rule, and what the rounds so far have shown of it. Times are those of all threads together.
  struct Progress {
    const resource::Rules::Rule* rule;
    bool hasRun = false;
    size_t way = 0;
    Time spent{};
    /// At the last comparison.
    Time spentBefore{};
    uint64_t newRowsBefore = 0;

    // In the present round
    size_t nextAction = 0;
    Time spentInRound{};
    Scheduler::Task task{};
  };

  /// For all rules that are due for the first time, at once.
  void provideCode();
  /// Takes the rules that are due through their ways, a pipeline of each at a time.
  void perform();
  /// Returns false at the end of its way.
  bool advanceToPipeline(Progress& progress);
  /// When it has spent so much, its ways are compared.
  Time budgetOf(const Progress& progress) const;
  uint64_t newRowsFor(const Progress& progress) const;
  bool isDueForTrial(const Progress& progress) const;
  void reconsider(Progress& progress);

  Execution& execution_;
  Time firstBudget_;
  std::vector<Progress> rules_;
  // These are members only to reuse their memory.
  std::vector<Progress*> due_, running_;
  std::vector<Scheduler::Task*> tasks_;
  uint64_t comparisons_ = 0, changes_ = 0;
};

}  // namespace trivium::rt
