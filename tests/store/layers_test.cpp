// The store below the command line: layers against a plain set, and the rules of the format.

#include <fmt/core.h>

#include <cstring>
#include <random>
#include <set>

#include "runtime/store/files/store_writer.h"
#include "runtime/store/gatherer.h"
#include "runtime/terms/classify.h"
#include "tests/catch.h"
#include "tests/runtime/read/loading.h"

namespace trivium::test {
namespace {

using Triple = std::array<std::string, 3>;
using Triples = std::set<Triple>;

/// The triples of the default graph, as an index in this order shows them.
Triples indexed(const rt::Dataset& data, const TripleSelection& selection,
                const std::vector<Position>& order) {
  rt::ThreadPool pool(1);
  const auto view = data.index({selection, order}, pool);
  Triples triples;
  for (uint32_t position = 0; position < view->positions; ++position) {
    for (uint32_t row = view->offsets[position]; row < view->offsets[position + 1]; ++row) {
      Triple triple{"", selection.predicate ? selection.predicate->text() : "", ""};
      for (size_t word = 0; word < order.size(); ++word) {
        const uint32_t id =
            word == 0 ? view->keyAt(position) : view->rest[row * (order.size() - 1) + word - 1];
        triple[static_cast<size_t>(order[word])] = data.dictionary().text(rt::TermId{id});
      }
      triples.insert(triple);
    }
  }
  CHECK(triples.size() == view->rows);
  return triples;
}

/// Asks for every term, so that the gatherer comes to sort on the way.
Triples gatheredByObject(const rt::Dataset& data) {
  rt::Gatherer gatherer(data, {{}, {Position::Object, Position::Subject, Position::Predicate}});
  const rt::Dictionary& terms = data.dictionary();
  rt::GrowingArray<rt::TermId> rows;
  for (uint32_t id = 1; id < terms.size(); ++id) gatherer.addRowsWith(rt::TermId{id}, rows);
  Triples triples;
  for (size_t at = 0; at < rows.size(); at += 3) {
    triples.insert({std::string(terms.text(rows[at + 1])), std::string(terms.text(rows[at + 2])),
                    std::string(terms.text(rows[at]))});
  }
  CHECK(triples.size() * 3 == rows.size());
  return triples;
}

Triples having(Triples triples, Position position, const Term& term) {
  std::erase_if(triples, [&](const Triple& triple) {
    return triple[static_cast<size_t>(position)] != term.text();
  });
  return triples;
}

TEST_CASE("random writes leave what they would leave in a set") {
  using enum Position;
  const ScratchFolder folder;
  rt::ThreadPool pool(1);
  std::mt19937 random(7);
  const auto draw = [&](uint32_t nodes) {
    return Triple{fmt::format("<x:{}>", random() % nodes), fmt::format("<x:p{}>", random() % 3),
                  fmt::format(fmt::runtime(random() % 2 ? "<x:{}>" : "\"{}\""), random() % nodes)};
  };
  Triples model;
  size_t mostSegments = 0, rewrites = 0;
  for (int write = 0; write < 60; ++write) {
    CAPTURE(write);
    rt::StoreWriter writer(folder.path("db"), rt::IfMissing::Create);
    rt::Dataset data(writer.snapshot());
    const auto quadOf = [&](const Triple& triple) {
      rt::Dictionary& terms = data.dictionary();
      return rt::Quad{terms.intern(triple[0]), terms.intern(triple[1]), terms.intern(triple[2])};
    };
    for (uint32_t operations = 1 + random() % 3; operations > 0; --operations) {
      rt::Changes changes;
      // Few nodes make triples come and go and come again, and many make the keys sparse.
      const uint32_t nodes = write % 20 == 0 ? 200 : 3 + random() % 3;
      for (uint32_t count = random() % (2 * nodes); count > 0; --count) {
        const Triple triple = draw(nodes);
        changes.remove(quadOf(triple));
        model.erase(triple);
      }
      for (uint32_t count = random() % (2 * nodes); count > 0; --count) {
        changes.add(quadOf(*model.insert(draw(nodes)).first));
      }
      data.apply(std::move(changes), pool);
    }
    REQUIRE(indexed(data, {}, {Subject, Predicate, Object}) == model);
    rt::Changes additions;
    additions.add(quadOf(*model.insert(draw(5)).first));
    writer.commit(data, std::move(additions), pool);

    const rt::Snapshot snapshot = rt::Snapshot::open(folder.path("db"));
    const rt::Dataset stored(snapshot);
    const Term node = Term::iri("x:1"), predicate = Term::iri("x:p1");
    REQUIRE(indexed(stored, {}, {Object, Subject, Predicate}) == model);
    REQUIRE(gatheredByObject(stored) == model);
    REQUIRE(indexed(stored, {.predicate = predicate}, {Object, Subject}) ==
            having(model, Predicate, predicate));
    REQUIRE(indexed(stored, {.subject = node}, {Subject, Object, Predicate}) ==
            having(model, Subject, node));
    REQUIRE(indexed(stored, {.object = node}, {Subject, Object, Predicate}) ==
            having(model, Object, node));
    mostSegments = std::max(mostSegments, snapshot.segments.size());
    rewrites += snapshot.segments.size() == 1 ? 1 : 0;
  }
  CHECK((mostSegments >= 3 && mostSegments <= 6));
  CHECK((rewrites >= 2 && rewrites <= 15));
}

TEST_CASE("languages keep the numbers that a version 1 store gave them") {
  const rt::Dataset data(
      rt::Snapshot::open(TRIVIUM_SOURCE_DIR "/tests/store/version1-languages/store"));
  std::set<int> numbers;
  for (uint32_t id = 1; id < data.dictionary().size(); ++id) {
    const int stored = data.dictionary().value(rt::TermId{id}).tag.detail;
    CHECK(stored == rt::classify(data.dictionary().text(rt::TermId{id})).tag.detail);
    numbers.insert(stored);
  }
  CHECK(numbers.size() == 209);
}

TEST_CASE("the terms of a version 1 store mean what they meant") {
  const rt::Dataset data(rt::Snapshot::open(TRIVIUM_SOURCE_DIR "/tests/store/version1/store"));
  const rt::Dictionary& terms = data.dictionary();
  std::set<rt::Kind> kinds;
  for (uint32_t id = 1; id < terms.size(); ++id) {
    const std::string_view text = terms.text(rt::TermId{id});
    CAPTURE(text);
    const rt::Value stored = terms.value(rt::TermId{id});
    rt::Value fresh = rt::classify(text);
    // A store need not number its languages.
    if (fresh.tag.kind == rt::Kind::LangString) fresh.tag.detail = 0;
    CHECK(terms.find(text) == rt::TermId{id});
    CHECK(std::tuple(stored.tag.kind, stored.tag.detail, stored.payload) ==
          std::tuple(fresh.tag.kind, fresh.tag.detail, fresh.payload));
    kinds.insert(stored.tag.kind);
  }
  CHECK(kinds.size() == static_cast<size_t>(rt::Kind::Other));

  size_t hashedIndexes = 0;
  for (const rt::Partition& partition : data.partitionsOf({})) {
    for (const rt::Pair pair : partition.pairs(rt::Side::Subject)) CHECK(partition.contains(pair));
    hashedIndexes += partition.pieces[0].by(rt::Side::Subject).view.keys != nullptr ? 1 : 0;
  }
  CHECK(hashedIndexes > 0);
}

/// The manifest of an empty store as a newer program might write it.
std::string newerManifest(uint32_t version, rt::Need need) {
  constexpr size_t kVersionAt = 8, kCountAt = 12, kTableAt = 16;
  const std::string plain = rt::StoreManifest().encode();
  std::array<rt::SectionRecord, 4> table{};
  const size_t oldTableBytes = 3 * sizeof(rt::SectionRecord);
  std::memcpy(table.data(), &plain[kTableAt], oldTableBytes);
  for (rt::SectionRecord& record : table) record.offset += sizeof record;
  table[3] = rt::SectionRecord::named("entailment", 0, 0);
  table[3].need = need;

  std::string bytes = plain.substr(0, plain.size() - sizeof(uint64_t));
  bytes.replace(kTableAt, oldTableBytes, rt::bytesOf(&table));
  bytes[kVersionAt] = static_cast<char>(version);
  bytes[kCountAt] = table.size();
  const uint64_t checksum = rt::checksumOf(bytes);
  return bytes.append(rt::bytesOf(&checksum));
}

TEST_CASE("what a newer program wrote is ignored or refused by name") {
  const ScratchFolder folder;
  const auto read = [&] { rt::Snapshot::open(folder.path("")); };
  const auto write = [&] { const rt::StoreWriter writer(folder.path(""), rt::IfMissing::Refuse); };

  folder.write(rt::kManifestName, newerManifest(1, rt::Need::Optional));
  CHECK_NOTHROW(write());
  folder.write(rt::kManifestName, newerManifest(1, rt::Need::ToWrite));
  CHECK_NOTHROW(read());
  CHECK_THROWS_WITH(write(), Catch::Contains("`entailment`"));
  folder.write(rt::kManifestName, newerManifest(1, rt::Need::ToRead));
  CHECK_THROWS_WITH(read(), Catch::Contains("`entailment`"));
  folder.write(rt::kManifestName, newerManifest(2, rt::Need::Optional));
  CHECK_THROWS_WITH(read(), Catch::Contains("has format version 2"));
}

TEST_CASE("a manifest with a right checksum cannot point outside its segment") {
  const std::string folder = TRIVIUM_SOURCE_DIR "/tests/store/version1-saturated/store";
  rt::SegmentRecord record = rt::Snapshot::open(folder).manifest.segments.front();
  const rt::File file = *rt::File::open(folder + "/" + record.fileName());
  SECTION("far away") { record.tableOffset = UINT64_MAX; }
  SECTION("between two words") { record.tableOffset -= 1; }
  SECTION("a length that wraps to the file's own") { record.blocks += uint64_t{1} << 61; }
  CHECK_THROWS_AS(rt::Segment(file, folder, record), rt::StoreDamage);
}

}  // namespace
}  // namespace trivium::test
