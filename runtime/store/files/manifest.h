#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/store/files/format.h"
#include "runtime/store/kept_rules.h"
#include "trivium/term.h"

namespace trivium::rt {

/// One state of a store. Replacing the file that holds it is what commits a write.
struct StoreManifest {
  /// Counts the writes. Each adds at most one segment, which has this number.
  uint64_t generation = 0;
  uint64_t retiredTerms = 0;            ///< See Dictionary::age.
  std::vector<SegmentRecord> segments;  ///< Oldest first.
  Prefixes prefixes;
  /// The segments hold their consequences.
  KeptRules rules;
  /// Sections from a newer Trivium, without which the store may be read but not changed.
  std::vector<std::string> neededToWrite;

  bool operator==(const StoreManifest&) const = default;
  std::string encode() const;
  /// Throws StoreDamage, or Error if the store in `folder` is of a newer kind.
  static StoreManifest decode(std::string_view bytes, const std::string& folder);
};

}  // namespace trivium::rt
