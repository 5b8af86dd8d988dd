#include "runtime/store/files/segment.h"

#include "runtime/store/triple_index.h"

namespace trivium::rt {
namespace {

template <class T>
CheckedArray<T> arrayOf(const CheckedFile& file, const SectionRecord& section) {
  return {file, section.offset, section.bytes / sizeof(T)};
}

}  // namespace

Segment::Segment(const File& file, const std::string& folder, const SegmentRecord& record)
    : file_(file.descriptor(), folder, record.fileName(), record.blocks, record.salt) {
  SectionTable table(CheckedArray<SectionRecord>(file_, record.tableOffset, record.sections).all(),
                     file_.body().size(), folder, record.fileName());
  const SegmentSummary summary = arrayOf<SegmentSummary>(file_, table.take(section::kSummary))[0];
  rows_ = summary.rows;
  pieces_ = arrayOf<PieceRecord>(file_, table.take(section::kPieces));
  if (table.has(section::kSaturatedPieces))
    saturatedPieces_ = arrayOf<PieceRecord>(file_, table.take(section::kSaturatedPieces));
  if (table.has(section::kDirectory)) {
    const auto& [ends, predicates] =
        arrayOf<DirectoryRecord>(file_, table.take(section::kDirectory))[0];
    directory_ = {{adjacencyAt(ends[0]), adjacencyAt(ends[1])}, adjacencyAt(predicates)};
  }
  if (table.has(section::kParts)) {
    const auto records = arrayOf<PieceRecord>(file_, table.take(section::kParts));
    for (size_t at = 0; at < parts_.objects.size(); ++at) {
      parts_.pieces.push_back(
          {keyOfPart(at),
           false,
           {adjacencyAt(records[at].sides[0]), adjacencyAt(records[at].sides[1])},
           &parts_.objects[at]});
    }
  }
  terms_ = {.first = summary.firstTerm,
            .texts = arrayOf<char>(file_, table.take(section::kTexts)),
            .offsets = arrayOf<uint64_t>(file_, table.take(section::kOffsets)),
            .tags = arrayOf<Tag>(file_, table.take(section::kTags)),
            .payloads = arrayOf<int64_t>(file_, table.take(section::kPayloads)),
            .slots = arrayOf<TermSlot>(file_, table.take(section::kSlots))};
  objects_ = Array<Objects>(pieces_.size() + saturatedPieces_.size(), Density::Sparse);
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
  return {record.graph, record.predicate, at < pieces_.size() ? Holds::Stated : Holds::Saturated};
}

Piece Segment::pieceAt(size_t at) const {
  const PieceRecord& record = recordAt(at);
  return {keyAt(at),
          record.removes != 0,
          {adjacencyAt(record.sides[0]), adjacencyAt(record.sides[1])},
          &objects_[at]};
}

Adjacency Segment::adjacencyAt(const AdjacencyRecord& record) const {
  IndexView view{.slotMask = record.slotMask,
                 .firstKey = record.firstKey,
                 .positions = record.positions,
                 .rows = record.rows};
  view.offsets = file_.locate<uint32_t>(record.offset, record.positions);
  if (record.slotMask != 0) {
    view.slots = file_.locate<uint64_t>(record.offset, record.slotMask);
    view.keys = reinterpret_cast<const uint32_t*>(view.slots + record.slotMask + 1);
    view.offsets = view.keys + record.positions;
  }
  view.rest = view.offsets + record.positions + 1;
  return {view, record.distinctKeys, &file_};
}

}  // namespace trivium::rt
