#include "runtime/values/regex/regex.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <fmt/core.h>
#include <pcre2.h>

#include <algorithm>
#include <new>

#include "runtime/values/regex/xpath_pattern.h"
#include "support/text.h"
#include "trivium/error.h"

namespace trivium::rt {
namespace {

constexpr size_t kMaxCachedPatterns = 256;
/// PCRE2 counts them anew at each place in the text where it tries a match.
constexpr uint32_t kMaxSteps = 50'000'000;
constexpr uint32_t kMaxBacktrackingKib = 256 * 1024;
/// Machine code pays only for a pattern that is used more often than this.
constexpr unsigned kMatchesBeforeJit = 16;

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

PCRE2_SPTR bytesOf(std::string_view text) {
  return reinterpret_cast<PCRE2_SPTR>(text.empty() ? "" : text.data());
}

bool isDigit(std::string_view text, size_t at) {
  return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

bool isValidReplacement(std::string_view replacement) {
  for (size_t at = 0; at < replacement.size(); ++at) {
    if (replacement[at] == '$' && !isDigit(replacement, at + 1)) return false;
    if (replacement[at] != '\\') continue;
    const std::string_view escaped = replacement.substr(++at, 1);
    if (escaped != "\\" && escaped != "$") return false;
  }
  return true;
}

[[noreturn]] void refuse(std::string_view pattern, std::string_view problem) {
  constexpr size_t kShownBytes = 80;
  size_t shown = 0;
  while (shown < std::min(pattern.size(), kShownBytes)) nextCodePoint(pattern, shown);
  throw Error({.message = fmt::format("the regular expression `{}{}` {}", pattern.substr(0, shown),
                                      pattern.size() > shown ? "…" : "", problem),
               .help = "this limit is fixed; simplify the pattern, above all where one repetition "
                       "holds another, as in `(a+)*`"},
              Failure::Limit);
}

class Pcre2Regex final : public Regex {
 public:
  Pcre2Regex(std::string_view pattern, Owned<pcre2_code> code, bool literal)
      : pattern_(pattern),
        literal_(literal),
        code_(std::move(code)),
        match_(pcre2_match_data_create_from_pattern(code_.get(), nullptr), pcre2_match_data_free),
        limits_(pcre2_match_context_create(nullptr), pcre2_match_context_free) {
    if (!match_ || !limits_) throw std::bad_alloc();
    pcre2_set_match_limit(limits_.get(), kMaxSteps);
    pcre2_set_depth_limit(limits_.get(), kMaxSteps);
    pcre2_set_heap_limit(limits_.get(), kMaxBacktrackingKib);
    matchesEmpty_ = search("", 0);
  }

  bool matches(std::string_view text) override { return search(text, 0); }

  std::optional<std::string> replace(std::string_view text, std::string_view replacement) override {
    if (matchesEmpty_ || !(literal_ || isValidReplacement(replacement))) return std::nullopt;
    std::string out;
    size_t copied = 0;
    // An empty match, such as that of a word boundary, would be found for ever.
    while (search(text, copied, PCRE2_NOTEMPTY)) {
      const PCRE2_SIZE* bounds = pcre2_get_ovector_pointer(match_.get());
      out += text.substr(copied, bounds[0] - copied);
      expand(out, text, replacement);
      copied = bounds[1];
    }
    return out.append(text.substr(copied));
  }

 private:
  bool search(std::string_view text, size_t from, uint32_t options = 0) {
    if (++uses_ == kMatchesBeforeJit) pcre2_jit_compile(code_.get(), PCRE2_JIT_COMPLETE);
    // The text's encoding is checked once, not again for each later match in it.
    if (from > 0) options |= PCRE2_NO_UTF_CHECK;
    const auto run = [&](uint32_t more) {
      return pcre2_match(code_.get(), bytesOf(text), text.size(), from, options | more,
                         match_.get(), limits_.get());
    };
    int status = run(0);
    // The interpreter backtracks on the heap, where it has far more room.
    if (status == PCRE2_ERROR_JIT_STACKLIMIT) status = run(PCRE2_NO_JIT);
    if (status >= 0 || status == PCRE2_ERROR_NOMATCH) return status >= 0;
    if (status <= PCRE2_ERROR_UTF8_ERR1 && status >= PCRE2_ERROR_UTF8_ERR21) {
      throw Error({.message = "a regular expression is applied to text that is not UTF-8"});
    }
    refuse(pattern_, fmt::format("needs more than {} steps or {} MiB for one match", kMaxSteps,
                                 kMaxBacktrackingKib / 1024));
  }

  /// Appends the replacement for the last match, with each `$N` filled in.
  void expand(std::string& out, std::string_view text, std::string_view replacement) const {
    const PCRE2_SIZE* bounds = pcre2_get_ovector_pointer(match_.get());
    const size_t groups = pcre2_get_ovector_count(match_.get());
    for (size_t at = 0; at < replacement.size(); ++at) {
      if (literal_ || replacement[at] != '$') {
        out += replacement[!literal_ && replacement[at] == '\\' ? ++at : at];
        continue;
      }
      size_t group = replacement[++at] - '0';
      while (isDigit(replacement, at + 1) && 10 * group + (replacement[at + 1] - '0') < groups) {
        group = 10 * group + (replacement[++at] - '0');
      }
      if (group < groups && bounds[2 * group] != PCRE2_UNSET) {
        out += text.substr(bounds[2 * group], bounds[2 * group + 1] - bounds[2 * group]);
      }
    }
  }

  std::string pattern_;
  bool literal_;
  bool matchesEmpty_ = false;
  uint64_t uses_ = 0;
  Owned<pcre2_code> code_;
  Owned<pcre2_match_data> match_;
  Owned<pcre2_match_context> limits_;
};

}  // namespace

std::unique_ptr<Regex> Regex::compile(std::string_view pattern, std::string_view flags) {
  const auto mode = parseRegexFlags(flags);
  const auto translated = mode ? translatePattern(pattern, *mode) : std::nullopt;
  if (!translated) return nullptr;
  const uint32_t options =
      PCRE2_UTF | (mode->ignoreCase ? PCRE2_CASELESS : 0) |
      (mode->literal ? PCRE2_LITERAL
                     : PCRE2_UCP | PCRE2_DOLLAR_ENDONLY | PCRE2_MATCH_UNSET_BACKREF);
  int problem = 0;
  PCRE2_SIZE offset = 0;
  Owned<pcre2_code> code(
      pcre2_compile(bytesOf(*translated), translated->size(), options, &problem, &offset, nullptr),
      pcre2_code_free);
  if (code) return std::make_unique<Pcre2Regex>(pattern, std::move(code), mode->literal);
  switch (problem) {
    case PCRE2_ERROR_HEAP_FAILED: throw std::bad_alloc();
    case PCRE2_ERROR_QUANTIFIER_TOO_BIG:
    case PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP:
    case PCRE2_ERROR_PATTERN_TOO_LARGE:
    case PCRE2_ERROR_PATTERN_TOO_COMPLICATED:
    case PCRE2_ERROR_TOO_MANY_CAPTURES: refuse(pattern, "is too large or nested too deeply");
    default: return nullptr;
  }
}

Regex* RegexCache::compile(std::string_view pattern, std::string_view flags) {
  // UTF-8 has no such byte, so different pairs have different keys.
  key_.assign(flags).append("\xFF").append(pattern);
  auto found = compiled_.find(key_);
  if (found == compiled_.end()) {
    if (compiled_.size() == kMaxCachedPatterns) compiled_.clear();
    found = compiled_.emplace(key_, Regex::compile(pattern, flags)).first;
  }
  return found->second.get();
}

}  // namespace trivium::rt
