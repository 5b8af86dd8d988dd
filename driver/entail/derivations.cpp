#include "driver/entail/derivations.h"

#include <map>

#include "driver/entail/saturate.h"
#include "driver/query/planning.h"
#include "ir/entail/vocabulary.h"

namespace trivium {
namespace {

/// Many instances and a small schema, and nothing certain.
class TypicalData final : public ir::Statistics {
 public:
  ir::ScanStatistics estimate(const ir::Scan& scan) const override {
    const auto* predicate = std::get_if<Term>(&scan.predicate);
    if (!predicate) return {1e7, {1e6, 100, 1e6, 1}};
    if (*predicate == ir::rdfs::builtIns().type) return {1e6, {1e6, 1, 100, 1}};
    if (!ir::rdfs::builtIns().has(*predicate)) return {1e6, {3e5, 1, 3e5, 1}};
    if (std::holds_alternative<Term>(scan.subject)) return {3, {1, 1, 3, 1}};
    return {300, {100, 1, 100, 1}};
  }
  bool isCertainlyEmpty(const ir::Scan& /*scan*/) const override { return false; }
};

}  // namespace

plan::Program programFor(ir::rdfs::Derivation derivation) {
  const TypicalData statistics;
  return planned(optimized(ir::rdfs::queryFor(derivation), statistics, {}), statistics, {});
}

void saturateByJit(rt::Dataset& data, const std::vector<rt::TermId>& graphs, rt::ThreadPool& pool,
                   codegen::Jit& jit, RunControl& control) {
  std::map<ir::rdfs::Derivation, std::unique_ptr<codegen::CompiledProgram>> compiled;
  const auto codeFor = [&](ir::rdfs::Derivation derivation) {
    std::unique_ptr<codegen::CompiledProgram>& code = compiled[derivation];
    if (!code) code = jit.compile(programFor(derivation), JitTier::Auto);
    return DerivationCode{code->manifest(), *code};
  };
  saturateAfresh(data, graphs, pool, codeFor, control);
}

}  // namespace trivium
