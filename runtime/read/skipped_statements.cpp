#include "runtime/read/skipped_statements.h"

#include <fmt/core.h>

namespace trivium::rt {

void SkippedStatements::add(const Diagnostic& reason) {
  ++count_;
  if (keepsNext()) reasons_.emplace_back(reason).severity = Severity::Warning;
}

void SkippedStatements::addHarmless(const Diagnostic& reason) {
  ++harmless_;
  if (keepsNext()) reasons_.emplace_back(reason).severity = Severity::Warning;
}

void SkippedStatements::add(const SkippedStatements& later, size_t linesBefore) {
  count_ += later.count_;
  harmless_ += later.harmless_;
  for (const Diagnostic& reason : later.reasons_) {
    if (keepsNext()) reasons_.emplace_back(reason).location->line += linesBefore;
  }
}

void SkippedStatements::report(const std::string& file,
                               const std::function<void(const Diagnostic&)>& warn) const {
  if (count_ + harmless_ == 0) return;
  for (const Diagnostic& reason : reasons_) warn(reason);
  std::string message;
  if (count_ > 0)
    message = fmt::format("skipped {} bad statement{} ", count_, count_ == 1 ? "" : "s");
  if (harmless_ > 0) {
    message += fmt::format("{}accepted {} bad name{} ", count_ > 0 ? "and " : "", harmless_,
                           harmless_ == 1 ? "" : "s");
  }
  message += fmt::format("in `{}`", file);
  if (count_ + harmless_ > reasons_.size())
    message += fmt::format("; the first {} are shown", reasons_.size());
  warn({.message = std::move(message), .severity = Severity::Warning});
}

}  // namespace trivium::rt
