// Stores of so many graphs that a segment lists which of its pieces have a term.

#include <fmt/core.h>

#include <random>
#include <set>

#include "runtime/store/files/store_writer.h"
#include "runtime/store/gatherer.h"
#include "tests/catch.h"
#include "tests/runtime/read/loading.h"

namespace trivium::test {
namespace {

/// Subject, predicate, object and graph.
using NamedQuad = std::array<std::string, 4>;
using NamedQuads = std::set<NamedQuad>;

NamedQuads quadsIn(const rt::Dataset& data, const TripleSelection& selection) {
  const rt::Dictionary& terms = data.dictionary();
  const std::optional<rt::PartitionRange> range = data.rangeOf(selection);
  NamedQuads quads;
  if (!range) return quads;
  const rt::Side side = range->end ? range->end->side : rt::Side::Subject;
  const auto key = range->end ? std::optional(range->end->term) : std::nullopt;
  data.forEachPartition(*range, [&](const rt::Partition& partition) {
    REQUIRE(partition.pieces.size() == data.partitionAt(partition.key()).pieces.size());
    for (const rt::Pair pair : partition.pairs(side, key)) {
      NamedQuad quad;
      std::ranges::transform(partition.quadOf(side, pair), quad.begin(),
                             [&](rt::TermId term) { return std::string(terms.text(term)); });
      REQUIRE(quads.insert(quad).second);
    }
    return true;
  });
  return quads;
}

NamedQuads quadsAmong(const NamedQuads& all, const TripleSelection& selection) {
  const std::array wanted = {selection.subject, selection.predicate, selection.object,
                             selection.graph};
  NamedQuads some;
  std::ranges::copy_if(all, std::inserter(some, some.end()), [&](const NamedQuad& quad) {
    return std::ranges::equal(wanted, quad, [](const auto& term, const std::string& text) {
      return !term || term->text() == text;
    });
  });
  return some;
}

void compareWithModel(const rt::Dataset& data, const NamedQuads& model) {
  using enum Position;
  rt::Gatherer gatherer(data, {{.inNamedGraphs = true}, {Object, Subject, Predicate, Graph}});
  for (int number = 0; number < 20; ++number) {
    const Term node = Term::iri(fmt::format("x:{}", number));
    const Term predicate = Term::iri(fmt::format("x:p{}", number % 4));
    const TripleSelection byObject{.inNamedGraphs = true, .object = node};
    for (const TripleSelection& selection :
         {byObject,
          {.inNamedGraphs = true, .subject = node},
          {.inNamedGraphs = true, .predicate = predicate},
          {.inNamedGraphs = true, .predicate = predicate, .subject = node},
          {.inNamedGraphs = true, .graph = Term::iri("x:g0"), .object = node}})
      REQUIRE(quadsIn(data, selection) == quadsAmong(model, selection));
    rt::GrowingArray<rt::TermId> rows;
    gatherer.addRowsWith(data.dictionary().find(node.text()), rows);
    REQUIRE(rows.size() == 4 * quadsAmong(model, byObject).size());
  }
}

TEST_CASE("a directory finds the partitions of a term, whatever lies on top of it") {
  const ScratchFolder folder;
  rt::ThreadPool pool(1);
  std::mt19937 random(3);
  const auto draw = [&](uint32_t graphs) {
    return NamedQuad{fmt::format("<x:{}>", random() % 200),
                     fmt::format("<x:p{}>", random() % 100 == 0 ? 3 : random() % 3),
                     fmt::format("<x:{}>", random() % 200),
                     fmt::format("<x:g{}>", random() % graphs)};
  };
  NamedQuads model;
  size_t mostDirectories = 0;
  // The second write has a directory too, and the later ones are too small for one.
  for (const int size : {8000, 900, 40, 3}) {
    CAPTURE(size);
    rt::StoreWriter writer(folder.path("db"), rt::IfMissing::Create);
    rt::Dataset data(writer.snapshot());
    const auto quadOf = [&](const NamedQuad& quad) {
      rt::Dictionary& terms = data.dictionary();
      return rt::Quad{terms.intern(quad[0]), terms.intern(quad[1]), terms.intern(quad[2]),
                      terms.intern(quad[3])};
    };
    rt::Changes changes;
    const bool isFirst = model.empty();
    std::erase_if(model, [&](const NamedQuad& quad) {
      const bool goes = random() % 20'000 < static_cast<uint32_t>(size);
      if (goes) changes.remove(quadOf(quad));
      return goes;
    });
    for (int count = 0; count < size; ++count) changes.add(quadOf(*model.insert(draw(700)).first));
    // The pieces of one graph are too large to be listed by their terms.
    for (int count = 0; isFirst && count < 15'000; ++count)
      changes.add(quadOf(*model.insert(draw(1)).first));
    data.apply(std::move(changes), pool);
    compareWithModel(data, model);
    writer.commit(data, {}, pool);

    const rt::Dataset stored(rt::Snapshot::open(folder.path("db")));
    compareWithModel(stored, model);
    CHECK(rt::piecesAskedInVain(stored.layers()) < 200);
    mostDirectories = std::max<size_t>(
        mostDirectories, std::ranges::count_if(stored.layers(), [](const auto& layer) {
          return layer->directory() != nullptr;
        }));
  }
  CHECK(mostDirectories == 2);
}

TEST_CASE("the directory of a version 1 store lists what it listed") {
  const rt::Dataset data(
      rt::Snapshot::open(TRIVIUM_SOURCE_DIR "/tests/store/version1-directory/store"));
  REQUIRE(data.layers().front()->directory() != nullptr);
  const NamedQuads all = quadsIn(data, {.inNamedGraphs = true});
  CHECK(all.size() == 1100 + 65 * 65);
  compareWithModel(data, all);
}

}  // namespace
}  // namespace trivium::test
