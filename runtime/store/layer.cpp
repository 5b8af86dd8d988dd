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
  if (file != nullptr) {
    file->requireAll(view.offsets, size_t{view.positions} * sizeof(uint32_t), pool);
    file->requireAll(view.rest, size_t{view.rows} * sizeof(uint32_t), pool);
    if (view.keys != nullptr)
      file->requireAll(view.slots, size_t{view.slotMask} * sizeof(uint64_t), pool);
  }
  return whole();
}

std::span<const uint32_t> Adjacency::uncheckedValuesOf(uint32_t key) const {
  const uint32_t position =
      view.positionOf(key, [this](const uint64_t* slot) { return *checked(slot); });
  if (position >= view.positions) return {view.rest, 0};
  const uint32_t* bounds = checked(view.offsets + position, 2);
  return {view.rest + bounds[0], bounds[1] - bounds[0]};
}

uint32_t Adjacency::rowsWith(uint32_t key) const { return uncheckedValuesOf(key).size(); }

std::span<const uint32_t> Adjacency::valuesOf(uint32_t key) const {
  const std::span<const uint32_t> values = uncheckedValuesOf(key);
  if (!values.empty()) checked(values.data(), values.size());
  return values;
}

bool Adjacency::contains(Pair pair) const {
  return std::ranges::binary_search(uncheckedValuesOf(pair.key), pair.value, {},
                                    [this](const uint32_t& value) { return *checked(&value); });
}

uint32_t Adjacency::keyAt(uint32_t position) const {
  return view.keys != nullptr ? *checked(view.keys + position) : view.firstKey + position;
}

uint32_t Adjacency::positionFrom(uint32_t key) const {
  if (view.keys == nullptr) return std::min(key - std::min(key, view.firstKey), view.positions);
  return std::partition_point(view.keys, view.keys + view.positions,
                              [&](const uint32_t& each) { return *checked(&each) < key; }) -
         view.keys;
}

Pairs Adjacency::pairsWith(KeyRange keys) const {
  Pairs pairs;
  for (uint32_t at = positionFrom(keys.first), end = positionFrom(keys.end); at < end; ++at) {
    const uint32_t* bounds = checked(view.offsets + at, 2);
    for (uint32_t row = bounds[0]; row < bounds[1]; ++row) pairs.push({keyAt(at), valueAt(row)});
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
