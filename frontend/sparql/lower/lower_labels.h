#pragma once

#include "frontend/sparql/lower/lowering.h"

namespace trivium::frontend::sparql {

/// The same rows with the texts that the label service finds, where they have none yet.
Plan withLabels(const Plan& rows, const Labels& labels);

}  // namespace trivium::frontend::sparql
