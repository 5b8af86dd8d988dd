#pragma once

#include "runtime/exec/sort/radix.h"
#include "runtime/exec/sort/row_order.h"
#include "runtime/exec/state.h"
#include "runtime/values/workspace.h"

namespace trivium::rt {

/// What is to tell apart some rows that are equal so far.
struct SortStep {
  enum class By : uint8_t { Value, Text, Comparing };

  uint32_t key = 0;
  By by = By::Value;
  /// How often their texts have been looked at.
  uint8_t textSteps = 0;
};

/// Gives items 64 bits that order as their rows do, as far as they differ. Each group of rows gets
/// the form that suits the values that it has, so mixed kinds cost one more step.
class KeyMaker {
 public:
  KeyMaker(const RowOrder& order, Execution& execution);

  struct Made {
    bool hasKeys;
    /// For the rows with equal keys, or for all if they got none.
    SortStep next;
  };
  /// For a step by value or by text.
  Made make(SortItems items, SortStep step, const Crew& crew);

 private:
  Made byValue(SortItems items, SortStep step, const Crew& crew);
  Made byText(SortItems items, SortStep step, const Crew& crew);
  /// `keyOf` gets a value and a workspace.
  template <class KeyOf>
  void setKeys(SortItems items, SortStep step, const Crew& crew, const KeyOf& keyOf);

  const RowOrder& order_;
  std::vector<PerThread<Workspace>> spaces_;
};

}  // namespace trivium::rt
