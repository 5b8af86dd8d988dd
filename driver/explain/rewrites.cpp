#include <sstream>

#include "driver/explain/outlines.h"
#include "ir/rename.h"
#include "ir/text/print.h"

namespace trivium::explain {
namespace {

using Lines = std::vector<std::string>;

/// Beyond this many pairs of lines, a difference shows all of the old ones and then the new.
constexpr size_t kMostComparisons = size_t{16} << 20;

Lines linesOf(const ir::Query& query) {
  Lines lines;
  std::istringstream text(ir::print(ir::withCanonicalNames(query, true)));
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

/// Removing an operator shifts all below it, which is no change to those.
bool areAlike(std::string_view a, std::string_view b) {
  return a.substr(a.find_first_not_of(' ')) == b.substr(b.find_first_not_of(' '));
}

/// By the longest common subsequence.
Lines difference(const Lines& before, const Lines& after) {
  const size_t width = after.size() + 1;
  const bool compares = before.size() * width <= kMostComparisons;
  std::vector<uint16_t> common(compares ? (before.size() + 1) * width : 0);
  const auto commonFrom = [&](size_t i, size_t j) { return compares ? common[i * width + j] : 0; };
  for (size_t i = compares ? before.size() : 0; i-- > 0;) {
    for (size_t j = after.size(); j-- > 0;) {
      common[i * width + j] = areAlike(before[i], after[j])
                                  ? commonFrom(i + 1, j + 1) + 1
                                  : std::max(commonFrom(i + 1, j), commonFrom(i, j + 1));
    }
  }

  Lines lines;
  for (size_t i = 0, j = 0; i < before.size() || j < after.size();) {
    if (i < before.size() && j < after.size() && areAlike(before[i], after[j])) {
      lines.push_back(" " + after[j++]);
      ++i;
    } else if (j == after.size() ||
               (i < before.size() && commonFrom(i + 1, j) >= commonFrom(i, j + 1))) {
      lines.push_back("-" + before[i++]);
    } else {
      lines.push_back("+" + after[j++]);
    }
  }
  return lines;
}

}  // namespace

RewriteLog::RewriteLog(const ir::Query& original) : lines_(linesOf(original)) {}

void RewriteLog::observe(std::string_view pass, const ir::Query& query) {
  Lines lines = linesOf(query);
  if (lines != lines_) rewrites_.push_back({std::string(pass), difference(lines_, lines)});
  lines_ = std::move(lines);
}

}  // namespace trivium::explain
