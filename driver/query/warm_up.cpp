#include "trivium/warm_up.h"

#include "codegen/jit.h"
#include "runtime/base/thread_pool.h"
#include "support/control/thread.h"

namespace trivium {

WarmUp::WarmUp(std::optional<unsigned> threads) {
  if (std::min(threads.value_or(~0U), rt::availableCores()) < 2) return;
  thread_ = startThread([] {
    try {
      codegen::warmUp();
    } catch (const std::exception&) {
      return;  // The query will meet the same trouble, and report it.
    }
  });
}

WarmUp::~WarmUp() {
  if (thread_.joinable()) thread_.join();
}

}  // namespace trivium
