#pragma once

// JSON-LD in its expanded form, which needs no context.

#include <string>

#include "trivium/term.h"

namespace trivium::rt {

/// A node object with this one property, within a graph's unless `graph` is empty. Throws Error for
/// a triple term.
void appendJsonLd(std::string& out, const std::array<TermView, 3>& triple,
                  std::string_view graph = {});

}  // namespace trivium::rt
