#include "frontend/sparql/lower/lower_update.h"

#include <map>

#include "frontend/sparql/lower/lower.h"

namespace trivium::frontend::sparql {
namespace {

Modification lowerModify(const Modify& modify, Reporter& reporter) {
  Modification result;
  std::map<std::string, size_t> outputs, blanks;
  if (modify.where) {
    result.where = lower(*modify.where, reporter);
    for (const ir::Output& output : result.where->outputs) {
      outputs.emplace(output.header, outputs.size());
    }
  }
  const std::function<TemplateTerm(const Node&)> lowerNode = [&](const Node& node) -> TemplateTerm {
    if (const Term* term = termOf(node)) return *term;
    if (const Triple* triple = quotedBy(node)) {
      return std::make_shared<const TripleTemplate>(TripleTemplate{
          {lowerNode(triple->subject), lowerNode(triple->predicate), lowerNode(triple->object)}});
    }
    const auto& variable = std::get<Variable>(node);
    if (!variable.isBlank) return OutputNumber{outputs.at(variable.name)};
    return BlankNumber{blanks.try_emplace(variable.name, blanks.size()).first->second};
  };
  const auto lowerQuads = [&](const std::vector<Quad>& quads) {
    std::vector<QuadTemplate> templates;
    templates.reserve(quads.size());
    for (const auto& [triple, graph] : quads) {
      templates.push_back(
          {{lowerNode(triple.subject), lowerNode(triple.predicate), lowerNode(triple.object)},
           graph ? std::optional(lowerNode(*graph)) : std::nullopt});
    }
    return templates;
  };
  result.deleted = lowerQuads(modify.deleted);
  result.inserted = lowerQuads(modify.inserted);
  result.blanks = blanks.size();
  return result;
}

}  // namespace

LoweredUpdate lowerUpdate(const Request& request, Reporter& reporter) {
  const auto* update = std::get_if<Update>(&request);
  if (update == nullptr) {
    throw Error({.message = "this is a query, not an update",
                 .help = "run it with `trivium query --store STORE`"});
  }
  LoweredUpdate lowered{.source = reporter.source()};
  for (const Operation& operation : update->operations) {
    if (const auto* modify = std::get_if<Modify>(&operation)) {
      lowered.operations.emplace_back(lowerModify(*modify, reporter));
    } else {
      lowered.operations.emplace_back(std::get<GraphCommand>(operation));
    }
  }
  return lowered;
}

}  // namespace trivium::frontend::sparql
