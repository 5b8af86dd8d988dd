#include "codegen/manifest.h"

#include <set>

namespace trivium::codegen {
namespace {

rt::PipelineTraits traitsOf(const plan::Pipeline& pipeline, const plan::Program& program) {
  rt::PipelineTraits traits{pipeline.serial, pipeline.heavy, operatorsIn(pipeline)};
  std::set<ResourceId> sources;
  plan::forEachOperator(pipeline.chain, [&](const plan::Operator& op) {
    for (const plan::Lookup* lookup : plan::lookupsOf(op)) sources.insert(lookup->source);
    const auto* invoke = std::get_if<plan::Invoke>(&op);
    traits.runsAlone |= std::holds_alternative<plan::Limit>(op) || (invoke && invoke->isExternal);
  });
  for (const ResourceId id : sources) {
    const Resource& source = program.resources[id];
    if (source.is<resource::Index>() || source.is<resource::Regrouped>())
      traits.indexes.push_back(id);
  }
  return traits;
}

resource::Rules::Way actionsOf(const plan::Block& way) {
  using enum resource::Rules::Action::Kind;
  resource::Rules::Way actions;
  for (const plan::Step& step : way) {
    if (const auto* run = std::get_if<plan::Run>(&step)) {
      actions.push_back({Run, run->pipeline});
    } else if (const auto* finish = std::get_if<plan::Finish>(&step)) {
      actions.push_back({Finish, finish->resource});
    } else {
      actions.push_back({Reset, std::get<plan::Reset>(step).resource});
    }
  }
  return actions;
}

}  // namespace

uint32_t operatorsIn(const plan::Pipeline& pipeline) {
  uint32_t operators = 0;
  for (const plan::Operator& op : pipeline.chain) operators += plan::weightOf(op);
  return operators;
}

rt::Manifest manifestOf(const plan::Program& program, std::vector<Term> constants) {
  rt::Manifest manifest{.constants = std::move(constants),
                        .resources = program.resources,
                        .headers = program.headers};
  manifest.names.resize(program.resources.size());
  for (const auto& [id, name] : program.names) manifest.names[id] = ir::stemOf(name);
  for (const plan::Pipeline& pipeline : program.pipelines)
    manifest.pipelines.push_back(traitsOf(pipeline, program));
  for (const plan::Rules* step : plan::rulesIn(program.main)) {
    auto& spec = std::get<resource::Rules>(manifest.resources[step->resource].kind);
    for (const auto& [needs, ways] : step->rules) {
      spec.rules.push_back({needs});
      for (const plan::Block& way : ways) spec.rules.back().ways.push_back(actionsOf(way));
    }
  }
  return manifest;
}

}  // namespace trivium::codegen
