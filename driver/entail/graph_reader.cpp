#include "driver/entail/graph_reader.h"

#include <algorithm>

namespace trivium {

using rt::Side;
using rt::TermId;

BuiltInIds::BuiltInIds(const rt::Dictionary& dictionary)
    : type(dictionary.find(ir::rdfs::builtIns().type.text())),
      subClassOf(dictionary.find(ir::rdfs::builtIns().subClassOf.text())),
      subPropertyOf(dictionary.find(ir::rdfs::builtIns().subPropertyOf.text())),
      domain(dictionary.find(ir::rdfs::builtIns().domain.text())),
      range(dictionary.find(ir::rdfs::builtIns().range.text())) {}

bool BuiltInIds::isOfSchema(TermId predicate) const {
  return std::ranges::count(ofSchema(), predicate) > 0;
}

bool BuiltInIds::areConstrainedBy(const rt::Partition& schema) const {
  // Where a built-in stands as a class, the rules treat it like any other.
  if (schema.predicate == subClassOf) return false;
  const std::array all = {type, subClassOf, subPropertyOf, domain, range};
  return std::ranges::any_of(all, [&](TermId builtIn) {
    return schema.rowsWith(Side::Subject, builtIn) > 0 ||
           (schema.predicate == subPropertyOf && schema.rowsWith(Side::Object, builtIn) > 0);
  });
}

const rt::Partition& GraphReader::at(TermId predicate, rt::Holds holds) {
  const auto [entry, isNew] = found_.try_emplace(keyOf(predicate, holds));
  if (isNew) entry->second = data_.partitionAt(entry->first);
  return entry->second;
}

std::vector<rt::Partition> GraphReader::all(rt::Holds holds) const {
  std::vector<rt::Partition> partitions = rt::partitionsBetween(
      data_.layers(), keyOf(TermId{1}, holds), keyOf(rt::kBeyondTerms, holds));
  std::erase_if(partitions, [](const rt::Partition& each) { return each.rows() == 0; });
  return partitions;
}

bool GraphReader::isPlain() {
  return std::ranges::none_of(
      ids_.ofSchema(), [&](TermId predicate) { return ids_.areConstrainedBy(stated(predicate)); });
}

bool GraphReader::isDerivable(TermId predicate) {
  if (ids_.has(predicate)) return true;
  const rt::Partition& hierarchy = saturated(ids_.subPropertyOf);
  const uint64_t itself = hierarchy.contains({predicate, predicate}) ? 1 : 0;
  return hierarchy.rowsWith(Side::Object, predicate) > itself;
}

}  // namespace trivium
