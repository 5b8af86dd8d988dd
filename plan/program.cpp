#include "plan/program.h"

#include <utility>

#include "plan/registers.h"
#include "support/control/checkpoint.h"
#include "support/overloaded.h"

namespace trivium::plan {
namespace {

template <class T, class... Choices>
constexpr bool isOneOf = (std::is_same_v<T, Choices> || ...);

void collectConstants(const Expr& expr, std::vector<Term>& constants) {
  if (const auto* term = expr.getIf<Term>()) constants.push_back(*term);
  if (const auto* call = expr.getIf<ir::Call>()) {
    for (const Expr& argument : call->arguments) collectConstants(argument, constants);
  }
}

}  // namespace

bool isLoop(const Operator& op) {
  return std::visit(
      []<class Op>(const Op&) {
        return isOneOf<Op, Lookup, Merge, Spread, Invoke, Branch, Fallback, Search, Walk>;
      },
      op);
}

std::vector<const Chain*> chainsOf(const Operator& op) {
  checkpoint();
  using Chains = std::vector<const Chain*>;
  return std::visit(
      Overloaded{
          [](const Branch& branch) {
            Chains chains;
            for (const Arm& arm : branch.arms) chains.push_back(&arm.chain);
            return chains;
          },
          [](const Fallback& fallback) { return Chains{&fallback.attempt.chain}; },
          [](const Weigh& weigh) { return Chains{&weigh.rows.chain}; },
          [](const Probe& probe) { return Chains{&probe.chain}; },
          [](const Aside& aside) { return Chains{&aside.chain}; },
          [](const Search& search) { return Chains{&search.seed.chain, &search.step.chain}; },
          [](const Batch& batch) { return Chains{&batch.seed.chain, &batch.step.chain}; },
          [](const Meet& meet) {
            return Chains{&meet.seed.chain, &meet.forward.step.chain, &meet.backward.step.chain};
          },
          [](const Walk& walk) { return Chains{&walk.step.chain}; },
          [](const auto&) { return Chains{}; }},
      op);
}

std::vector<Chain*> chainsOf(Operator& op) {
  std::vector<Chain*> chains;
  for (const Chain* chain : chainsOf(std::as_const(op)))
    chains.push_back(const_cast<Chain*>(chain));
  return chains;
}

std::vector<const Lookup*> lookupsOf(const Operator& op) {
  if (const auto* lookup = std::get_if<Lookup>(&op)) return {lookup};
  if (const auto* measure = std::get_if<Measure>(&op)) return {&measure->rows};
  std::vector<const Lookup*> sides;
  if (const auto* merge = std::get_if<Merge>(&op)) {
    for (const Merge::Side& side : merge->sides) sides.push_back(&side.terms);
  }
  return sides;
}

size_t weightOf(const Operator& op) {
  size_t weight = 1;
  for (const Chain* chain : chainsOf(op)) {
    for (const Operator& nested : *chain) weight += weightOf(nested);
  }
  return weight;
}

void forEachOperator(std::span<const Operator> chain,
                     const std::function<void(const Operator&)>& visit) {
  for (const Operator& op : chain) {
    visit(op);
    for (const Chain* nested : chainsOf(op)) forEachOperator(*nested, visit);
  }
}

const Operator& sinkOf(const Pipeline& pipeline) {
  const auto* aside = std::get_if<Aside>(&pipeline.chain.back());
  return aside ? aside->chain.back() : pipeline.chain.back();
}

ResourceId targetOf(const Pipeline& pipeline) {
  const auto* append = std::get_if<Append>(&sinkOf(pipeline));
  return append ? append->target : std::get<Fold>(sinkOf(pipeline)).groups;
}

std::vector<Term> constantsIn(const Pipeline& pipeline) {
  std::vector<Term> constants;
  forEachOperator(pipeline.chain, [&](const Operator& op) {
    for (const Expr& expr : expressionsOf(op)) collectConstants(expr, constants);
  });
  return constants;
}

std::vector<Use> usesOfPipelines(const Program& program) {
  std::vector<Use> uses(program.pipelines.size(), Use::OutsideRules);
  for (const Rules* rules : rulesIn(program.main)) {
    for (const Rules::Rule& rule : rules->rules) {
      for (const Block& way : rule.ways) {
        for (const Step& step : way) {
          if (const auto* run = std::get_if<Run>(&step))
            uses[run->pipeline] = &way == &rule.ways.front() ? Use::FirstWay : Use::OtherWay;
        }
      }
    }
  }
  return uses;
}

std::map<const Operator*, uint32_t> numberOperators(const Program& program) {
  std::map<const Operator*, uint32_t> numbers;
  for (const Pipeline& pipeline : program.pipelines)
    forEachOperator(pipeline.chain,
                    [&](const Operator& op) { numbers.emplace(&op, numbers.size()); });
  return numbers;
}

std::vector<Block*> blocksOf(Step& step) {
  if (auto* rounds = std::get_if<Rounds>(&step)) return {&rounds->body};
  if (auto* passes = std::get_if<Passes>(&step)) return {&passes->body};
  if (auto* once = std::get_if<Once>(&step)) return {&once->body};
  if (auto* choice = std::get_if<Choose>(&step)) return {&choice->ifSmall, &choice->ifLarge};
  std::vector<Block*> ways;
  if (auto* rules = std::get_if<Rules>(&step)) {
    for (Rules::Rule& rule : rules->rules) {
      for (Block& way : rule.ways) ways.push_back(&way);
    }
  }
  return ways;
}

std::vector<const Rules*> rulesIn(const Block& block) {
  std::vector<const Rules*> all;
  for (const Step& step : block) {
    if (const auto* rules = std::get_if<Rules>(&step)) all.push_back(rules);
    for (const Block* nested : blocksOf(const_cast<Step&>(step))) {
      for (const Rules* rules : rulesIn(*nested)) all.push_back(rules);
    }
  }
  return all;
}

}  // namespace trivium::plan
