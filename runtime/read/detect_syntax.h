#pragma once

#include "runtime/read/reader.h"

namespace trivium::rt {

/// The syntax of a file whose text starts with `head`. Throws Error if it is plainly something
/// else, such as a web page. Messages call the file `name`.
Syntax detectSyntax(const DataFile& file, std::string_view head, const std::string& name);
/// What the option or the ending says.
std::optional<Syntax> statedSyntax(const DataFile& file);

}  // namespace trivium::rt
