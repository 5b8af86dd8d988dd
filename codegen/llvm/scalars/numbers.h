#pragma once

// The common cases of comparing and calculating. Each function jumps on if its case applies, and
// otherwise falls through to what follows, which is a call of the runtime in the end.

#include "codegen/llvm/scalars/cells.h"

namespace trivium::codegen {

/// A value, and the families that get code for it.
struct Expected {
  Boxed value;
  Families families;
};

/// Takes a result, and must jump.
using DeliverValue = std::function<void(const Boxed&)>;

/// Gives `use` integers that are in the same order as the values, and equal only if those are.
void tryOrderingExactly(Context& c, const Expected& left, const Expected& right, bool withTimes,
                        const std::function<void(Val<int64_t>, Val<int64_t>)>& use);
/// For Equal, Less, LessOrEqual and their total versions.
void tryComparing(Context& c, Function function, const Expected& left, const Expected& right,
                  Label yes, Label no);
/// For arithmetic. Unless it `isCanonical`, a decimal may end in zeros.
void tryCalculating(Context& c, Function function, const Expected& left, const Expected& right,
                    bool isCanonical, const DeliverValue& deliver);

}  // namespace trivium::codegen
