#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "trivium/error.h"

namespace trivium::rt {

/// What a lenient reader has left out of one file: how much, and why for the first few.
class SkippedStatements {
 public:
  /// Whether the next reason will be kept, and so needs its place.
  bool keepsNext() const { return reasons_.size() < kKeptReasons; }
  void add(const Diagnostic& reason);
  /// For a mistake that left no doubt about what was meant, and so cost no statement.
  void addHarmless(const Diagnostic& reason);
  /// Adds those of a later part of the file, which counted its lines from 1.
  void add(const SkippedStatements& later, size_t linesBefore);

  /// The reasons and then the count, unless that is zero.
  void report(const std::string& file, const std::function<void(const Diagnostic&)>& warn) const;

 private:
  static constexpr size_t kKeptReasons = 5;

  uint64_t count_ = 0;
  uint64_t harmless_ = 0;
  std::vector<Diagnostic> reasons_;
};

}  // namespace trivium::rt
