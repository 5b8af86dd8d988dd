#pragma once

#include <string>
#include <string_view>

namespace trivium::rt {

/// Throws Error if `head` starts an archive, or another binary file that people take for data.
/// Read as text, it would give a puzzling error, or leniently a part of its triples.
void refuseForeignFile(std::string_view head, const std::string& name);

}  // namespace trivium::rt
