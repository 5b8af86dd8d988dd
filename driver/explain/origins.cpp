// Charges the pipelines of an analysed run to the parts of the text that they come from.

#include <algorithm>

#include "driver/explain/outlines.h"

namespace trivium::explain {
namespace {

/// The one that pipelines write, for a resource that they read.
void addWritten(ResourceId id, const plan::Program& program, std::set<ResourceId>& written) {
  const Resource& read = originalOf(program.resources, id);
  written.insert(static_cast<ResourceId>(&read - program.resources.data()));
  for (const ResourceId table : tablesBehind(read)) addWritten(table, program, written);
}

struct Footprint {
  std::set<uint32_t> origins;
  std::set<ResourceId> reads;
  bool recurses = false;
};

Footprint footprintOf(const plan::Pipeline& pipeline, const plan::Program& program) {
  Footprint found;
  const auto read = [&](ResourceId id) {
    addWritten(id, program, found.reads);
    found.recurses |= program.resources[id].is<resource::Delta>();
  };
  plan::forEachOperator(pipeline.chain, [&](const plan::Operator& op) {
    if (op.origin != 0) found.origins.insert(op.origin);
    found.recurses |=
        std::holds_alternative<plan::Search>(op) || std::holds_alternative<plan::Meet>(op);
    if (const auto* lookup = std::get_if<plan::Lookup>(&op)) read(lookup->source);
    if (const auto* invoke = std::get_if<plan::Invoke>(&op)) read(invoke->source);
    if (const auto* measure = std::get_if<plan::Measure>(&op)) read(measure->rows.source);
    if (const auto* merge = std::get_if<plan::Merge>(&op)) {
      for (const plan::Merge::Side& side : merge->sides) read(side.terms.source);
    }
  });
  return found;
}

}  // namespace

std::vector<Work> workIn(const plan::Program& program, const rt::Profile& profile) {
  std::vector<Footprint> footprints;
  std::map<ResourceId, std::set<std::set<uint32_t>>> readers;
  for (const plan::Pipeline& pipeline : program.pipelines) {
    const Footprint& footprint = footprints.emplace_back(footprintOf(pipeline, program));
    for (const ResourceId id : footprint.reads) readers[id].insert(footprint.origins);
  }
  const std::map<const plan::Operator*, uint32_t> numbers = numberOperators(program);
  std::vector<Work> all;
  for (size_t number = 0; number < footprints.size(); ++number) {
    const std::set<uint32_t>& origins = footprints[number].origins;
    if (origins.empty()) continue;
    const plan::Operator& last = sinkOf(program.pipelines[number]);
    const auto& others = readers[targetOf(program.pipelines[number])];
    const bool isOwnStep = others.size() == 1 && others.contains(origins);
    all.push_back({origins, profile.pipelines[number].seconds,
                   isOwnStep ? 0 : profile.operators[numbers.at(&last)].rows,
                   footprints[number].recurses});
  }
  return all;
}

}  // namespace trivium::explain
