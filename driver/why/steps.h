#pragma once

#include "driver/why/theory.h"

namespace trivium::proofs {

/// Gives `proof` its steps and its rules. The fact must hold.
void prove(const Theory& theory, size_t relation, Cells fact, Compiler& compiler, Proof& proof);

}  // namespace trivium::proofs
