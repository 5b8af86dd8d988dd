#pragma once

// The terms that have a meaning to those who run the rules.

#include "support/vocabulary.h"
#include "trivium/term.h"

namespace trivium::owl {

Term sameAs();
/// Links the term that is kept of a group of equal ones to each of them, itself included.
Term standsFor();
/// The graph that holds what the merge with this number entails.
Term nameOfMerge(size_t number);

}  // namespace trivium::owl
