#include "runtime/store/triple_index.h"

#include <algorithm>

namespace trivium::rt {

void addPartsOf(TermId triple, const Dictionary& dictionary, Changes& parts) {
  const std::array texts = TermView(dictionary.text(triple)).parts();
  for (size_t at = 0; at < texts.size(); ++at)
    parts.of(keyOfPart(at)).added.push({triple, dictionary.find(texts[at].text())});
}

TripleIndex::TripleIndex(const TripleIndex& other) : stored_(other.stored_) {
  const std::lock_guard lock(other.mutex_);
  layers_ = other.layers_;
  end_ = other.end_;
}

Layers TripleIndex::layersFor(const Dictionary& dictionary) const {
  const std::lock_guard lock(mutex_);
  if (end_ == dictionary.size()) return layers_;
  Changes parts;
  for (uint32_t id = end_; id < dictionary.size(); ++id) {
    if (dictionary.value(TermId{id}).tag.kind == Kind::Triple)
      addPartsOf(TermId{id}, dictionary, parts);
  }
  if (parts.rows() > 0) {
    // The threads of the database may be those that are asking.
    ThreadPool alone(1);
    const size_t kept = std::max(stored_, layersToKeep(layers_, parts.rows()));
    Layers more = layers_;
    more.push_back(layerInMemory(std::move(parts), alone));
    if (kept + 1 < more.size()) {
      more[kept] = layerInMemory(Changes::netOf(std::span(more).subspan(kept), alone), alone);
      more.resize(kept + 1);
    }
    layers_ = std::move(more);
  }
  end_ = dictionary.size();
  return layers_;
}

}  // namespace trivium::rt
