// Puts a named relation in place of its reads where that repeats no work. Where it stays named,
// constants cross the name in both directions.

#include <algorithm>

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

std::optional<Plan> inlineLet(const Let& let) {
  const std::vector<Read> reads = readsOf(let.body, let.name);
  if (reads.empty()) return let.body;
  // Even a single read may be evaluated many times.
  if (!let.value.isVolatile() &&
      ((reads.size() == 1 && !isReadInPasses(let.body, let.name)) || isView(let.value)))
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
