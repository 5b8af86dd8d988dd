#include "ir/schema.h"

#include <algorithm>
#include <atomic>

#include "support/control/checkpoint.h"

namespace trivium::ir {

std::string freshName(const std::string& hint) {
  static std::atomic<uint64_t> counter = 0;
  return stemOf(hint) + "'" + std::to_string(++counter);
}

std::string stemOf(const std::string& name) { return name.substr(0, name.find_first_of("'.")); }

CellType commonType(CellType a, CellType b) {
  return {a.type == b.type ? a.type : Type::Value, a.nullable || b.nullable};
}

std::vector<uint32_t>::const_iterator Schema::placeOf(const Var& name) const {
  return std::ranges::partition_point(
      byName_, [&](uint32_t position) { return columns_[position].name < name; });
}

void Schema::add(Column column) {
  byName_.insert(placeOf(column.name), static_cast<uint32_t>(columns_.size()));
  columns_.push_back(std::move(column));
}

const Column* Schema::find(const Var& name) const {
  checkpoint();
  const auto place = placeOf(name);
  return place != byName_.end() && columns_[*place].name == name ? &columns_[*place] : nullptr;
}

Column* Schema::find(const Var& name) {
  return const_cast<Column*>(static_cast<const Schema&>(*this).find(name));
}

bool Schema::binds(const Var& name) const { return !typeOf(name).nullable; }

CellType Schema::typeOf(const Var& name) const {
  const Column* column = find(name);
  return column ? column->cell : CellType{Type::Term, true};
}

std::vector<Var> Schema::names() const {
  std::vector<Var> names;
  names.reserve(columns_.size());
  for (const Column& column : columns_) names.push_back(column.name);
  return names;
}

VarSet Schema::nameSet() const {
  VarSet names;
  for (const uint32_t position : byName_) names.insert(names.end(), columns_[position].name);
  return names;
}

bool Schema::overlaps(const Schema& other) const {
  return std::ranges::any_of(columns_, [&](const Column& each) { return other.has(each.name); });
}

bool Schema::hasOnlyBoundTerms() const {
  return std::ranges::all_of(columns_, [](const Column& each) { return each.cell == CellType{}; });
}

}  // namespace trivium::ir
