// The golden files of decisions/ show what the planner decides, on the graph of statistics.txt.

#include <filesystem>

#include "frontend/frontend.h"
#include "ir/passes/optimize.h"
#include "ir/rename.h"
#include "plan/plan.h"
#include "plan/print.h"
#include "tests/golden.h"
#include "tests/plan/stated_statistics.h"

namespace trivium::test {
namespace {

std::string shortened(const Term& term) {
  const TermView view = term.view();
  if (view.isIri() && view.content().starts_with(kStatedPrefix)) return view.content().substr(1);
  return view.isLiteral() && !view.datatype().empty() ? view.content() : term.text();
}

std::string decisionsFor(const std::string& text, const ir::Statistics& statistics) {
  const frontend::Lowered lowered =
      frontend::lower(frontend::detectLanguage(text), {"case", text},
                      {.prefixes = {{"", std::string(kStatedPrefix)}}});
  const ir::Query query = ir::withCanonicalNames(ir::optimize(lowered.query, statistics), true);
  const plan::choice::Decisions decisions = plan::makeDecisions(query, statistics, {});
  CHECK_NOTHROW(plan::makeProgram(decisions, statistics, {}));
  return plan::print(decisions, shortened);
}

TEST_CASE("the planner decides what the golden files show") {
  const std::filesystem::path folder = TRIVIUM_SOURCE_DIR "/tests/plan/decisions";
  const StatedStatistics statistics(contentOf(folder / "statistics.txt"));
  const std::string name =
      GENERATE("access", "joins", "duplicates", "aggregates", "searches", "rounds", "loops");
  checkGolden(folder / (name + ".golden"),
              [&](const std::string& query) { return decisionsFor(query, statistics); });
}

}  // namespace
}  // namespace trivium::test
