#pragma once

#include "runtime/read/json_ld/documents.h"

namespace trivium::rt::json_ld {

/// The text of the literal that an expanded value object stands for. Empty if its language tag or
/// its datatype is malformed.
std::string literalOf(const Json& object);

}  // namespace trivium::rt::json_ld
