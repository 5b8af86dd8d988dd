#pragma once

#include <span>
#include <string>
#include <vector>

#include "frontend/datalog/checked.h"
#include "runtime/base/growing_array.h"
#include "runtime/terms/dictionary.h"

namespace trivium::datalog {

namespace checked = frontend::datalog;

using rt::TermId;
/// Rows as an rt::StoredRelation takes them.
using RowWords = rt::GrowingArray<uint32_t>;

/// Gives values the ids of the terms that stand for them (frontend/datalog/lower/lower.h).
class ValueMaker {
 public:
  ValueMaker(const checked::Program& program, rt::Dictionary& dictionary)
      : program(program), dictionary_(dictionary) {}
  ValueMaker(const ValueMaker&) = default;
  ValueMaker& operator=(const ValueMaker&) = delete;
  virtual ~ValueMaker() = default;

  virtual TermId integer(int64_t number);
  TermId floating(float number);
  virtual TermId symbol(std::string_view text);
  TermId compound(checked::TypeId type, size_t branch, std::span<const TermId> fields);
  /// It holds no variable and no call.
  TermId constant(const checked::Term& term);

  /// Unbound unless the number's id is at hand without its text.
  TermId recall(int64_t number) const {
    const auto place = static_cast<size_t>(number);
    return place < smallIntegers_.size() ? smallIntegers_[place] : TermId::Unbound;
  }
  void remember(int64_t number, TermId term);
  rt::Dictionary& dictionary() const { return dictionary_; }

  const checked::Program& program;

 private:
  rt::Dictionary& dictionary_;
  /// By value. Most numbers in facts are small, and these need no text to be found.
  std::vector<TermId> smallIntegers_;
  std::string text_;  ///< A member only to reuse its memory.
};

void appendRow(RowWords& words, std::span<const TermId> row);

}  // namespace trivium::datalog
