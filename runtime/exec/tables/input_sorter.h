#pragma once

#include <deque>
#include <string>
#include <vector>

#include "contract/resource.h"
#include "runtime/values/evaluator.h"

namespace trivium::rt {

/// One thread's part in the reducers that sort their inputs: Median and the sorted forms of Concat.
/// A state is unbound at first, and then points to a list that any thread's InputSorter has made.
class InputSorter {
 public:
  explicit InputSorter(Evaluator& evaluator) : evaluator_(evaluator) {}

  Value add(Reducer reducer, Value state, Value input);
  static Value merge(Value state, Value other);
  /// It may lie in the evaluator's scratch memory.
  Value result(const resource::Accumulator& accumulator, Value state);
  void forget() { lists_.clear(); }

 private:
  struct List {
    std::vector<Value> numbers;
    std::vector<std::string> ranked;
    bool failed = false;
  };

  static List* listOf(Value state);
  Value median(std::vector<Value>& numbers);
  Value joined(std::vector<std::string>& ranked, const resource::Accumulator& accumulator);

  Evaluator& evaluator_;
  std::deque<List> lists_;
};

}  // namespace trivium::rt
