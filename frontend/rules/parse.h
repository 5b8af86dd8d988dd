#pragma once

#include "frontend/common/names.h"
#include "frontend/rules/document.h"

namespace trivium::frontend::rules {

Document parse(const Reporter& reporter, Names& names);

}  // namespace trivium::frontend::rules
