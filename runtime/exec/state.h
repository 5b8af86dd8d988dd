#pragma once

#include <memory>
#include <vector>

#include "support/resource.h"

namespace trivium::rt {

class Execution;

/// A resource while a query runs. What `shared` and `own` return never moves.
class State {
 public:
  virtual ~State() = default;

  virtual const void* shared() const { return nullptr; }
  virtual void* own(unsigned /*thread*/) { return nullptr; }
  /// Called by generated code when its part is full.
  virtual void makeRoom(unsigned /*thread*/) {}
  /// Makes what threads wrote visible to readers. Returns whether a Growing gained rows.
  virtual bool finish() { return false; }
  /// Returns to the state at the start.
  virtual void reset() {}
};

/// Keeps what different threads write on different cache lines.
template <class T>
struct alignas(64) PerThread : T {
  using T::T;
};

std::unique_ptr<State> makeState(const Resource& wanted, Execution& execution);

/// The words of a row of `layout` that hold `columns`, in that order.
std::vector<uint32_t> wordOrder(const Layout& layout, const std::vector<uint32_t>& columns);

}  // namespace trivium::rt
