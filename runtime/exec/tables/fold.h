#pragma once

#include <deque>
#include <optional>
#include <string>

#include "contract/resource.h"
#include "runtime/exec/tables/input_sorter.h"
#include "runtime/terms/numeral.h"
#include "runtime/values/evaluator.h"

namespace trivium::rt {

/// One thread's slow paths of the reducers whose state is a Value. A sum starts as the integer
/// zero and all others as unbound. Averages are a sum and a count. A decimal sum may end in zeros
/// until its result is asked for.
class Folder {
 public:
  explicit Folder(Evaluator& evaluator) : evaluator_(evaluator) {}

  Value add(const resource::Accumulator& accumulator, Value state, Value input);
  /// The state after the inputs of both.
  Value merge(const resource::Accumulator& accumulator, Value state, Value other);
  Value result(const resource::Accumulator& accumulator, Value state);
  /// Whether a reducer that picks an input prefers this one to the one that it has.
  bool replaces(Reducer reducer, Value known, Value input);
  /// Once no state is needed any more. The texts of results last until the next time.
  void forget();

 private:
  /// The state of Concat points to one of these.
  struct Pieces {
    /// Escaped, in `texts_` of any thread. There is room up to `capacity`.
    char* text = nullptr;
    size_t size = 0, capacity = 0;
    bool failed = false;
  };

  /// A sum of decimals that has outgrown 64 bits. Its state is a WideDecimal without an id that
  /// points to one of these, so that partial sums do not fill the dictionary.
  struct LongSum {
    Int128 mantissa;
    int scale;

    bool add(LongSum other);
  };

  static LongSum* longSumOf(Value state);
  /// Nothing unless the value is an integer or a decimal whose digits are at hand.
  static std::optional<LongSum> digitsOf(Value value);
  Value sum(Value state, Value input);
  /// A state of Sum as an ordinary value.
  Value total(Value state);
  static Pieces* piecesOf(Value state);
  /// `escaped` comes after the separator, unless it is the first.
  void append(Pieces& pieces, std::optional<std::string_view> separator, std::string_view escaped);
  Value concat(const std::string& separator, Value state, Value input);

  Evaluator& evaluator_;
  InputSorter sorter_{evaluator_};
  std::deque<Pieces> pieces_;
  std::deque<LongSum> longSums_;
  TextArena texts_, results_, earlierResults_;
  std::string draft_;  ///< A member only to reuse its memory.
};

}  // namespace trivium::rt
