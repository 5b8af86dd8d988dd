#pragma once

// The records in a store's files, as docs/store.md describes them. Stores outlive programs, so
// none of this may change within a version. Neither may Kind, Tag, what `classify` gives for a
// text, TermSlot, or how IndexView finds a key.

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/terms/term_id.h"

namespace trivium::rt {

static_assert(std::endian::native == std::endian::little, "stores are mapped as they are");

inline constexpr uint32_t kStoreVersion = 1;

/// What a program that does not know a section may still do with the store.
enum class Need : uint32_t {
  Optional,  ///< Anything. The section is dropped when its file is replaced.
  ToWrite,   ///< Read it.
  ToRead,    ///< Nothing.
};

/// A named stretch of a file.
struct SectionRecord {
  std::array<char, 28> name;  ///< Padded with zeros.
  Need need;
  uint64_t offset;
  uint64_t bytes;

  /// One that this version writes, with the need that its name has.
  static SectionRecord named(std::string_view name, uint64_t offset, uint64_t bytes);
  std::string_view title() const;
};
static_assert(sizeof(SectionRecord) == 48);

/// Picks the sections that this version knows from a file's table.
class SectionTable {
 public:
  /// `file` is the name of the file in `folder`, and `fileBytes` as far as sections may reach.
  SectionTable(std::span<const SectionRecord> records, uint64_t fileBytes, std::string folder,
               std::string file);

  /// Throws StoreDamage if there is none of this name.
  SectionRecord take(std::string_view name);
  bool has(std::string_view name) const;
  /// Throws Error if a section that was not taken is needed to read. Otherwise gives the names of
  /// those that are needed to write.
  std::vector<std::string> refuseTheRest() const;

 private:
  std::vector<SectionRecord> records_;
  uint64_t fileBytes_;
  std::string folder_, file_;
};

/// How the manifest lists a segment.
struct SegmentRecord {
  uint64_t number;
  uint64_t blocks;
  uint64_t salt;
  uint64_t tableOffset;
  uint64_t sections;

  std::string fileName() const;
  bool operator==(const SegmentRecord&) const = default;
};
static_assert(sizeof(SegmentRecord) == 40);

struct SegmentSummary {
  uint32_t firstTerm;
  uint32_t terms;
  uint64_t rows;
};
static_assert(sizeof(SegmentSummary) == 16);

/// One side of a piece. At `offset` lie the slots and keys unless `slotMask` is zero, then the
/// offsets, then the values.
struct AdjacencyRecord {
  uint64_t offset;
  uint32_t rows;
  uint32_t positions;
  uint32_t firstKey;
  uint32_t slotMask;
  uint32_t distinctKeys;
  uint32_t unused;
};

struct PieceRecord {
  TermId graph;
  TermId predicate;
  uint32_t removes;
  uint32_t unused;
  std::array<AdjacencyRecord, 2> sides;
};
static_assert(sizeof(PieceRecord) == 80);

/// The indexes of a PieceDirectory.
struct DirectoryRecord {
  std::array<AdjacencyRecord, 2> ends;
  AdjacencyRecord predicates;
};
static_assert(sizeof(DirectoryRecord) == 96);

namespace section {

// Of the manifest
inline constexpr std::string_view kState = "state";
inline constexpr std::string_view kSegments = "segments";
inline constexpr std::string_view kPrefixes = "prefixes";
inline constexpr std::string_view kSaturated = "rdfs-saturated";
inline constexpr std::string_view kOwlKept = "owl2-rl-kept";
inline constexpr std::string_view kRulesKept = "rules-kept";

// Of a segment
inline constexpr std::string_view kSummary = "summary";
inline constexpr std::string_view kPieces = "pieces";
inline constexpr std::string_view kSaturatedPieces = "rdfs-pieces";
inline constexpr std::string_view kDirectory = "piece-directory";
inline constexpr std::string_view kParts = "triple-terms";
inline constexpr std::string_view kTexts = "term-texts";
inline constexpr std::string_view kOffsets = "term-offsets";
inline constexpr std::string_view kTags = "term-tags";
inline constexpr std::string_view kPayloads = "term-payloads";
inline constexpr std::string_view kSlots = "term-slots";

}  // namespace section

inline constexpr std::string_view kManifestName = "trivium.manifest";
/// The next manifest, until it is renamed.
inline constexpr std::string_view kDraftName = "trivium.draft";
/// The same for the first one. It comes before any other file, and so marks the folder as ours.
inline constexpr std::string_view kFirstDraftName = "trivium.creating";

bool isSegmentName(std::string_view name);

template <class T>
std::string_view bytesOf(const T* items, size_t count = 1) {
  return {reinterpret_cast<const char*>(items), count * sizeof(T)};
}

}  // namespace trivium::rt
