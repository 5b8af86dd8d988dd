#include "runtime/exec/rounds/rules.h"

#include <algorithm>
#include <array>
#include <thread>

#include "tests/catch.h"
#include "tests/runtime/exec/fixture.h"

namespace trivium::test {
namespace {

using Rules = resource::Rules;

constexpr uint64_t kUnits = 10'000;
constexpr ResourceId kMember = 0, kNewRows = 1, kRules = 2;
enum Pipeline : uint32_t { Quick, Slow, Endless };

/// By pipeline and unit.
std::array<std::array<std::atomic<bool>, kUnits>, 3> isDone;

template <Pipeline Which>
uint64_t pipeline(rt::Frame* frame, uint64_t begin, uint64_t end) {
  for (uint64_t unit = begin; unit < end; ++unit) {
    if (Which == Slow) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    while (Which == Endless && std::atomic_ref(*frame->stop) == 0) std::this_thread::yield();
    isDone[Which][unit] = true;
  }
  return kUnits;
}

uint64_t unitsDoneBy(Pipeline which) {
  return std::count(isDone[which].begin(), isDone[which].end(), true);
}

/// Runs one round of a rule with these ways.
std::map<std::string, uint64_t> eventsOfRound(const std::vector<Pipeline>& ways, bool hasNewRows) {
  for (auto& units : isDone) std::ranges::fill(units, false);
  Rules::Rule rule{.needs = {kNewRows}};
  for (const Pipeline way : ways) rule.ways.push_back({{Rules::Action::Kind::Run, way}});
  const Layout layout(3, Type::Term);
  std::map<std::string, uint64_t> events;
  const auto round = [&](rt::Execution& execution) {
    appendRow(execution, kMember, 0, {1, 2, 3});
    execution.finish(kMember);
    if (!hasNewRows) execution.finish(kMember);
    static_cast<rt::RulesState&>(execution.state(kRules)).run();
    events = execution.state(kRules).events();
  };
  inExecution(
      {{resource::Growing{}, layout}, {resource::Delta{kMember}, layout}, {Rules{0.004, {rule}}}},
      10, 2, round, {pipeline<Quick>, pipeline<Slow>, pipeline<Endless>});
  return events;
}

TEST_CASE("a rule runs only if it has new rows") {
  eventsOfRound({Quick}, false);
  CHECK(unitsDoneBy(Quick) == 0);
  eventsOfRound({Quick}, true);
  CHECK(unitsDoneBy(Quick) == kUnits);
}

TEST_CASE("a slow way is given up for a quick one, and an endless one is stopped") {
  const std::map<std::string, uint64_t> events = eventsOfRound({Slow, Endless, Quick}, true);
  CHECK(events.at("changes of way") == 1);
  CHECK(unitsDoneBy(Quick) == kUnits);
  CHECK(unitsDoneBy(Slow) < kUnits);
  CHECK(unitsDoneBy(Endless) > 0);
}

}  // namespace
}  // namespace trivium::test
