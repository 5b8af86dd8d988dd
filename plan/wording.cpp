#include "plan/wording.h"

#include <fmt/format.h>

#include <array>

#include "ir/text/print.h"

namespace trivium::plan {

std::string textOf(const ir::Expr& expr, const Spelling& spell) {
  if (ir::isUnbound(expr)) return "_";
  if (const auto* term = expr.getIf<Term>()) return spell(*term);
  const auto* call = expr.getIf<ir::Call>();
  if (!call) return ir::print(expr);
  std::string words(signatureOf(call->function).name);
  for (const ir::Expr& argument : call->arguments) words += " " + textOf(argument, spell);
  return "(" + words + ")";
}

std::string textOf(const std::vector<ir::Expr>& cells, const Spelling& spell) {
  std::vector<std::string> texts;
  texts.reserve(cells.size());
  for (const ir::Expr& cell : cells) texts.push_back(textOf(cell, spell));
  return texts.size() == 1 ? texts.front() : fmt::format("({})", fmt::join(texts, " "));
}

std::string nameOfTriples(const resource::Triples& triples, const Spelling& spell, bool withOrder) {
  constexpr std::array kPositions = {"subject", "predicate", "object", "graph"};
  std::vector<std::string> order;
  order.reserve(triples.order.size());
  for (const Position position : triples.order)
    order.emplace_back(kPositions[static_cast<size_t>(position)]);
  if (order.size() == 2) order.pop_back();
  const TripleSelection& chosen = triples.selection;
  return fmt::format("{}{}{}", chosen.predicate ? spell(*chosen.predicate) : "all triples",
                     chosen.graph           ? " in " + spell(*chosen.graph)
                     : chosen.inNamedGraphs ? " in named graphs"
                                            : "",
                     withOrder ? fmt::format(" by {}", fmt::join(order, ", ")) : "");
}

std::string derivationOf(const Resource& derived, const std::string& name,
                         const std::function<std::string(ResourceId)>& nameOfTable) {
  if (const auto* ranges = std::get_if<resource::Ranges>(&derived.kind))
    return fmt::format("sort {} into {}", nameOfTable(ranges->table), name);
  const auto& [edges, candidates, best, count, scope] = std::get<resource::Witnesses>(derived.kind);
  std::vector<std::string> tables;
  tables.reserve(edges.size());
  for (const resource::Witnesses::Edges& each : edges) tables.push_back(nameOfTable(each.table));
  const std::string start = fmt::format("condense {} into {}: ", fmt::join(tables, " and "), name);
  if (!candidates) return start + "each node on a cycle with its component";
  return fmt::format("{}each node with {} of {} that it {}{}", start, count,
                     nameOfTable(*candidates),
                     scope == resource::Witnesses::Scope::Cycle ? "shares a cycle with" : "reaches",
                     best ? fmt::format(", by {}", trivium::nameOf(*best)) : "");
}

std::string limitInWords(uint64_t rounds, uint64_t roundsInSeed) {
  return fmt::format(", for at most {} rounds{}", roundsInSeed + rounds,
                     roundsInSeed > 0 ? " counting the start" : "");
}

std::string columnsInWords(const std::vector<uint32_t>& columns, size_t count) {
  std::string words = count == 1 ? "column " : "columns ";
  for (size_t at = 0; at < count; ++at)
    words += (at == 0 ? "" : at + 1 == count ? " and " : ", ") + std::to_string(columns[at] + 1);
  return words;
}

std::string headingOfWay(size_t way, const std::vector<ResourceId>& needs,
                         const std::function<std::string(ResourceId)>& name) {
  if (way > 0) return "or, if a trial shows it to be quicker";
  return needs.empty() ? "rule" : "rule for " + name(needs.front());
}

}  // namespace trivium::plan
