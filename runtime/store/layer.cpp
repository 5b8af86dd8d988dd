#include "runtime/store/layer.h"

#include <algorithm>

namespace trivium::rt {

const IndexView& Adjacency::whole() const {
  checked(view.offsets, size_t{view.positions} + 1);
  checked(view.rest, view.rows);
  if (view.keys != nullptr) {
    checked(view.keys, view.positions);
    checked(view.slots, size_t{view.slotMask} + 1);
  }
  return view;
}

const IndexView& Adjacency::whole(ThreadPool& pool) const {
  if (file == nullptr) return view;
  for (const FileRange& range : ranges()) file->requireAll(range.start, range.bytes, pool);
  return whole();
}

std::vector<FileRange> Adjacency::ranges() const {
  std::vector all = {FileRange::of(*file, view.offsets, view.positions),
                     FileRange::of(*file, view.rest, view.rows)};
  if (view.keys != nullptr) all.push_back(FileRange::of(*file, view.slots, view.slotMask));
  return all;
}

std::span<const uint32_t> Adjacency::uncheckedValuesOf(TermId key) const {
  const uint32_t position =
      view.positionOf(raw(key), [this](const uint64_t* slot) { return *checked(slot); });
  if (position >= view.positions) return {view.rest, 0};
  const uint32_t* bounds = checked(view.offsets + position, 2);
  return {view.rest + bounds[0], bounds[1] - bounds[0]};
}

uint32_t Adjacency::rowsWith(TermId key) const { return uncheckedValuesOf(key).size(); }

bool Adjacency::seemsChecked() const {
  if (file == nullptr) return true;
  // Look-ups check scattered blocks, so one of them proves little.
  constexpr size_t kParts = 8;
  const size_t rows = view.rows / kParts;
  for (size_t part = 0; part < kParts; ++part) {
    if (!FileRange::of(*file, view.rest + part * rows, rows).seemsChecked()) return false;
  }
  return true;
}

std::span<const uint32_t> Adjacency::valuesOf(TermId key) const {
  const std::span<const uint32_t> values = uncheckedValuesOf(key);
  if (!values.empty()) checked(values.data(), values.size());
  return values;
}

Pairs Adjacency::pairsWith(TermId key) const {
  Pairs pairs;
  for (const uint32_t value : valuesOf(key)) pairs.push({key, TermId{value}});
  return pairs;
}

bool Adjacency::contains(Pair pair) const {
  return std::ranges::binary_search(uncheckedValuesOf(pair.key), raw(pair.value), {},
                                    [this](const uint32_t& value) { return *checked(&value); });
}

TermId Adjacency::keyAt(uint32_t position) const {
  return TermId{view.keys != nullptr ? *checked(view.keys + position) : view.firstKey + position};
}

uint32_t Adjacency::positionFrom(TermId key) const {
  const uint32_t word = raw(key);
  if (view.keys == nullptr) return std::min(word - std::min(word, view.firstKey), view.positions);
  return std::partition_point(view.keys, view.keys + view.positions,
                              [&](const uint32_t& each) { return *checked(&each) < word; }) -
         view.keys;
}

Pairs Adjacency::pairsWith(KeyRange keys) const {
  Pairs pairs;
  const uint32_t first = positionFrom(keys.first);
  const uint32_t end = positionFrom(keys.end);
  if (first >= end) return pairs;
  checked(view.offsets + first, end - first + 1);
  if (const uint32_t rows = view.offsets[end] - view.offsets[first]; rows > 0)
    checked(view.rest + view.offsets[first], rows);
  for (uint32_t at = first; at < end; ++at) {
    const TermId key = keyAt(at);
    for (uint32_t row = view.offsets[at]; row < view.offsets[at + 1]; ++row)
      pairs.push({key, TermId{view.rest[row]}});
  }
  return pairs;
}

size_t layersToKeep(const Layers& layers, uint64_t weight) {
  constexpr uint64_t kLeastRatio = 4;
  size_t kept = layers.size();
  while (kept > 0 && layers[kept - 1]->weight() <= kLeastRatio * weight) {
    weight += layers[--kept]->weight();
  }
  return kept;
}

}  // namespace trivium::rt
