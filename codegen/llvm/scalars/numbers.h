#pragma once

// The common cases of comparing and calculating. Each function jumps on if its case applies, and
// otherwise falls through to what follows, which is a call of the runtime in the end.

#include "codegen/llvm/scalars/cells.h"

namespace trivium::codegen {

/// For Equal, Less, LessOrEqual and their total versions.
void tryComparing(Builder& b, Function function, const Boxed& left, const Boxed& right, Label yes,
                  Label no);
/// For Add, Subtract, Multiply and Divide. `deliver` takes the result, and must jump.
void tryCalculating(Builder& b, Function function, const Boxed& left, const Boxed& right,
                    const std::function<void(const Boxed&)>& deliver);

}  // namespace trivium::codegen
