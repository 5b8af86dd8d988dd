#include "support/control/checkpoint.h"

#include <utility>

namespace trivium {
namespace {

thread_local const RunControl* controlOfThread = nullptr;

}  // namespace

Checkpoints::Checkpoints(const RunControl& control)
    : outer_(std::exchange(controlOfThread, &control)) {}

Checkpoints::~Checkpoints() { controlOfThread = outer_; }

void checkpoint() {
  if (controlOfThread) controlOfThread->throwIfCancelled();
}

}  // namespace trivium
