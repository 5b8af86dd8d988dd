// Puts a named relation in place of its reads where that repeats no work. Where it stays named,
// constants cross the name in both directions.

#include <algorithm>

#include "ir/analysis/closure.h"
#include "ir/analysis/loop.h"
#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// The term at a position of all rows that are read.
std::optional<Term> constantAt(const Let& let, const std::vector<Read>& reads, size_t position) {
  if (auto term = constantIn(let.value, let.columns[position])) return term;
  const Operand& wanted = reads.front().operands[position];
  const bool agree = std::ranges::all_of(
      reads, [&](const Read& read) { return read.operands[position] == wanted; });
  return agree && std::holds_alternative<Term>(wanted) ? std::optional(std::get<Term>(wanted))
                                                       : std::nullopt;
}

/// Whether each read can search for just the rows that it needs, of a relation that may be far
/// larger than the data. Reads that need all of them still share one table.
bool isSearchedByEach(const Plan& value, size_t reads) {
  constexpr size_t kMostCopiedOperators = 200;
  const auto* op = value.getIf<Fixpoint>();
  if (!op || !soleRead(*op) || op->maxRounds || reads * value.size() > kMostCopiedOperators ||
      !value.freeRelations().empty() || mayVary(value) || value.makesCalls())
    return false;
  const std::optional<Edges> edges = edgesOf(*op);
  return edges && !edges->origins.empty();
}

std::optional<Plan> inlineLet(const Let& let) {
  const std::vector<Read> reads = readsOf(let.body, let.name);
  if (reads.empty()) return let.body;
  // Even a single read may be evaluated many times.
  if (!let.value.isVolatile() &&
      (isView(let.value) || ((reads.size() == 1 || isSearchedByEach(let.value, reads.size())) &&
                             !isReadInPasses(let.body, let.name))))
    return inlined(let);

  for (size_t i = 0; i < let.columns.size(); ++i) {
    const std::optional<Term> term = constantAt(let, reads, i);
    if (!term) continue;
    const std::vector<Var> columns = without(let.columns, i);
    return Plan(
        Let{let.name, columns,
            project(filter(let.value, sameTerm(column(let.columns[i]), constant(*term))), columns),
            replaceReads(let.body, let.name,
                         [&](const Read& read) { return readWithout(read, i, *term, let.name); })});
  }
  return std::nullopt;
}

}  // namespace

Plan inlineLets(const Plan& plan, const PassContext& /*context*/) {
  return rewriteEach<Let>(plan, inlineLet);
}

}  // namespace trivium::ir
