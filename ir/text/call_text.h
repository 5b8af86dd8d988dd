#pragma once

// The words of an ExternalCall in the IR's text.

#include "ir/text/tokens.h"
#include "support/external_call.h"

namespace trivium::ir {

std::string print(const ExternalCall& call);
ExternalCall parseCall(Tokens& words);

}  // namespace trivium::ir
