#include "runtime/store/segment.h"

namespace trivium::rt {
namespace {

/// Checksums can be right for a file that is wrong, so no offset becomes a pointer unchecked.
template <class T>
void requireRoom(const CheckedFile& file, uint64_t offset, uint64_t count) {
  const size_t size = file.body().size();
  if (offset > size || count > (size - offset) / sizeof(T))
    file.fail("refers to a place beyond its end");
  if (offset % alignof(T) != 0) file.fail("refers to a place where no array can start");
}

template <class T>
CheckedArray<T> arrayAt(const CheckedFile& file, uint64_t offset, uint64_t count) {
  requireRoom<T>(file, offset, count);
  return {file, offset, count};
}

template <class T>
CheckedArray<T> arrayOf(const CheckedFile& file, const SectionRecord& section) {
  return arrayAt<T>(file, section.offset, section.bytes / sizeof(T));
}

}  // namespace

Segment::Segment(const File& file, const std::string& folder, const SegmentRecord& record)
    : file_(file.descriptor(), folder, record.fileName(), record.blocks, record.salt) {
  SectionTable table(arrayAt<SectionRecord>(file_, record.tableOffset, record.sections).all(),
                     file_.body().size(), folder, record.fileName());
  const SegmentSummary summary = arrayOf<SegmentSummary>(file_, table.take(section::kSummary))[0];
  rows_ = summary.rows;
  pieces_ = arrayOf<PieceRecord>(file_, table.take(section::kPieces));
  if (table.has(section::kSaturatedPieces))
    saturatedPieces_ = arrayOf<PieceRecord>(file_, table.take(section::kSaturatedPieces));
  terms_ = {.first = summary.firstTerm,
            .texts = arrayOf<char>(file_, table.take(section::kTexts)),
            .offsets = arrayOf<uint64_t>(file_, table.take(section::kOffsets)),
            .tags = arrayOf<Tag>(file_, table.take(section::kTags)),
            .payloads = arrayOf<int64_t>(file_, table.take(section::kPayloads)),
            .slots = arrayOf<TermSlot>(file_, table.take(section::kSlots))};
  neededToWrite_ = table.refuseTheRest();
  if (terms_.tags.size() != summary.terms || terms_.payloads.size() != summary.terms) {
    file_.fail("does not hold as many terms as it says");
  }
}

const PieceRecord& Segment::recordAt(size_t at) const {
  return at < pieces_.size() ? pieces_[at] : saturatedPieces_[at - pieces_.size()];
}

PartitionKey Segment::keyAt(size_t at) const {
  const PieceRecord& record = recordAt(at);
  return {TermId{record.graph}, TermId{record.predicate},
          at < pieces_.size() ? Holds::Stated : Holds::Saturated};
}

Piece Segment::pieceAt(size_t at) const {
  const PieceRecord& record = recordAt(at);
  return {
      keyAt(at), record.removes != 0, {adjacencyAt(record.sides[0]), adjacencyAt(record.sides[1])}};
}

Adjacency Segment::adjacencyAt(const AdjacencyRecord& record) const {
  IndexView view{.slotMask = record.slotMask,
                 .firstKey = record.firstKey,
                 .positions = record.positions,
                 .rows = record.rows};
  requireRoom<uint32_t>(file_, record.offset, record.positions);
  const char* start = file_.body().data() + record.offset;
  view.offsets = reinterpret_cast<const uint32_t*>(start);
  if (record.slotMask != 0) {
    requireRoom<uint64_t>(file_, record.offset, record.slotMask);
    view.slots = reinterpret_cast<const uint64_t*>(start);
    view.keys = reinterpret_cast<const uint32_t*>(view.slots + record.slotMask + 1);
    view.offsets = view.keys + record.positions;
  }
  view.rest = view.offsets + record.positions + 1;
  return {view, record.distinctKeys, &file_};
}

}  // namespace trivium::rt
