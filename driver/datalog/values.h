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
  /// One of several that work side by side while `shared` rests. The values that are new to that get
  /// provisional ids, from `dictionary`. It can make no compound, as those hold ids.
  ValueMaker(const ValueMaker& shared, rt::Dictionary& dictionary)
      : program(shared.program), dictionary_(dictionary), shared_(&shared) {}

  TermId integer(int64_t number);
  TermId floating(float number);
  TermId symbol(std::string_view text);
  TermId compound(checked::TypeId type, size_t branch, std::span<const TermId> fields);
  /// It holds no variable and no call.
  TermId constant(const checked::Term& term);

  /// Takes over the new values of one that has worked beside it, in their order, and puts their
  /// ids in `rows`.
  void adopt(ValueMaker& helper, RowWords& rows);

  const checked::Program& program;

 private:
  TermId idOfText();
  void remember(int64_t number, TermId term);

  rt::Dictionary& dictionary_;
  const ValueMaker* shared_ = nullptr;
  /// Of a helper: the size of the shared dictionary, and the hash of each text in its own.
  uint32_t sharedTerms_ = 0;
  std::vector<rt::HashedText> newTexts_;
  /// By value. Most numbers in facts are small, and these need no text to be found.
  std::vector<TermId> smallIntegers_;
  std::string text_;  ///< A member only to reuse its memory.
};

void appendRow(RowWords& words, std::span<const TermId> row);

}  // namespace trivium::datalog
