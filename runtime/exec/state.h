#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "contract/resource.h"
#include "runtime/store/index.h"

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
  /// Makes what threads wrote visible to readers. Returns the rows that a fixpoint gained.
  virtual uint64_t finish() { return 0; }
  /// Returns to the state at the start.
  virtual void reset() {}
  /// Before a pipeline reads it: does what has been put off until then.
  virtual void prepare() {}
  /// Those that `prepare` would have to index.
  virtual uint64_t rowsToPrepare() const { return 0; }

  /// The memory that it has in use. No pipeline runs meanwhile.
  virtual uint64_t bytes() const { return 0; }
  /// See Profile::OfResource.
  virtual std::map<std::string, uint64_t> events() const { return {}; }
};

/// A relation that gains rows in rounds or passes.
class MemberState : public State {
 public:
  /// What readers see of the rows of the last round.
  virtual const void* gains() const = 0;
};

/// Gives generated code the rows for some arguments: terms, and for Ranges then values.
class InvokedState : public State {
 public:
  virtual RowSpan rowsFor(unsigned thread, const TermId* arguments) = 0;
};

/// Takes rows with computed texts, so that those need no id.
class TextKeepingState : public State {
 public:
  /// The same value, for the thread's next row.
  virtual Value keep(unsigned thread, Value computed) = 0;
};

/// Keeps what different threads write on different cache lines.
template <class T>
struct alignas(64) PerThread : T {
  using T::T;
};

template <class Parts>
uint64_t bytesOfAll(const Parts& parts) {
  uint64_t sum = 0;
  for (const auto& part : parts) sum += part.bytes();
  return sum;
}

std::unique_ptr<State> makeState(const Resource& wanted, Execution& execution);

/// The words of a row of `layout` that hold `columns`, in that order.
std::vector<uint32_t> wordOrder(const Layout& layout, const std::vector<uint32_t>& columns);

}  // namespace trivium::rt
