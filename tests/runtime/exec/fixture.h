#pragma once

#include <functional>
#include <random>
#include <set>
#include <span>
#include <vector>

#include "runtime/exec/execution.h"

namespace trivium::test {

using rt::TermId;
using Terms = std::vector<TermId>;
using TermSet = std::set<TermId>;
using Words = std::vector<uint32_t>;

/// Draws the same with every standard library, which its distributions do not.
class Dice {
 public:
  explicit Dice(uint32_t seed) : engine_(seed) {}

  uint32_t below(uint32_t limit) { return engine_() % limit; }
  /// Never Unbound.
  TermId term(uint32_t limit) { return TermId{1 + below(limit - 1)}; }
  Terms terms(size_t count, uint32_t limit);
  Words words(size_t count, uint32_t limit);

 private:
  std::mt19937 engine_;
};

/// Keeps any repeats, so that it equals a set only if there are none.
Terms sorted(std::span<const TermId> terms);
inline Terms sorted(const TermSet& terms) { return {terms.begin(), terms.end()}; }
std::vector<Words> rowsIn(rt::RowSpan rows, uint32_t width);
/// Those of a table, packed.
std::vector<Words> rowsIn(rt::Execution& execution, ResourceId table);

/// Calls `body` in place of a query's generated code, on data with the ids below `termLimit`.
void inExecution(std::vector<Resource> resources, uint32_t termLimit, unsigned threads,
                 const std::function<void(rt::Execution&)>& body,
                 std::vector<rt::PipelineCode> pipelines = {});

template <class View>
const View& sharedView(rt::Execution& execution, ResourceId id) {
  return *static_cast<const View*>(execution.state(id).shared());
}

template <class View>
View& ownView(rt::Execution& execution, ResourceId id, unsigned thread) {
  return *static_cast<View*>(execution.state(id).own(thread));
}

// These do what generated code does inline.
void appendRow(rt::Execution& execution, ResourceId id, unsigned thread, const Words& row);
void mark(rt::MarksView& marks, TermId term);

}  // namespace trivium::test
