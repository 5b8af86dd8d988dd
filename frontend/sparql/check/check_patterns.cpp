#include <fmt/core.h>

#include "frontend/sparql/check/check.h"
#include "support/vocabulary.h"

namespace trivium::frontend::sparql {
namespace {

const Term* knownLiteralOf(const Expression& expression) {
  const Term* term = std::get_if<Term>(&expression.form);
  if (const auto* variable = std::get_if<Variable>(&expression.form); variable && variable->value)
    term = &*variable->value;
  return term && term->text().starts_with('"') ? term : nullptr;
}

}  // namespace

void checkPattern(const Call& call, const Options& options, Reporter& reporter) {
  const bool replaces = call.function == Function::Replace;
  if (!options.faultOfPattern || (!replaces && call.function != Function::Regex)) return;
  const auto warn = [&](size_t argument, const std::string& fault) {
    reporter.warn(
        call.arguments[argument].span,
        fmt::format("this {} never has a value, as {}", replaces ? "REPLACE" : "REGEX", fault));
  };
  std::array<std::optional<std::string>, 4> known;
  for (size_t at = 1; at < call.arguments.size(); ++at) {
    const Term* literal = knownLiteralOf(call.arguments[at]);
    if (!literal) continue;
    if (literal->view().datatype() != xsd::kString)
      return warn(at, "this argument is no plain string");
    known[at] = literal->view().content();
  }

  const size_t flagsAt = replaces ? 3 : 2;
  if (flagsAt >= call.arguments.size()) known[flagsAt] = "";
  // Without the flags nothing can be said, since `q` makes every pattern valid.
  if (!known[flagsAt]) return;
  const auto check = [&](size_t argument, std::string_view pattern,
                         std::optional<std::string_view> replacement) {
    const std::string fault = options.faultOfPattern(pattern, *known[flagsAt], replacement);
    if (!fault.empty()) warn(argument, fault);
    return fault.empty();
  };
  constexpr std::string_view kValid = "a";
  if (!check(flagsAt, kValid, std::nullopt)) return;
  if (known[1] && !check(1, *known[1], replaces ? std::optional(kValid) : std::nullopt)) return;
  if (replaces && known[2]) check(2, kValid, *known[2]);
}

}  // namespace trivium::frontend::sparql
