#pragma once

#include "frontend/datalog/checked.h"

namespace trivium::frontend::datalog {

/// For people to read. It is close to Datalog, with `:=` where a literal binds.
std::string print(const Program& program);
/// One line, without the types of the variables.
std::string print(const Rule& rule, const Program& program);

}  // namespace trivium::frontend::datalog
