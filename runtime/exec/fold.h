#pragma once

#include <deque>
#include <string>

#include "runtime/values/evaluator.h"
#include "support/resource.h"

namespace trivium::rt {

/// One thread's slow paths of the reducers whose state is a Value. A sum starts as the integer
/// zero and all others as unbound. Averages are a sum and a count.
class Folder {
 public:
  explicit Folder(Evaluator& evaluator) : evaluator_(evaluator) {}

  Value add(const resource::Accumulator& accumulator, Value state, Value input);
  /// The state after the inputs of both.
  Value merge(const resource::Accumulator& accumulator, Value state, Value other);
  Value result(const resource::Accumulator& accumulator, Value state);

 private:
  /// The state of Concat points to one of these.
  struct Pieces {
    std::string escaped;
    bool failed = false;
  };

  static Pieces* piecesOf(Value state);
  bool replaces(Reducer reducer, Value known, Value input);
  Value concat(const std::string& separator, Value state, Value input);

  Evaluator& evaluator_;
  std::deque<Pieces> pieces_;
};

}  // namespace trivium::rt
