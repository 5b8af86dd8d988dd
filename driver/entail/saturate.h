#pragma once

#include <functional>
#include <map>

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

using ChangesByPredicate = std::map<rt::TermId, rt::Change>;

/// By graph: what has happened to its stated triples since the data was saturated. If it never was,
/// each graph is there without any.
std::map<rt::TermId, ChangesByPredicate> changesSinceSaturation(const rt::Dataset& data,
                                                                rt::ThreadPool& pool);

/// Notes what turns a saturated partition into `pairs`, which are sorted.
void replaceSaturated(const rt::Dataset& data, rt::PartitionKey key, rt::Pairs pairs,
                      rt::Changes& changes);

/// Derives all that RDFS entails of each of the graphs, in memory.
void saturateAfresh(rt::Dataset& data, const std::vector<rt::TermId>& graphs, rt::ThreadPool& pool,
                    const CodeForDerivation& codeFor, RunControl& control);
/// The same for all graphs that need it.
void saturate(rt::Dataset& data, rt::ThreadPool& pool, const CodeForDerivation& codeFor,
              RunControl& control);

}  // namespace trivium
