#include "frontend/trial/relations.h"

#include <fmt/core.h>

#include "frontend/common/limits.h"
#include "frontend/common/reading.h"
#include "frontend/trial/parse.h"
#include "support/overloaded.h"

namespace trivium::frontend::trial {
namespace {

std::vector<RelationId*> operandsOf(Definition& definition) {
  using Operands = std::vector<RelationId*>;
  return std::visit(
      Overloaded{
          [](InputGraph&) { return Operands{}; }, [](KeptRelation&) { return Operands{}; },
          [](Select& select) {
            return select.right ? Operands{&select.left, &*select.right} : Operands{&select.left};
          },
          [](Closure& closure) { return Operands{&closure.base}; },
          [](SetOperation& operation) { return Operands{&operation.left, &operation.right}; },
          [](Triples& triples) { return Operands{&triples.source}; },
          [](RdfMapping& mapping) { return Operands{&mapping.source}; }},
      definition.form);
}

/// Keeps a long session from growing with the statements that no name leads to any more.
void dropUnreachable(Relations& relations) {
  std::vector<Definition>& definitions = relations.definitions;
  std::vector<bool> isReached(definitions.size());
  isReached.front() = true;
  for (const auto& [name, id] : relations.byName) {
    if (id) isReached[*id] = true;
  }
  for (RelationId id = definitions.size(); id-- > 0;) {
    if (!isReached[id]) continue;
    for (const RelationId* operand : operandsOf(definitions[id])) isReached[*operand] = true;
  }

  std::vector<Definition> kept;
  std::vector<RelationId> newIds(definitions.size());
  for (RelationId id = 0; id < definitions.size(); ++id) {
    if (!isReached[id]) continue;
    for (RelationId* operand : operandsOf(definitions[id])) *operand = newIds[*operand];
    newIds[id] = kept.size();
    kept.push_back(std::move(definitions[id]));
  }
  definitions = std::move(kept);
  for (auto& [name, id] : relations.byName) {
    if (id) id = newIds[*id];
  }
}

}  // namespace

Sequel bind(const Source& source, const Options& options) {
  Reading reading(source, options, Names::Parameters::Required);
  Sequel sequel = parseSequel(reading.reporter, reading.names, options.relations);
  dropUnreachable(sequel.relations);
  if (sequel.relations.definitions.size() > kLongestChain) {
    reading.reporter.exceedLimit(
        {0, source.text.size()},
        fmt::format("the bound relations hold more operations than the limit of {}", kLongestChain),
        "DROP some of them");
  }
  sequel.warnings = reading.reporter.warnings();
  return sequel;
}

}  // namespace trivium::frontend::trial
