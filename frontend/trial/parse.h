#pragma once

#include "frontend/common/names.h"
#include "frontend/trial/relations.h"

namespace trivium::frontend::trial {

/// Reads and checks the reporter's source, or a `part` of it, and enters its declarations in
/// `names`.
Program parse(Reporter& reporter, Names& names, const Relations* earlier = nullptr,
              std::optional<Span> part = std::nullopt);
/// The same for a program that need not have a result.
Program parseUpdate(Reporter& reporter, Names& names, const Relations* earlier);
/// The same for what the statements bind, in place of their result.
Sequel parseSequel(Reporter& reporter, Names& names, const Relations* earlier);

}  // namespace trivium::frontend::trial
