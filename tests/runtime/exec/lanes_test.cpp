#include <algorithm>
#include <map>

#include "runtime/exec/lanes/reachability.h"
#include "tests/catch.h"
#include "tests/runtime/exec/fixture.h"

namespace trivium::test {
namespace {

constexpr uint32_t kNodeLimit = 200;

/// From nearly a forest to nearly one cycle, by the seed.
class RandomGraph {
 public:
  explicit RandomGraph(uint32_t seed) {
    Dice dice(seed);
    for (uint32_t id = 1; id < kNodeLimit; ++id)
      steps_[TermId{id}] = dice.terms(dice.below(2 + seed % 5), kNodeLimit);
  }

  const Terms& stepsOf(TermId node) const { return steps_.at(node); }

  TermSet reachedFrom(Terms waiting) const {
    TermSet reached;
    while (!waiting.empty()) {
      const TermId node = waiting.back();
      waiting.pop_back();
      if (reached.insert(node).second)
        std::ranges::copy(stepsOf(node), std::back_inserter(waiting));
    }
    return reached;
  }

  /// Adds what the seeds reach and `known` lacks, as a batch of searches does.
  void explore(const Terms& seeds, TermSet& known, rt::Condensation& condensation) const {
    Terms record;
    for (const TermId node : reachedFrom(seeds)) {
      if (!known.insert(node).second) continue;
      record.push_back(node);
      std::ranges::copy(stepsOf(node), std::back_inserter(record));
      record.push_back(rt::kEndOfTerms);
    }
    condensation.add(record, kNodeLimit);
  }

 private:
  std::map<TermId, Terms> steps_;
};

TEST_CASE("a condensation has the strongly connected components, in topological order") {
  rt::Condensation condensation(GENERATE(0U, rt::Condensation::kNodesInCache));
  for (uint32_t seed = 1; seed <= 20; ++seed) {
    CAPTURE(seed);
    const RandomGraph graph(seed);
    Dice dice(seed + 100);
    TermSet known;
    condensation.clear();
    for (const size_t seeds : {1, 3, 100})
      graph.explore(dice.terms(seeds, kNodeLimit), known, condensation);
    REQUIRE(condensation.nodes() == known.size());

    std::map<TermId, TermSet> reached;
    for (const TermId node : known) reached[node] = graph.reachedFrom({node});
    for (const TermId node : known) {
      const uint32_t component = condensation.componentOf(node);
      Terms members;
      std::set<uint32_t> successors;
      for (const TermId other : reached[node]) {
        if (!reached[other].contains(node)) continue;
        members.push_back(other);
        for (const TermId next : graph.stepsOf(other))
          successors.insert(condensation.componentOf(next));
      }
      successors.erase(component);
      REQUIRE(std::ranges::equal(condensation.membersOf(component), members));
      REQUIRE(std::ranges::is_permutation(condensation.successorsOf(component), successors));
      REQUIRE(successors.lower_bound(component) == successors.end());
    }
  }
}

TEST_CASE("a condensation takes a path that is too long for recursion") {
  constexpr uint32_t kLength = 200'000;
  const bool isCycle = GENERATE(false, true);
  Terms record;
  for (uint32_t id = 1; id <= kLength; ++id) {
    const TermId next{id < kLength ? id + 1 : isCycle ? 1 : id};
    record.insert(record.end(), {TermId{id}, next, rt::kEndOfTerms});
  }
  rt::Condensation condensation;
  condensation.add(record, kLength + 1);
  CHECK(condensation.components() == (isCycle ? 1 : kLength));
}

TEST_CASE("each lane reaches what a search of its own does") {
  for (uint32_t seed = 1; seed <= 5; ++seed) {
    const RandomGraph graph(seed);
    Dice dice(seed + 100);
    TermSet known;
    rt::Condensation condensation;
    rt::Reachability reachability(condensation);
    for (const uint32_t lanes : {1U, 64U, 65U, rt::Reachability::kLanes, 2U}) {
      std::vector<Terms> starts(lanes);
      Terms record;
      for (Terms& each : starts) {
        // A lane with so many seeds fills whole words of its bitmap.
        each = dice.terms(dice.below(50) == 0 ? 2000 : dice.below(3), kNodeLimit);
        graph.explore(each, known, condensation);
        std::ranges::copy(each, std::back_inserter(record));
        record.push_back(rt::kEndOfTerms);
      }
      reachability.solve(record);
      for (uint32_t lane = 0; lane < lanes; ++lane) {
        CAPTURE(seed, lanes, lane);
        Terms listed(kNodeLimit);
        listed.resize(reachability.list(lane, listed.data()) - listed.data());
        REQUIRE(sorted(listed) == sorted(graph.reachedFrom(starts[lane])));
      }
    }
  }
}

}  // namespace
}  // namespace trivium::test
