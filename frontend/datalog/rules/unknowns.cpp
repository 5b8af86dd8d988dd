#include "frontend/datalog/rules/unknowns.h"

#include <fmt/core.h>

#include <array>

namespace trivium::frontend::datalog {

std::string describe(Kinds kinds) {
  constexpr std::array kNames = {"`number`", "`unsigned`", "`float`",
                                 "`symbol`", "a record",   "an ADT"};
  std::vector<std::string> names;
  for (size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i]) names.emplace_back(kNames[i]);
  }
  return listOf(names, "or");
}

Unknowns::Id Unknowns::add(Kinds kinds) {
  const Id id = entries_.size();
  entries_.push_back({id, id, kinds});
  return id;
}

Unknowns::Id Unknowns::root(Id id, Id Entry::* parent) {
  while (entries_[id].*parent != id) {
    id = entries_[id].*parent = entries_[entries_[id].*parent].*parent;
  }
  return id;
}

bool Unknowns::limitKinds(Id id, Kinds kinds) {
  Entry& entry = typeEntry(id);
  if ((entry.kinds & kinds).none()) return false;
  entry.kinds &= kinds;
  return true;
}

bool Unknowns::setType(Id id, TypeId type, Span cause) {
  Entry& entry = typeEntry(id);
  if (entry.type) return entry.type == type;
  if (!limitKinds(id, kindsOf(types_.resolved[type].kind))) return false;
  entry.type = type;
  entry.typeCause = cause;
  return true;
}

bool Unknowns::shareType(Id a, Id b) {
  Entry& from = typeEntry(b);
  if (!(from.type ? setType(a, *from.type, *from.typeCause) : limitKinds(a, from.kinds)))
    return false;
  from.typeParent = representative(a);
  return true;
}

bool Unknowns::limitDomain(Id id, const Domain& domain, Span cause) {
  if (!setType(id, domain.type, cause)) return false;
  Entry& entry = domainEntry(id);
  if (entry.domain && types_.isWithin(*entry.domain, domain)) return true;
  Domain both = entry.domain ? types_.intersection(*entry.domain, domain) : domain;
  if (both.subtrees.empty()) return false;
  entry.domain = std::move(both);
  entry.domainCause = cause;
  return true;
}

bool Unknowns::shareDomain(Id a, Id b) {
  Entry& from = domainEntry(b);
  if (!shareType(a, b) || (from.domain && !limitDomain(a, *from.domain, *from.domainCause))) {
    return false;
  }
  from.domainParent = root(a, &Entry::domainParent);
  return true;
}

std::optional<TypeId> Unknowns::typeOf(Id id) {
  const Entry& entry = typeEntry(id);
  if (entry.type) return entry.type;
  for (TypeId type = kNumber; type <= kSymbol; ++type) {
    if ((entry.kinds & kindsOf(types_.resolved[type].kind)).any()) return type;
  }
  return std::nullopt;
}

std::string Unknowns::describe(Id id) {
  if (const auto& domain = domainOf(id)) return fmt::format("of type `{}`", domain->name);
  const Entry& entry = typeEntry(id);
  if (entry.type) return fmt::format("of type `{}`", types_.resolved[*entry.type].name);
  if (entry.kinds == kNumeric) return "numeric";
  return ((entry.kinds & kPrimitive).any() ? "of type " : "") + datalog::describe(entry.kinds);
}

std::optional<Span> Unknowns::causeOf(Id id) {
  return domainOf(id) ? domainEntry(id).domainCause : typeEntry(id).typeCause;
}

}  // namespace trivium::frontend::datalog
