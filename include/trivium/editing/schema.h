#pragma once

// What the data holds, over all its graphs. It is read off the indexes, and no triple is visited.

#include <cstdint>
#include <string>
#include <vector>

#include "trivium/database.h"

namespace trivium {

/// A class or a predicate, and the number of triples that use it as one.
struct SchemaEntry {
  std::string term;
  /// The term as briefly as the prefixes allow.
  std::string name;
  uint64_t triples = 0;
};

/// In both lists the most used come first.
struct Schema {
  std::vector<SchemaEntry> classes, predicates;
};

Schema schemaOf(Database& database, const Prefixes& prefixes);
/// The IRIs of the data that start with this text, sorted. None if there are more than `most`. This
/// alone goes through all terms.
std::vector<std::string> irisStartingWith(Database& database, std::string_view start, size_t most);
uint64_t countTriples(Database& database);
uint64_t countNamedGraphs(Database& database);

}  // namespace trivium
