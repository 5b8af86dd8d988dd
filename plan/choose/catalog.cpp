#include "plan/choose/catalog.h"

#include <algorithm>
#include <numeric>

namespace trivium::plan {

using namespace ir;

Placed Catalog::declare(Resource::Kind kind, std::vector<CellType> cells, size_t depth, double rows,
                        const std::string& name) {
  Placed placed{static_cast<ResourceId>(relations_.size()), std::vector<uint32_t>(cells.size()),
                depth};
  std::iota(placed.columns.begin(), placed.columns.end(), 0);
  Layout layout;
  for (const CellType cell : cells) layout.push_back(cell.type);
  relations_.push_back(
      {{std::move(kind), std::move(layout)}, std::move(cells), rows, stemOf(name)});
  return placed;
}

void Catalog::offer(const RelationName& name, Placed placed) {
  scope_.insert_or_assign(name, std::move(placed));
}

void Catalog::offerRow(const Relation& row) { scope_.insert_or_assign(row.name, row); }

const Placed* Catalog::placeOf(const RelationName& name) const {
  return std::get_if<Placed>(&scope_.at(name));
}

const Relation& Catalog::rowNamed(const RelationName& name) const {
  return std::get<Relation>(scope_.at(name));
}

bool Catalog::readsRow(const Plan& plan) const {
  return std::ranges::any_of(plan.freeRelations(),
                             [&](const RelationName& name) { return !placeOf(name); });
}

size_t Catalog::depthOf(const Plan& plan) const {
  size_t depth = plan.isVolatile() && !loops.empty() ? loops.back().depth : 0;
  for (const RelationName& name : plan.freeRelations())
    depth = std::max(depth, std::get<Placed>(scope_.at(name)).depth);
  return depth;
}

bool Catalog::isFixed(const Plan& plan) const { return !readsRow(plan) && depthOf(plan) == 0; }

bool Catalog::isInvariant(const Plan& plan) const {
  return !loops.empty() && !readsRow(plan) && depthOf(plan) < loops.back().depth;
}

void Catalog::add(size_t depth, choice::Statement statement) {
  blocks_[depth].push_back(std::move(statement));
}

choice::Block Catalog::closeBlock() {
  choice::Block block = std::move(blocks_.back());
  blocks_.pop_back();
  return block;
}

choice::Decisions Catalog::finish(std::vector<std::string> headers) {
  return {std::move(relations_), closeBlock(), std::move(headers)};
}

}  // namespace trivium::plan
