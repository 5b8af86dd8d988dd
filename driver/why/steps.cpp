#include "driver/why/steps.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "driver/why/search.h"
#include "support/control/checkpoint.h"
#include "trivium/watchdog.h"

namespace trivium::proofs {
namespace {

/// Makes the steps from the lowest up, so that each finds its premises.
class StepMaker {
 public:
  StepMaker(const Theory& theory, Proof& proof) : theory_(theory), proof_(proof) {}

  void make(const std::vector<Inference>& inferences) {
    std::vector<size_t> order(inferences.size());
    std::iota(order.begin(), order.end(), 0);
    // Of one height the later come first, since the order is turned round in the end.
    std::ranges::sort(order, {}, [&](size_t at) { return std::pair(inferences[at].height, ~at); });
    stepsOfInferences_.resize(inferences.size());
    for (const size_t at : order) stepsOfInferences_[at] = stepOf(inferences[at]);
    keepFromTheTop();
  }

 private:
  size_t stepOf(const Inference& inference) {
    checkpoint();
    // A way that serves two relations may have concluded the same in both.
    const std::pair key(inference.way, inference.cells);
    if (const auto known = made_.find(key); known != made_.end()) return known->second;
    const Way& way = theory_.ways[inference.way];
    Proof::Step step = theory_.stepFor(inference.relation, inference.cells);
    step.height = inference.height;
    if (way.rule) {
      step.kind = Proof::Kind::Derived;
      step.rule = positionOf(*way.rule);
    }
    auto premise = inference.premises.begin();
    for (const auto& part : way.parts) {
      const auto* condition = std::get_if<Condition>(&part);
      if (!condition) {
        step.premises.push_back(stepsOfInferences_[*premise++]);
      } else if (std::string text = condition->spell(inference.values); !text.empty()) {
        step.premises.push_back(steps_.size());
        steps_.push_back({condition->kind, std::move(text)});
      }
    }
    steps_.push_back(std::move(step));
    return made_[key] = steps_.size() - 1;
  }

  size_t positionOf(const Proof::Rule& rule) {
    const Location& place = rule.location;
    const auto [entry, isNew] = rules_.try_emplace(
        {rule.name, place.file, place.line, place.inLine.offset}, proof_.rules.size());
    if (isNew) proof_.rules.push_back(rule);
    return entry->second;
  }

  /// Turns the order round, and drops the premises of an inference that another has stood in for.
  void keepFromTheTop() {
    std::vector<bool> isNeeded(steps_.size());
    std::vector<size_t> positions(steps_.size());
    isNeeded.back() = true;
    for (size_t at = steps_.size(); at-- > 0;) {
      if (!isNeeded[at]) continue;
      for (const size_t premise : steps_[at].premises) isNeeded[premise] = true;
      positions[at] = proof_.steps.size();
      proof_.steps.push_back(std::move(steps_[at]));
    }
    for (Proof::Step& step : proof_.steps) {
      for (size_t& premise : step.premises) premise = positions[premise];
    }
  }

  const Theory& theory_;
  Proof& proof_;
  std::vector<Proof::Step> steps_;
  std::vector<size_t> stepsOfInferences_;
  std::map<std::pair<size_t, std::vector<TermId>>, size_t> made_;
  std::map<std::tuple<std::string, std::string, size_t, size_t>, size_t> rules_;
};

}  // namespace

void prove(const Theory& theory, size_t relation, Cells fact, Compiler& compiler, Proof& proof) {
  noteActivity("searching for a proof");
  StepMaker(theory, proof).make(leastInferences(theory, relation, fact, compiler));
}

}  // namespace trivium::proofs
