#pragma once

#include <atomic>
#include <mutex>

#include "codegen/jit.h"
#include "driver/entail/technique.h"
#include "driver/reuse/assumptions.h"

namespace trivium {

/// A query that is ready to run. Any number of threads may run it at once.
struct CompiledPlan {
  std::unique_ptr<codegen::CompiledProgram> code;
  Technique::Kind technique = Technique::Kind::None;
  Assumptions assumptions;
  /// It is right for any data of which the assumptions hold.
  bool isLasting = false;
};

/// The latest plan of a query, which outlasts changes of the data. Any thread may use it.
class PlanSlot {
 public:
  /// Null unless it has one that is right for the data as the technique shows it.
  std::shared_ptr<const CompiledPlan> planFor(Technique::Kind technique, const rt::Dataset& shown);
  /// Passes over one that is not lasting.
  void keep(std::shared_ptr<const CompiledPlan> plan, const rt::Dataset& shown);

  /// Of the last run of this query, or of one that differs only in its constants.
  std::shared_ptr<std::atomic<double>> lastSeconds = std::make_shared<std::atomic<double>>(0);

 private:
  std::mutex mutex_;
  std::shared_ptr<const CompiledPlan> plan_;
  /// The revision of the data of which its assumptions were last seen to hold.
  uint64_t checkedFor_ = 0;
};

}  // namespace trivium
