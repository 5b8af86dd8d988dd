#include "driver/query/read_ahead.h"

#include <algorithm>

#include "support/control/thread.h"

namespace trivium {
namespace {

constexpr size_t kFewestBytesAhead = size_t{512} << 10;
constexpr size_t kBytesAtOnce = size_t{64} << 10;

/// The triples sorted by a column, if they lie in a file just so.
std::optional<rt::Adjacency> storedBy(const Resource& source, size_t column,
                                      const rt::Dataset& data) {
  const auto* triples = std::get_if<resource::Triples>(&source.kind);
  if (!triples || triples->isReadSparsely || triples->order.size() != 2 ||
      triples->selection.subject || triples->selection.object)
    return std::nullopt;
  const std::vector<rt::Partition> partitions = data.partitionsOf(triples->selection);
  if (partitions.empty() || partitions.front().pieces.size() != 1) return std::nullopt;
  const rt::Adjacency& sorted =
      partitions.front().pieces.front().by(rt::sideOf(triples->order[column]));
  return sorted.file != nullptr ? std::optional(sorted) : std::nullopt;
}

std::vector<rt::FileRange> rangesReadBy(const plan::Program& program, const rt::Dataset& data) {
  std::vector<rt::FileRange> ranges;
  const auto add = [&](const std::vector<rt::FileRange>& more) {
    std::ranges::remove_copy_if(more, std::back_inserter(ranges), &rt::FileRange::seemsChecked);
  };
  for (const Resource& resource : program.resources) {
    if (const auto sorted = storedBy(resource, 0, data)) add(sorted->ranges());
  }
  for (const auto& [triples, column, use] : program.scannedTerms) {
    const auto sorted = storedBy(program.resources[triples], column, data);
    // Otherwise most of the terms in between would be read in vain.
    if (!sorted || sorted->view.keys != nullptr ||
        sorted->view.positions / 2 > sorted->distinctKeys)
      continue;
    const uint32_t first = sorted->view.firstKey;
    const uint32_t end = first + sorted->view.positions;
    if (use.readsValue) add(data.dictionary().rangesOfValues(first, end));
    if (use.readsText) add(data.dictionary().rangesOfTexts(first, end));
  }
  return ranges;
}

}  // namespace

ReadAhead::ReadAhead(const plan::Program& program, const rt::Dataset& data) {
  std::vector<rt::FileRange> ranges = rangesReadBy(program, data);
  size_t bytes = 0;
  for (const rt::FileRange& range : ranges) bytes += range.bytes;
  if (bytes >= kFewestBytesAhead)
    reader_ = startThread([this, ranges = std::move(ranges)] { read(ranges); });
}

ReadAhead::~ReadAhead() {
  isOver_ = true;
  if (reader_.joinable()) reader_.join();
}

void ReadAhead::read(const std::vector<rt::FileRange>& ranges) const {
  try {
    for (const auto& [file, start, bytes] : ranges) {
      for (size_t at = 0; at < bytes && !isOver_; at += kBytesAtOnce)
        file->require(start + at, std::min(kBytesAtOnce, bytes - at));
    }
  } catch (const std::exception&) {
    return;  // The run reports the damage, if it does read those bytes.
  }
}

}  // namespace trivium
