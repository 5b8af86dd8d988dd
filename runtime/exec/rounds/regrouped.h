#pragma once

// The further indexes of a growing relation. Each is built when a rule first reads it, and then
// kept current with each round's new rows. One that goes unread while the relation doubles is
// dropped, as building it again costs no more than keeping it up would have.

#include "runtime/exec/state.h"

namespace trivium::rt {

std::unique_ptr<State> makeRegrouped(const resource::Regrouped& spec, const Layout& layout,
                                     Execution& execution);

}  // namespace trivium::rt
