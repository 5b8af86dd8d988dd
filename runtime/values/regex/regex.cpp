#include "runtime/values/regex/regex.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <fmt/core.h>
#include <pcre2.h>

#include <algorithm>
#include <array>
#include <new>

#include "runtime/values/regex/literal_part.h"
#include "runtime/values/regex/xpath_pattern.h"
#include "support/byte_search.h"
#include "support/text.h"
#include "trivium/error.h"
#include "trivium/run_control.h"

namespace trivium::rt {
namespace {

constexpr size_t kMaxCachedPatterns = 256;
/// PCRE2 counts them anew at each place in the text where it tries a match.
constexpr uint32_t kMaxSteps = 50'000'000;
constexpr uint32_t kMaxBacktrackingKib = 256 * 1024;
/// Machine code pays only for a pattern that is used more often than this.
constexpr unsigned kMatchesBeforeJit = 16;
/// A match is first tried with no way to cancel it, but with so few steps that it ends soon: this
/// many over all places in the text, and at least the other number at each.
constexpr size_t kQuickSteps = 1 << 20, kQuickStepsAtOnePlace = 100;
/// One step of a repetition can cross the whole text, so beyond this length none is quick.
constexpr size_t kQuickBytes = 16 << 10;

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

/// Null, and `problem` set, if PCRE2 refuses the pattern.
Owned<pcre2_code> compileForPcre2(std::string_view pattern, uint32_t options, int& problem) {
  PCRE2_SIZE offset = 0;
  Owned<pcre2_code> code(
      pcre2_compile(bytesOf(pattern), pattern.size(), options, &problem, &offset, nullptr),
      pcre2_code_free);
  if (problem == PCRE2_ERROR_HEAP_FAILED) throw std::bad_alloc();
  return code;
}

int stopIfCancelled(pcre2_callout_block* /*place*/, void* control) {
  try {
    static_cast<const RunControl*>(control)->throwIfCancelled();
    return 0;
  } catch (...) {
    return PCRE2_ERROR_CALLOUT;
  }
}

class Pcre2Regex final : public Regex {
 public:
  Pcre2Regex(std::string_view pattern, LiteralPart part, std::string translated, uint32_t options,
             Owned<pcre2_code> code, const RunControl* control)
      : pattern_(pattern),
        part_(std::move(part)),
        translated_(std::move(translated)),
        options_(options),
        literal_((options & PCRE2_LITERAL) != 0),
        repeats_(!literal_ && pattern.find_first_of("*+{") != std::string_view::npos),
        control_(control),
        code_(std::move(code)),
        match_(pcre2_match_data_create_from_pattern(code_.get(), nullptr), pcre2_match_data_free),
        limits_(pcre2_match_context_create(nullptr), pcre2_match_context_free) {
    if (!match_ || !limits_) throw std::bad_alloc();
    bounds_ = pcre2_get_ovector_pointer(match_.get());
    pcre2_set_depth_limit(limits_.get(), kMaxSteps);
    pcre2_set_heap_limit(limits_.get(), kMaxBacktrackingKib);
    if (control)
      pcre2_set_callout(limits_.get(), stopIfCancelled, const_cast<RunControl*>(control));
    matchesEmpty_ = search("", 0);
  }

  /// Why `appendReplaced` gives nothing, if it does.
  std::string_view faultOf(std::string_view replacement) const {
    if (matchesEmpty_) return "the pattern matches the empty string";
    if (literal_ || isValidReplacement(replacement)) return {};
    return R"(in the replacement, `$` needs a digit after it, and `\` a `$` or `\`)";
  }

  bool matches(std::string_view text) override { return search(text, 0); }

  bool appendReplaced(std::string& out, std::string_view text,
                      std::string_view replacement) override {
    const bool isPlain =
        literal_ || !hasByte(replacement, [](ByteVector b) { return (b == '$') | (b == '\\'); });
    if (matchesEmpty_ || (!isPlain && !isValidReplacement(replacement))) return false;
    size_t copied = 0;
    // An empty match, such as that of a word boundary, would be found for ever.
    while (search(text, copied, PCRE2_NOTEMPTY)) {
      out += text.substr(copied, bounds_[0] - copied);
      if (isPlain) {
        out += replacement;
      } else {
        expand(out, text, replacement);
      }
      copied = bounds_[1];
    }
    out += text.substr(copied);
    return true;
  }

 private:
  int run(const pcre2_code* code, std::string_view text, size_t from, uint32_t options,
          size_t steps) {
    pcre2_set_match_limit(limits_.get(), static_cast<uint32_t>(steps));
    const bool skipsChecks =
        code == code_.get() && hasMachineCode_ && (options & PCRE2_NO_UTF_CHECK) != 0;
    return (skipsChecks ? pcre2_jit_match : pcre2_match)(code, bytesOf(text), text.size(), from,
                                                         options, match_.get(), limits_.get());
  }

  /// The same pattern as machine code that asks at every step whether to go on. If that is too
  /// large, it asks at every place in the text.
  const pcre2_code* watchedCode() {
    if (watched_) return watched_.get();
    int problem = 0;
    watched_ = compileForPcre2(translated_, options_ | PCRE2_AUTO_CALLOUT, problem);
    if (!watched_ && !literal_) watched_ = compileForPcre2("(?C)" + translated_, options_, problem);
    if (!watched_) return code_.get();
    pcre2_jit_compile(watched_.get(), PCRE2_JIT_COMPLETE);
    return watched_.get();
  }

  int runWatched(std::string_view text, size_t from, uint32_t options) {
    int status = run(watchedCode(), text, from, options, kMaxSteps);
    if (status != PCRE2_ERROR_JIT_STACKLIMIT) return status;
    // A repeated group takes room for each round. Only the pages that it uses cost memory.
    const Owned<pcre2_jit_stack> stack(
        pcre2_jit_stack_create(size_t{1} << 20, size_t{kMaxBacktrackingKib} * 1024, nullptr),
        pcre2_jit_stack_free);
    if (!stack) throw std::bad_alloc();
    pcre2_jit_stack_assign(limits_.get(), nullptr, stack.get());
    status = run(watchedCode(), text, from, options, kMaxSteps);
    pcre2_jit_stack_assign(limits_.get(), nullptr, nullptr);
    return status;
  }

  bool search(std::string_view text, size_t from, uint32_t options = 0) {
    const size_t start = part_.text.empty() ? from : findText(text, part_.text, from);
    if (start == std::string_view::npos) return false;
    if (part_.isWhole) {
      bounds_[0] = start;
      bounds_[1] = start + part_.text.size();
      return true;
    }
    if (++uses_ == kMatchesBeforeJit)
      hasMachineCode_ = pcre2_jit_compile(code_.get(), PCRE2_JIT_COMPLETE) == 0;
    // The text's encoding is checked once, not again for each later match in it.
    if (from > 0 || asciiPrefixOf(text) == text.size()) options |= PCRE2_NO_UTF_CHECK;
    int status = PCRE2_ERROR_MATCHLIMIT;
    if (!repeats_ || text.size() <= kQuickBytes) {
      status = run(code_.get(), text, from, options,
                   std::max(kQuickSteps / (text.size() + 1), kQuickStepsAtOnePlace));
    }
    if (status == PCRE2_ERROR_MATCHLIMIT || status == PCRE2_ERROR_JIT_STACKLIMIT)
      status = runWatched(text, from, options);
    if (control_) control_->throwIfCancelled();
    if (status >= 0 || status == PCRE2_ERROR_NOMATCH) return status >= 0;
    if (status <= PCRE2_ERROR_UTF8_ERR1 && status >= PCRE2_ERROR_UTF8_ERR21) {
      throw Error({.message = "a regular expression is applied to text that is not UTF-8"});
    }
    refuse(pattern_, fmt::format("needs more than {} steps or {} MiB for one match", kMaxSteps,
                                 kMaxBacktrackingKib / 1024));
  }

  /// Appends the replacement for the last match, with each `$N` filled in.
  void expand(std::string& out, std::string_view text, std::string_view replacement) const {
    const size_t groups = pcre2_get_ovector_count(match_.get());
    for (size_t at = 0; at < replacement.size(); ++at) {
      if (replacement[at] != '$') {
        out += replacement[replacement[at] == '\\' ? ++at : at];
        continue;
      }
      size_t group = replacement[++at] - '0';
      while (isDigit(replacement, at + 1) && 10 * group + (replacement[at + 1] - '0') < groups) {
        group = 10 * group + (replacement[++at] - '0');
      }
      if (group < groups && bounds_[2 * group] != PCRE2_UNSET) {
        out += text.substr(bounds_[2 * group], bounds_[2 * group + 1] - bounds_[2 * group]);
      }
    }
  }

  std::string pattern_;
  LiteralPart part_;
  std::string translated_;
  uint32_t options_;
  bool literal_, repeats_;
  bool matchesEmpty_ = false, hasMachineCode_ = false;
  uint64_t uses_ = 0;
  const RunControl* control_;
  Owned<pcre2_code> code_;
  Owned<pcre2_code> watched_{nullptr, pcre2_code_free};
  Owned<pcre2_match_data> match_;
  Owned<pcre2_match_context> limits_;
  /// Of the last match and its groups.
  PCRE2_SIZE* bounds_ = nullptr;
};

/// Null, and `fault` set, if the pattern or the flags are invalid.
std::unique_ptr<Pcre2Regex> makeRegex(std::string_view pattern, std::string_view flags,
                                      const RunControl* control, std::string& fault) {
  const auto mode = parseRegexFlags(flags);
  if (!mode) {
    fault = fmt::format("the flags `{}` may hold only `s`, `m`, `i`, `x` and `q`", flags);
    return nullptr;
  }
  Translation translation = translatePattern(pattern, *mode);
  fault = std::move(translation.fault);
  if (!fault.empty()) return nullptr;
  const uint32_t options =
      PCRE2_UTF | (mode->ignoreCase ? PCRE2_CASELESS : 0) |
      (mode->literal ? PCRE2_LITERAL
                     : PCRE2_UCP | PCRE2_DOTALL | PCRE2_DOLLAR_ENDONLY | PCRE2_MATCH_UNSET_BACKREF);
  int problem = 0;
  if (Owned<pcre2_code> code = compileForPcre2(translation.pattern, options, problem)) {
    return std::make_unique<Pcre2Regex>(pattern, literalPartOf(pattern, *mode),
                                        std::move(translation.pattern), options, std::move(code),
                                        control);
  }
  switch (problem) {
    case PCRE2_ERROR_QUANTIFIER_TOO_BIG:
    case PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP:
    case PCRE2_ERROR_PATTERN_TOO_LARGE:
    case PCRE2_ERROR_PATTERN_TOO_COMPLICATED:
    case PCRE2_ERROR_TOO_MANY_CAPTURES: refuse(pattern, "is too large or nested too deeply");
    default: break;
  }
  std::array<PCRE2_UCHAR, 256> message{};
  pcre2_get_error_message(problem, message.data(), message.size());
  fault = fmt::format("the pattern is invalid: {}", reinterpret_cast<const char*>(message.data()));
  return nullptr;
}

/// Whether it has what PCRE2 takes and ECMAScript refuses: a `{` that starts no count, or a group
/// of another kind than `(`, `(?:`, `(?=` and `(?!`.
bool goesBeyondEcmaScript(std::string_view pattern) {
  bool isInClass = false;
  for (size_t at = 0; at < pattern.size(); at += pattern[at] == '\\' ? 2 : 1) {
    const std::string_view rest = pattern.substr(at);
    isInClass = rest.front() == '[' || (isInClass && rest.front() != ']');
    if (isInClass) continue;
    if (rest.starts_with("(*") || (rest.starts_with("(?") && rest.find_first_of(":=!") != 2))
      return true;
    if (rest.front() != '{') continue;
    const std::string_view count = rest.substr(1, rest.find('}') - 1);
    if (count.size() + 1 == rest.size() || !isDigit(count, 0) ||
        count.find_first_not_of("0123456789,") != std::string_view::npos ||
        std::ranges::count(count, ',') > 1)
      return true;
  }
  return false;
}

std::unique_ptr<Regex> makeFullRegex(std::string_view pattern, const RunControl* control) {
  constexpr uint32_t kOptions = PCRE2_ANCHORED | PCRE2_ALT_BSUX | PCRE2_ALLOW_EMPTY_CLASS |
                                PCRE2_DOLLAR_ENDONLY | PCRE2_MATCH_UNSET_BACKREF | PCRE2_NEVER_UTF;
  int problem = 0;
  // In the group below, `a)(b` would pass.
  if (!compileForPcre2(pattern, kOptions, problem) || goesBeyondEcmaScript(pattern)) return nullptr;
  std::string whole = fmt::format("(?:{})$", pattern);
  Owned<pcre2_code> code = compileForPcre2(whole, kOptions, problem);
  if (!code) return nullptr;
  return std::make_unique<Pcre2Regex>(pattern, LiteralPart(), std::move(whole), kOptions,
                                      std::move(code), control);
}

}  // namespace

std::unique_ptr<Regex> Regex::compile(std::string_view pattern, std::string_view flags,
                                      const RunControl* control) {
  std::string ignored;
  return makeRegex(pattern, flags, control, ignored);
}

std::string faultOfPattern(std::string_view pattern, std::string_view flags,
                           std::optional<std::string_view> replacement) {
  std::string fault;
  try {
    const std::unique_ptr<Pcre2Regex> regex = makeRegex(pattern, flags, nullptr, fault);
    if (regex && replacement) fault = regex->faultOf(*replacement);
  } catch (const Error&) {
    return {};  // A limit ends the run that meets it, with a message of its own.
  }
  return fault;
}

Regex* RegexCache::compile(const Text& pattern, const Text* flags) {
  const TermId flagsId = flags ? flags->term : kBeyondTerms;
  const auto byText = [&] { return compile(pattern.content(), flags ? flags->content() : ""); };
  if (pattern.term == TermId::Unbound || flagsId == TermId::Unbound) return byText();
  Known& known = byId_[raw(pattern.term) % byId_.size()];
  if (known.pattern != pattern.term || known.flags != flagsId)
    known = {pattern.term, flagsId, byText()};
  return known.regex;
}

template <class Make>
Regex* RegexCache::cached(const Make& make) {
  auto found = compiled_.find(key_);
  if (found == compiled_.end()) {
    if (compiled_.size() == kMaxCachedPatterns) {
      compiled_.clear();
      byId_ = {};
    }
    found = compiled_.emplace(key_, make()).first;
  }
  return found->second.get();
}

Regex* RegexCache::compile(std::string_view pattern, std::string_view flags) {
  // UTF-8 has no such byte, so different pairs have different keys.
  key_.assign(flags).append("\xFF").append(pattern);
  return cached([&] { return Regex::compile(pattern, flags, control_); });
}

Regex* RegexCache::compileFull(std::string_view pattern) {
  // Nor has it this one.
  key_.assign("\xFE").append(pattern);
  return cached([&] { return makeFullRegex(pattern, control_); });
}

}  // namespace trivium::rt
