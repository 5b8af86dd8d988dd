#pragma once

// The run of a program's strata, wherever their code comes from. It needs no compiler.

#include <functional>
#include <span>

#include "ir/program/program.h"
#include "runtime/store/dataset.h"
#include "runtime/write/result_sink.h"

namespace trivium {

/// What a stratum does to the relations.
struct Turn {
  std::vector<ir::Declared> defines;
  /// Those of which it is the last reader.
  std::vector<ir::RelationName> frees;
};

/// Gives the sink the rows of the stratum with this number.
using StratumCode = std::function<void(size_t stratum, rt::ResultSink& sink)>;

/// The relations of `data` must hold the inputs, and hold the outputs afterwards.
void takeTurns(std::span<const Turn> turns, const StratumCode& code, rt::Dataset& data);

}  // namespace trivium
