#pragma once

// Who may use the server. A browser sends any page's requests, also to the user's own machine.

#include "tools/serve/exchange.h"
#include "tools/serve/settings.h"

namespace trivium::serve {

/// Throws Refusal if the request names a foreign host, or comes from a page that may not read.
/// Otherwise it adds the headers that let such a page read.
void admit(Exchange& exchange, const Settings& settings);
/// Throws Refusal unless the request may change the data.
void admitUpdate(const Request& request, const Settings& settings);

}  // namespace trivium::serve
