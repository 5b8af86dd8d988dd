#include "plan/assembler.h"

#include <algorithm>

namespace trivium::plan {
namespace {

/// Making a pipeline of each arm of a leading Branch copies what follows. This bounds the copies.
constexpr size_t kMostCopiedOperators = 400;
constexpr double kHeavyWork = 20'000;
constexpr double kLargeWork = 500'000;

/// Whether the operator can be repeated for each morsel without anyone noticing.
bool isPrelude(const Operator& op) {
  if (const auto* test = std::get_if<Test>(&op)) return !ir::isVolatile(test->condition);
  const auto* compute = std::get_if<Compute>(&op);
  return compute && !ir::isVolatile(compute->value);
}

/// The look-up for threads to share out: the first, or a later one if those before it only fetch
/// one row each. It has no keys then, so it is as long for each of theirs.
size_t sourceIn(const Chain& chain, size_t first) {
  size_t source = first;
  for (size_t at = first; at < chain.size(); ++at) {
    if (isPrelude(chain[at])) continue;
    const auto* lookup = std::get_if<Lookup>(&chain[at]);
    if (!lookup || !lookup->keys.empty()) break;
    source = at;
    if (lookup->estimatedRows > 1) break;
  }
  return source;
}

bool searches(const Chain& chain) {
  return std::ranges::any_of(chain, [](const Operator& op) {
    return std::holds_alternative<Search>(op) || std::holds_alternative<Walk>(op) ||
           std::ranges::any_of(chainsOf(op), [](const Chain* nested) { return searches(*nested); });
  });
}

}  // namespace

Register Assembler::addRegister(const std::string& hint, ir::CellType type) {
  const std::string stem = ir::stemOf(hint);
  const size_t use = ++registerCounts_[stem];
  Register name = use == 1 && !stem.empty() ? stem : stem + "." + std::to_string(use);
  program_.registers.add({name, type});
  return name;
}

ResourceId Assembler::addResource(Resource resource) {
  program_.resources.push_back(std::move(resource));
  return program_.resources.size() - 1;
}

void Assembler::addPipeline(size_t depth, Flow flow) {
  for (const ResourceId id : flow.resets) addStep(depth, Reset{id});
  Chain chain = std::move(flow.chain);
  addChain(depth, std::move(chain), flow, 1);
}

void Assembler::addChain(size_t depth, Chain chain, const Flow& flow, double share) {
  const auto first = std::ranges::find_if_not(chain, isPrelude);
  size_t following = 0;
  for (auto op = first + 1; op != chain.end(); ++op) following += weightOf(*op);

  // Each arm of a leading union has a source of its own for threads to share.
  const auto* branch = std::get_if<Branch>(&*first);
  if (branch &&
      static_cast<double>(branch->arms.size() * following) <= share * kMostCopiedOperators) {
    for (const Arm& arm : branch->arms) {
      Chain alone(chain.begin(), first);
      alone.insert(alone.end(), arm.chain.begin(), arm.chain.end());
      for (size_t i = 0; i < arm.results.size(); ++i)
        alone.emplace_back(Compute{branch->outputs[i], arm.results[i]});
      alone.insert(alone.end(), first + 1, chain.end());
      addChain(depth, std::move(alone), flow, share / static_cast<double>(branch->arms.size()));
    }
    return;
  }

  Pipeline pipeline{.serial = flow.serial, .estimatedWork = flow.work * share};
  double units = 1;
  if (std::holds_alternative<Lookup>(*first)) {
    const size_t position = first - chain.begin();
    pipeline.source = flow.serial ? position : sourceIn(chain, position);
    units = std::max(1.0, std::get<Lookup>(chain[*pipeline.source]).estimatedRows);
  }
  // Where there is much work and it runs once, its first unit may be a hub with a good part of it.
  pipeline.heavy = pipeline.estimatedWork / units > kHeavyWork ||
                   (depth == 0 && pipeline.estimatedWork > kLargeWork) ||
                   (searches(chain) && pipeline.estimatedWork > kHeavyWork);
  pipeline.chain = std::move(chain);
  addStep(depth, Run{static_cast<uint32_t>(program_.pipelines.size())});
  program_.pipelines.push_back(std::move(pipeline));
}

Block Assembler::closeBlock() {
  Block block = std::move(blocks_.back());
  blocks_.pop_back();
  return block;
}

Program Assembler::finish(std::vector<std::string> headers) && {
  program_.main = closeBlock();
  program_.headers = std::move(headers);
  return std::move(program_);
}

}  // namespace trivium::plan
