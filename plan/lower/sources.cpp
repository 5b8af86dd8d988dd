#include "plan/lower/sources.h"

namespace trivium::plan {

ResourceId Sources::resourceFor(const choice::Access& access) {
  if (const auto* selection = std::get_if<TripleSelection>(&access.source))
    return triples(*selection, access.order);
  const ResourceId relation = std::get<ResourceId>(access.source);
  switch (access.path) {
    case choice::Access::Path::Sorted: return index(relation, access.order);
    case choice::Access::Path::Regrouped: return regrouped(relation, access.order, access.keys);
    case choice::Access::Path::Sieve: return sieve(relation, access.order.front());
    default: break;
  }
  return relation;
}

ResourceId Sources::triples(const TripleSelection& selection, const std::vector<uint32_t>& order) {
  const auto [entry, isNew] = triples_.try_emplace({selection, order});
  if (!isNew) return entry->second;
  return entry->second = assembler_.addResource(
             {choice::triplesOf(selection, order), Layout(order.size(), Type::Term)});
}

Layout Sources::layoutIn(const std::vector<uint32_t>& order, ResourceId relation) const {
  Layout layout;
  for (const uint32_t column : order) layout.push_back(relations_[relation].storage.layout[column]);
  return layout;
}

ResourceId Sources::index(ResourceId relation, const std::vector<uint32_t>& order) {
  State& state = states_[relation];
  const auto [entry, isNew] = state.copies.try_emplace(order);
  if (!isNew) return entry->second;
  const ResourceId table = choice::isKeyed(relations_, relation) ? tableOf(relation) : relation;
  entry->second =
      assembler_.addResource({resource::Index{table, order}, layoutIn(order, relation)});
  assembler_.addStep(state.upkeep.depth, Finish{entry->second});
  return entry->second;
}

ResourceId Sources::regrouped(ResourceId member, const std::vector<uint32_t>& order,
                              uint32_t keys) {
  State& state = states_[member];
  const auto [entry, isNew] = state.regrouped.try_emplace({order, keys});
  if (!isNew) return entry->second;
  entry->second =
      assembler_.addResource({resource::Regrouped{member, order, keys}, layoutIn(order, member)});
  state.upkeep.finishedEachRound->push_back(entry->second);
  return entry->second;
}

ResourceId Sources::sieve(ResourceId table, uint32_t column) {
  const Upkeep& upkeep = states_[table].upkeep;
  const auto [entry, isNew] = states_[table].sieves.try_emplace(column);
  if (!isNew) return entry->second;
  const ResourceId bits = entry->second = assembler_.addResource({resource::Sieve{}, {Type::Term}});
  const auto addAll = [&](ResourceId rows, size_t depth) {
    Lookup all{.source = rows,
               .outputs = std::vector<Register>(column),
               .estimatedRows = relations_[table].expectedRows};
    const Expr term =
        ir::column(all.outputs.emplace_back(assembler_.addRegister("term", {Type::Term, true})));
    assembler_.addPipeline(depth, {.chain = {all, Append{bits, {term}}}, .serial = true});
    assembler_.addStep(depth, Finish{bits});
  };
  // For a table that only grows, each pass need only add what the one before it added.
  const size_t wholeAt = upkeep.accumulates ? upkeep.depth - 1 : upkeep.depth;
  assembler_.addStep(wholeAt, Reset{bits});
  addAll(table, wholeAt);
  if (upkeep.accumulates)
    addAll(assembler_.addResource({resource::Delta{table}, relations_[table].storage.layout}),
           upkeep.depth);
  return bits;
}

ResourceId Sources::tableOf(ResourceId relation) {
  State& state = states_[relation];
  if (state.table) return *state.table;
  const auto& [storage, cells, rows, name] = relations_[relation];
  state.table = assembler_.addResource({resource::Table{}, storage.layout});
  Lookup all{.source = relation, .estimatedRows = rows};
  Append append{*state.table};
  for (const ir::CellType cell : cells)
    append.row.push_back(
        ir::column(all.outputs.emplace_back(assembler_.addRegister("cell", cell))));
  assembler_.addPipeline(state.upkeep.depth, {.chain = {all, append}, .work = rows});
  assembler_.addStep(state.upkeep.depth, Finish{*state.table});
  return *state.table;
}

}  // namespace trivium::plan
