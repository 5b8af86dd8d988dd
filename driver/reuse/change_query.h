#pragma once

#include "codegen/jit.h"
#include "driver/reuse/assumptions.h"
#include "runtime/store/dataset.h"

namespace trivium {

/// Beyond so many rows of a change, deriving all of these afresh costs less. It may be one of
/// several `parts` of a change.
constexpr uint64_t rowsWorthFollowing(uint64_t rows, uint64_t parts = 1) {
  // Following one row costs about half as much as deriving so many.
  constexpr uint64_t kDerivedPerFollowed = 16;
  // These cost less than compiling the rules for deriving all.
  constexpr uint64_t kAlwaysFollowed = 1 << 14;
  return kAlwaysFollowed / parts + rows / kDerivedPerFollowed;
}

/// A query that expects few rows in the relations of ir/changed.h. It is right for any data.
class ChangeQuery {
 public:
  /// It is planned again if the data has drifted, which is checked once for each `change`.
  codegen::CompiledProgram& codeFor(const std::function<ir::Query()>& query,
                                    const rt::Dataset& data, codegen::Jit& jit, uint64_t change);

 private:
  std::unique_ptr<codegen::CompiledProgram> code_;
  Assumptions assumptions_;
  uint64_t checkedFor_ = 0;
};

}  // namespace trivium
