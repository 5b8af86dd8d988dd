#pragma once

#include <functional>

#include "ir/entail/rules.h"
#include "runtime/exec/interface.h"
#include "runtime/store/dataset.h"
#include "trivium/run_control.h"

namespace trivium {

/// One of `ir::rdfs::queryFor`, compiled by the JIT or into an executable.
struct DerivationCode {
  const rt::Manifest& manifest;
  rt::Code& code;
};
/// What it gives must last until `saturate` returns.
using CodeForDerivation = std::function<DerivationCode(ir::rdfs::Derivation)>;

/// Makes the saturated partitions of `data` true to its stated triples, in memory. If they were
/// before, the work follows what has changed since, and few instance triples need no code.
void saturate(rt::Dataset& data, rt::ThreadPool& pool, const CodeForDerivation& codeFor,
              RunControl& control);

}  // namespace trivium
