#pragma once

#include "frontend/datalog/checked.h"

namespace trivium::frontend::datalog {

/// For people to read. It is close to Datalog, with `:=` where a literal binds.
std::string print(const Program& program);
/// One line, without the types of the variables.
std::string print(const Rule& rule, const Program& program);
/// As a program would write it, where a variable's name may be the text of a value.
std::string printAsTest(const Literal& literal, const std::vector<Field>& variables,
                        const Program& program);
/// A symbol as a program writes it.
std::string inQuotes(std::string_view content);

}  // namespace trivium::frontend::datalog
