#include "runtime/store/files/segment_writer.h"

#include <algorithm>
#include <mutex>
#include <random>

#include "runtime/store/files/checked_writer.h"
#include "runtime/store/files/directory.h"

namespace trivium::rt {
namespace {

using Extent = CheckedWriter::Extent;

constexpr size_t kFewestTermsForThreads = 1 << 14;
constexpr size_t kTermsPerBatch = 64;

/// The arrays of an index of pairs as a file holds them, padded for the next one's slots.
std::array<std::string_view, 5> arraysOf(const IndexView& view) {
  static constexpr uint32_t kPadding = 0;
  const size_t keys = view.keys != nullptr ? view.positions : 0;
  const size_t offsets = size_t{view.positions} + 1;
  return {bytesOf(view.slots, view.keys != nullptr ? size_t{view.slotMask} + 1 : 0),
          bytesOf(view.keys, keys), bytesOf(view.offsets, offsets), bytesOf(view.rest, view.rows),
          bytesOf(&kPadding, (keys + offsets + view.rows) % 2)};
}

uint64_t bytesInFile(const Index& index) {
  uint64_t bytes = 0;
  for (const std::string_view array : arraysOf(index.view())) bytes += array.size();
  return bytes;
}

AdjacencyRecord appendIndex(Extent& extent, const Index& index) {
  const IndexView& view = index.view();
  const AdjacencyRecord record{.offset = extent.offset(),
                               .rows = view.rows,
                               .positions = view.positions,
                               .firstKey = view.firstKey,
                               .slotMask = view.slotMask,
                               .distinctKeys = index.distinctKeys()};
  for (const std::string_view array : arraysOf(view)) extent.append(array);
  return record;
}

class SegmentWriter {
 public:
  SegmentWriter(CheckedWriter& file, const SegmentContent& content,
                const std::function<void(double)>& onProgress)
      : file_(file), content_(content), dictionary_(content.dictionary), onProgress_(onProgress) {
    for (const Draft& draft : content.drafts) {
      pieces_.push_back({draft.key.graph, draft.key.predicate, draft.removes ? 1U : 0U});
      allWork_ += kSides.size() * draft.pairs.size();
    }
    allWork_ += kTermTasks.size() * content.terms.size();
  }

  void write(SegmentRecord& record, ThreadPool& pool) {
    advance(0);
    pool.forEach(kTermTasks.size(), content_.terms.size() >= kFewestTermsForThreads,
                 [&](size_t task) {
                   (this->*kTermTasks[task])();
                   advance(content_.terms.size());
                 });
    forEachSortTask(content_.drafts, pool, [&](const SortTask& task) { writeSides(task); });
    writePieces();
    if (!content_.parts.empty()) writeParts(pool);
    if (needDirectory(content_.drafts)) writeDirectory(pool);

    SegmentSummary summary{content_.firstTerm, static_cast<uint32_t>(content_.terms.size())};
    for (const PieceRecord& piece : pieces_) summary.rows += piece.sides[0].rows;
    record.sections = sections_.size() + 1;
    Extent last(file_, sizeof summary + record.sections * sizeof(SectionRecord));
    declare(section::kSummary, last.offset(), sizeof summary);
    last.append(bytesOf(&summary));
    record.tableOffset = last.offset();
    last.append(bytesOf(sections_.data(), sections_.size()));
    last.finish();
  }

 private:
  void writePieces() {
    const size_t stated = std::ranges::count(content_.drafts, Holds::Stated,
                                             [](const Draft& draft) { return draft.key.holds; });
    writeSection(section::kPieces, bytesOf(pieces_.data(), stated));
    if (stated == pieces_.size()) return;
    writeSection(section::kSaturatedPieces, bytesOf(&pieces_[stated], pieces_.size() - stated));
  }

  AdjacencyRecord written(const Index& index) {
    Extent extent(file_, bytesInFile(index));
    const AdjacencyRecord record = appendIndex(extent, index);
    extent.finish();
    return record;
  }

  void writeParts(ThreadPool& pool) {
    const std::vector<Draft>& parts = content_.parts;
    std::vector<PieceRecord> records(parts.size());
    forEachSortTask(parts, pool, [&](const SortTask& task) {
      for (size_t at = task.begin; at < task.end; ++at)
        records[at].sides[static_cast<size_t>(task.side)] = written(parts[at].sorted(task.side));
    });
    writeSection(section::kParts, bytesOf(records.data(), records.size()));
  }

  void writeDirectory(ThreadPool& pool) {
    DirectoryRecord record{.predicates = written(draftsByPredicate(content_.drafts, pool))};
    for (const Side side : kSides)
      record.ends[static_cast<size_t>(side)] = written(draftsByEnd(content_.drafts, side, pool));
    writeSection(section::kDirectory, bytesOf(&record));
  }

  void writeTexts() {
    uint64_t bytes = 0;
    writeColumn<uint64_t>(section::kOffsets, content_.terms.size() + 1, [&](size_t at) {
      return at == 0 ? 0 : bytes += dictionary_.text(content_.terms[at - 1]).size();
    });
    Extent texts(file_, bytes);
    declare(section::kTexts, texts.offset(), bytes);
    forEachBatchOfTexts([&](size_t /*first*/, std::span<const std::string_view> batch) {
      for (const std::string_view text : batch) texts.append(text);
    });
    texts.finish();
  }

  void writeSlots() {
    TermIndex index(content_.terms.size());
    std::vector<HashedText> keys;
    forEachBatchOfTexts([&](size_t first, std::span<const std::string_view> batch) {
      keys.clear();
      for (const std::string_view text : batch) index.prefetch(keys.emplace_back(text));
      for (size_t at = 0; at < keys.size(); ++at) {
        const auto term = static_cast<TermId>(content_.firstTerm + first + at);
        if (term != TermId::Unbound) index.insert(keys[at], term);
      }
    });
    writeSection(section::kSlots, bytesOf(index.slots().data(), index.slots().size()));
  }

  void writeValues() {
    const std::span<const TermId> terms = content_.terms;
    writeColumn<Tag>(section::kTags, terms.size(),
                     [&](size_t at) { return dictionary_.value(terms[at]).tag; });
    writeColumn<int64_t>(section::kPayloads, terms.size(),
                         [&](size_t at) { return dictionary_.value(terms[at]).payload; });
  }

  static constexpr std::array kTermTasks = {&SegmentWriter::writeTexts, &SegmentWriter::writeSlots,
                                            &SegmentWriter::writeValues};

  void writeSides(const SortTask& task) {
    std::vector<Index> indexes;
    uint64_t bytes = 0, rows = 0;
    for (size_t at = task.begin; at < task.end; ++at) {
      bytes += bytesInFile(indexes.emplace_back(content_.drafts[at].sorted(task.side)));
      rows += content_.drafts[at].pairs.size();
    }
    Extent extent(file_, bytes);
    for (size_t at = task.begin; at < task.end; ++at) {
      pieces_[at].sides[static_cast<size_t>(task.side)] =
          appendIndex(extent, indexes[at - task.begin]);
    }
    extent.finish();
    advance(rows);
  }

  /// The texts lie all over the dictionary, so a batch is fetched before any of it is read.
  template <class Visit>
  void forEachBatchOfTexts(const Visit& visit) const {
    std::array<std::string_view, kTermsPerBatch> texts;
    for (size_t first = 0; first < content_.terms.size(); first += kTermsPerBatch) {
      const size_t count = std::min(kTermsPerBatch, content_.terms.size() - first);
      for (size_t at = 0; at < count; ++at) {
        texts[at] = dictionary_.text(content_.terms[first + at]);
        __builtin_prefetch(texts[at].data());
        __builtin_prefetch(texts[at].data() + texts[at].size());
      }
      visit(first, std::span(texts).first(count));
    }
  }

  template <class T, class ItemAt>
  void writeColumn(std::string_view name, size_t size, const ItemAt& itemAt) {
    Extent extent(file_, size * sizeof(T));
    declare(name, extent.offset(), size * sizeof(T));
    std::array<T, kTermsPerBatch> items;
    for (size_t first = 0; first < size; first += kTermsPerBatch) {
      const size_t count = std::min(kTermsPerBatch, size - first);
      for (size_t at = 0; at < count; ++at) items[at] = itemAt(first + at);
      extent.append(bytesOf(items.data(), count));
    }
    extent.finish();
  }

  void writeSection(std::string_view name, std::string_view bytes) {
    declare(name, file_.write(bytes), bytes.size());
  }

  void declare(std::string_view name, uint64_t offset, uint64_t bytes) {
    const std::lock_guard lock(mutex_);
    sections_.push_back(SectionRecord::named(name, offset, bytes));
  }

  void advance(uint64_t work) {
    const std::lock_guard lock(mutex_);
    workDone_ += work;
    if (onProgress_) onProgress_(static_cast<double>(workDone_) / std::max<uint64_t>(allWork_, 1));
  }

  CheckedWriter& file_;
  const SegmentContent& content_;
  const Dictionary& dictionary_;
  const std::function<void(double)>& onProgress_;
  std::vector<PieceRecord> pieces_;
  uint64_t allWork_ = 0;

  std::mutex mutex_;
  std::vector<SectionRecord> sections_;
  uint64_t workDone_ = 0;
};

}  // namespace

SegmentRecord writeSegment(const std::string& folder, uint64_t number,
                           const SegmentContent& content, ThreadPool& pool,
                           const std::function<void(double)>& onProgress) {
  std::random_device entropy;
  SegmentRecord record{.number = number, .salt = uint64_t{entropy()} << 32 | entropy()};
  CheckedWriter file(pathIn(folder, record.fileName()), record.salt);
  SegmentWriter(file, content, onProgress).write(record, pool);
  record.blocks = file.finish();
  return record;
}

}  // namespace trivium::rt
