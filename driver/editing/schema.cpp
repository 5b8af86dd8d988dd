#include "trivium/editing/schema.h"

#include <algorithm>
#include <map>

#include "driver/database/data_counts.h"
#include "driver/database/database_state.h"
#include "runtime/write/abbreviator.h"
#include "support/vocabulary.h"

namespace trivium {
namespace {

using Counts = std::map<rt::TermId, uint64_t>;

void countObjects(const rt::Partition& partition, Counts& counts) {
  for (const rt::Piece& piece : partition.pieces) {
    const rt::Adjacency& byObject = piece.by(rt::Side::Object);
    // Not `whole`, which would check the subjects too, and so read them all from a store.
    const rt::IndexView& view = byObject.view;
    if (byObject.file != nullptr) {
      byObject.file->require(view.offsets, (size_t{view.positions} + 1) * sizeof(uint32_t));
      if (view.keys != nullptr)
        byObject.file->require(view.keys, view.positions * sizeof(uint32_t));
    }
    for (uint32_t position = 0; position < view.positions; ++position) {
      const uint64_t rows = view.offsets[position + 1] - view.offsets[position];
      if (rows > 0) counts[rt::TermId{view.keyAt(position)}] += piece.removes ? -rows : rows;
    }
  }
}

std::vector<SchemaEntry> entriesOf(const Counts& counts, const rt::Dictionary& dictionary,
                                   const rt::Abbreviator& abbreviator) {
  std::vector<SchemaEntry> entries;
  for (const auto& [term, triples] : counts) {
    if (triples == 0) continue;
    SchemaEntry entry{.term = std::string(dictionary.text(term)), .triples = triples};
    abbreviator.append(entry.name, TermView(entry.term));
    entries.push_back(std::move(entry));
  }
  std::ranges::sort(entries, [](const SchemaEntry& one, const SchemaEntry& other) {
    return std::tie(other.triples, one.name) < std::tie(one.triples, other.name);
  });
  return entries;
}

}  // namespace

Schema schemaOf(Database& database, const Prefixes& prefixes) {
  const DatabaseState::Version version = DatabaseState::of(database)->current();
  const rt::Dataset& data = *version;
  const rt::TermId type = data.dictionary().find(Term::iri(rdf::kType).text());
  Counts classes;
  Counts predicates;
  for (const rt::Partition& partition : allPartitions(data)) {
    predicates[partition.predicate] += partition.rows();
    if (partition.predicate == type) countObjects(partition, classes);
  }
  const rt::Abbreviator abbreviator(prefixes);
  return {entriesOf(classes, data.dictionary(), abbreviator),
          entriesOf(predicates, data.dictionary(), abbreviator)};
}

std::vector<std::string> irisStartingWith(Database& database, std::string_view start, size_t most) {
  const DatabaseState::Version version = DatabaseState::of(database)->current();
  const rt::Dictionary& terms = version->dictionary();
  const std::string opening = '<' + std::string(start);
  std::vector<std::string> iris;
  for (uint32_t id = 1; id < terms.size(); ++id) {
    const TermView term(terms.text(rt::TermId{id}));
    if (!term.text().starts_with(opening)) continue;
    if (iris.size() == most) return {};
    iris.emplace_back(term.escapedContent());
  }
  std::ranges::sort(iris);
  return iris;
}

uint64_t countNamedGraphs(Database& database) {
  return DatabaseState::of(database)->current()->partitionAt(rt::kGraphList).rows();
}

uint64_t countTriples(Database& database) {
  return triplesIn(allPartitions(*DatabaseState::of(database)->current()));
}

}  // namespace trivium
