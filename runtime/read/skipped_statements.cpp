#include "runtime/read/skipped_statements.h"

#include <fmt/core.h>

namespace trivium::rt {

void SkippedStatements::add(const Diagnostic& reason) {
  ++count_;
  if (keepsNext()) reasons_.emplace_back(reason).severity = Severity::Warning;
}

void SkippedStatements::add(const SkippedStatements& later, size_t linesBefore) {
  count_ += later.count_;
  for (const Diagnostic& reason : later.reasons_) {
    if (keepsNext()) reasons_.emplace_back(reason).location->line += linesBefore;
  }
}

void SkippedStatements::report(const std::string& file,
                               const std::function<void(const Diagnostic&)>& warn) const {
  if (count_ == 0) return;
  for (const Diagnostic& reason : reasons_) warn(reason);
  const std::string shown =
      count_ > reasons_.size() ? fmt::format("; the first {} are shown", reasons_.size()) : "";
  warn({.message = fmt::format("skipped {} bad statement{} in `{}`{}", count_,
                               count_ == 1 ? "" : "s", file, shown),
        .severity = Severity::Warning});
}

}  // namespace trivium::rt
