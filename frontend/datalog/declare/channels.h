#pragma once

// The options of directives.

#include "frontend/common/reporter.h"
#include "frontend/datalog/checked.h"
#include "frontend/datalog/syntax/ast.h"

namespace trivium::frontend::datalog {

/// Of an `.input` or an `.output`. Leaves out the place.
Channel channelOf(const ast::Directive& directive, const Relation& relation, Reporter& reporter);

size_t sizeLimitOf(const ast::Directive& directive, const Reporter& reporter);

}  // namespace trivium::frontend::datalog
