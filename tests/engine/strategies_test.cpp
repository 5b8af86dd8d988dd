// The planner's thresholds hide most strategies from small graphs. Here they are scaled down until
// it chooses each one by itself.

#include <algorithm>
#include <array>
#include <cmath>

#include "codegen/jit.h"
#include "driver/database/database_state.h"
#include "driver/query/data_statistics.h"
#include "driver/query/planning.h"
#include "plan/describe.h"
#include "plan/plan.h"
#include "plan/print.h"
#include "plan/registers.h"
#include "runtime/exec/execution.h"
#include "runtime/write/writer.h"
#include "tests/catch.h"
#include "tests/engine/examples.h"

namespace trivium::test {
namespace {

/// As they stand in the printed decisions.
constexpr std::array kDecided = {"indexed by column",
                                 "regrouped by column ",
                                 "regrouped by columns ",
                                 "start at the shorter",
                                 "if a trial shows",
                                 "as a bit vector of column",
                                 "read distinct",
                                 ", gathered",
                                 "as they lie",
                                 ", sorted for the first",
                                 "join pairwise",
                                 "join multiway",
                                 "intersect for",
                                 ", with bitmaps",
                                 "check ",
                                 "split on",
                                 "equality-key",
                                 "is in bit vector",
                                 "read the range of",
                                 " up to ",
                                 " plus ",
                                 "on a cycle with its component",
                                 "shares a cycle with",
                                 "each node with 2 of",
                                 "reaches, by m",
                                 "rounds of demand",
                                 "sum ?share",
                                 "key by key",
                                 "measure ",
                                 "fill counts",
                                 "anew with",
                                 "or an array",
                                 "distinct by the first row",
                                 "distinct with a set for each call",
                                 "distinct with a set for each ?",
                                 "distinct with one set",
                                 "search for",
                                 "search from both ends",
                                 "walk for",
                                 "as a frontier",
                                 "as lists of pairs",
                                 "as hash sets",
                                 "from then on",
                                 "in the first pass"};

/// Those of the refining passes, by name.
std::set<std::string> refinementsOf(const plan::Program& program) {
  std::set<std::string> found;
  const auto note = [&](const char* name, bool isThere) {
    if (isThere) found.insert(name);
  };
  for (const plan::Pipeline& pipeline : program.pipelines) {
    note("a slow start", pipeline.heavy);
    const auto* last = std::get_if<plan::Append>(&pipeline.chain.back());
    note("several heads", last && program.resources[last->target].is<resource::Growing>() &&
                              pipeline.chain.size() > 1 &&
                              std::holds_alternative<plan::Append>(pipeline.chain.end()[-2]));
    plan::forEachOperator(pipeline.chain, [&](const plan::Operator& op) {
      const auto* lookup = std::get_if<plan::Lookup>(&op);
      const auto* search = std::get_if<plan::Search>(&op);
      const auto* compute = std::get_if<plan::Compute>(&op);
      note("lanes", std::holds_alternative<plan::Batch>(op));
      note("a shared part of a join", std::holds_alternative<plan::Aside>(op));
      note("whole lists", std::holds_alternative<plan::Unite>(op));
      note("prefetched look-ups", lookup && !lookup->prefetches.empty());
      note("prefetched groups", lookup && lookup->groupsAhead);
      note("a narrow search", search && search->isNarrow);
      note("a counted search", search && search->count);
      note("duplicates between joins", search && !search->passed.empty());
      note("a hoisted calculation", compute && compute->output.starts_with("invariant"));
    });
  }
  return found;
}

constexpr std::array kRefined = {"a slow start",
                                 "lanes",
                                 "whole lists",
                                 "prefetched look-ups",
                                 "prefetched groups",
                                 "a narrow search",
                                 "a counted search",
                                 "duplicates between joins",
                                 "a hoisted calculation",
                                 "several heads",
                                 "a shared part of a join"};

/// Which way wins a trial depends on the clock, so here each gets its turn at being the first.
void rotateWays(plan::Block& block, uint32_t turns) {
  for (plan::Step& step : block) {
    if (auto* rules = std::get_if<plan::Rules>(&step)) {
      for (auto& [needs, ways] : rules->rules)
        std::ranges::rotate(ways, ways.begin() + static_cast<ptrdiff_t>(turns % ways.size()));
    }
    for (plan::Block* nested : plan::blocksOf(step)) rotateWays(*nested, turns);
  }
}

Lines rowsOf(codegen::Jit& jit, plan::Program program, const rt::Dataset& data, unsigned threads) {
  std::string text;
  const auto writer = rt::makeWriter({.write = [&](std::string_view piece) { text += piece; }});
  const auto code = jit.compile(std::move(program), JitTier::Fast);
  rt::ThreadPool pool(threads);
  RunControl control;
  rt::Execution(code->manifest(), *code, data, pool, *writer, control).run();
  return linesOfTsv(text);
}

TEST_CASE("each strategy is chosen at some scale, and gives the rows of the reference") {
  codegen::Jit jit;
  std::set<std::string> chosen;
  plan::Options options;
  const auto check = [&](const Example& example) {
    constexpr std::array kThreads = {1U, 2U, 3U, 8U, 16U};
    const Database database({{.path = "data.nq", .content = textOf(example.data)}}, 1);
    const DatabaseState::Version data = DatabaseState::of(database)->current();
    const DataStatistics statistics(*data);
    options.costs.thresholds = plan::Thresholds().scaledBy(std::pow(0.1, 4 + example.seed % 3));
    options.costs.effort.indexedRowsPerOperator = 1e-9;
    options.costs.ratios.rowsPerSparseLookup = example.seed % 2 == 0 ? 0 : 1;
    const plan::choice::Decisions decisions = plan::makeDecisions(
        optimized(example.query, statistics, {.optimize = example.seed % 7 != 0}), statistics,
        options);
    const std::string printed = plan::print(decisions, &Term::text);
    INFO(printed << textOf(example.data));
    plan::Program program = plan::makeProgram(decisions, statistics, options);
    // A strategy that gives no row has shown little.
    if (!example.expected.empty()) {
      chosen.merge(refinementsOf(program));
      for (const char* words : kDecided) {
        if (printed.find(words) != std::string::npos) chosen.insert(words);
      }
    }
    rotateWays(program.main, example.seed / 2);
    const auto rows =
        rowsOf(jit, std::move(program), *data, kThreads[example.seed / 3 % kThreads.size()]);
    REQUIRE(rows == example.expected);
  };
  forEachExample(900, check);
  forEachExample(400, check, randomJoinQuery, denseRandomData);
  forEachExample(300, check, randomRecursiveQuery, denseRandomData);
  forEachExample(300, check, randomRoundaboutQuery, denseRandomData);
  forEachExample(150, check, randomUnlistedQuery, denseRandomData);
  forEachExample(200, check, randomDemandedQuery, randomData);
  forEachExample(300, check, randomRuleQuery, randomData);
  // Sorting and keying cost more for each row than comparing it with all of a tiny graph.
  options.reduction = Reduce::On;
  forEachExample(300, check, randomRoundaboutQuery, denseRandomData);
  forEachExample(300, check, randomUnlistedQuery, randomData);

  if (std::getenv("TRIVIUM_SEEDS")) return;
  std::vector<std::string> missing(kDecided.begin(), kDecided.end());
  missing.insert(missing.end(), kRefined.begin(), kRefined.end());
  std::erase_if(missing, [&](const std::string& name) { return chosen.contains(name); });
  CAPTURE(missing);
  CHECK(missing.empty());
}

}  // namespace
}  // namespace trivium::test
