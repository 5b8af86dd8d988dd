#include "frontend/common/bounds.h"

#include <fmt/core.h>

#include <charconv>
#include <limits>

namespace trivium::frontend {

uint64_t countOf(std::string_view digits) {
  int64_t count = std::numeric_limits<int64_t>::max();  // Stays if the digits are out of range.
  std::from_chars(digits.data(), digits.data() + digits.size(), count);
  return count;
}

Bounds checkedBounds(const Reporter& reporter, Span span, Bounds bounds) {
  if (bounds.most && bounds.least > *bounds.most) {
    reporter.fail(span,
                  fmt::format("the lower bound `{}` is above the upper bound `{}`", bounds.least,
                              *bounds.most),
                  "write the smaller number first");
  }
  return bounds;
}

}  // namespace trivium::frontend
