#include "ir/schema.h"

#include <algorithm>
#include <atomic>

namespace trivium::ir {

std::string freshName(const std::string& hint) {
  static std::atomic<uint64_t> counter = 0;
  return stemOf(hint) + "'" + std::to_string(++counter);
}

std::string stemOf(const std::string& name) { return name.substr(0, name.find('\'')); }

CellType commonType(CellType a, CellType b) {
  return {a.type == b.type ? a.type : Type::Value, a.nullable || b.nullable};
}

const Column* Schema::find(const Var& name) const {
  const auto found = std::find_if(columns_.begin(), columns_.end(),
                                  [&](const Column& column) { return column.name == name; });
  return found == columns_.end() ? nullptr : &*found;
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
  for (const Column& column : columns_) names.insert(column.name);
  return names;
}

}  // namespace trivium::ir
