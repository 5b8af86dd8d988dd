#include "driver/reuse/plan_slot.h"

#include "driver/query/data_statistics.h"

namespace trivium {

std::shared_ptr<const CompiledPlan> PlanSlot::planFor(Technique::Kind technique,
                                                      const rt::Dataset& shown) {
  std::unique_lock lock(mutex_);
  std::shared_ptr<const CompiledPlan> plan = plan_;
  if (!plan || plan->technique != technique) return nullptr;
  if (checkedFor_ == shown.revision()) return plan;
  lock.unlock();
  if (!plan->assumptions.holdFor(DataStatistics(shown))) return nullptr;
  keep(plan, shown);
  return plan;
}

void PlanSlot::keep(std::shared_ptr<const CompiledPlan> plan, const rt::Dataset& shown) {
  if (!plan->isLasting) return;
  const std::lock_guard lock(mutex_);
  plan_.swap(plan);
  checkedFor_ = shown.revision();
}

}  // namespace trivium
