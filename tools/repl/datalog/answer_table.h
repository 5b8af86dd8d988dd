#pragma once

#include "trivium/datalog_model.h"

namespace trivium::cli {

/// As a result that every format can write: numbers are numbers, and all else is a string. Without
/// columns it is true or false.
Table asResult(const DatalogTable& answer);

}  // namespace trivium::cli
