#pragma once

#include "frontend/datalog/declare/names.h"

namespace trivium::frontend::datalog {

/// Checks all components, and gives a scope for `top` and for each part of each instance.
std::vector<Scope> instantiate(const ast::Component& top, Reporter& reporter);

}  // namespace trivium::frontend::datalog
