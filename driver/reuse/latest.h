#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>

namespace trivium {

/// The values that were used last, by key. Threads meet only if their keys hash alike.
template <class T>
class Latest {
 public:
  /// Null if it has none.
  std::shared_ptr<T> find(const std::string& key) {
    Shard& shard = shardOf(key);
    const std::lock_guard lock(shard.mutex);
    const auto found = shard.entries.find(key);
    if (found == shard.entries.end()) return nullptr;
    found->second.lastUse = ++shard.uses;
    return found->second.value;
  }

  void put(const std::string& key, std::shared_ptr<T> value) {
    Shard& shard = shardOf(key);
    const std::lock_guard lock(shard.mutex);
    shard.entries[key] = {std::move(value), ++shard.uses};
    const auto lastUseOf = [](const auto& entry) { return entry.second.lastUse; };
    if (shard.entries.size() > kEntriesPerShard)
      shard.entries.erase(std::ranges::min_element(shard.entries, {}, lastUseOf));
  }

 private:
  static constexpr size_t kShards = 16, kEntriesPerShard = 16;

  struct Entry {
    std::shared_ptr<T> value;
    uint64_t lastUse = 0;
  };
  struct alignas(64) Shard {
    std::mutex mutex;
    std::unordered_map<std::string, Entry> entries;
    uint64_t uses = 0;
  };

  Shard& shardOf(const std::string& key) {
    return shards_[std::hash<std::string>()(key) % kShards];
  }

  std::array<Shard, kShards> shards_;
};

}  // namespace trivium
