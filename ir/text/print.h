#pragma once

#include <string>

#include "ir/algebra.h"

namespace trivium::ir {

struct Program;

/// The text form, which ir/text/parse.h reads back: an operator per line, its children indented
/// below.
std::string print(const Query& query);
std::string print(const Program& program);
std::string print(const Plan& plan);
std::string print(const Expr& expr);
std::string print(const RoundLimit& limit);

}  // namespace trivium::ir
