#include "tests/frontend/helpers.h"

#include "ir/rename.h"
#include "ir/text/print.h"

namespace trivium::frontend::testing {
namespace {

std::optional<Error> failureOf(Language language, const std::string& text, const Options& options) {
  try {
    lower(language, {"q", text}, options);
  } catch (const Error& error) {
    return error;
  }
  return std::nullopt;
}

}  // namespace

Options withPrefix() { return {.prefixes = {{"", "e:"}}}; }

ir::Query Reader::lower(const std::string& text, const Options& options) const {
  return frontend::lower(language, {"q", text}, options).query;
}

std::string Reader::print(const std::string& text, const Options& options) const {
  return ir::print(ir::withCanonicalNames(lower(text, options), /*keepStems=*/false).plan);
}

std::string Reader::error(const std::string& text, const Options& options) const {
  const auto failure = failureOf(language, text, options);
  return failure ? render(failure->diagnostic()) : "";
}

std::string Reader::message(const std::string& text, const Options& options) const {
  const auto failure = failureOf(language, text, options);
  return failure ? failure->diagnostic().message : "";
}

std::string Reader::warnings(const std::string& text, const Options& options) const {
  std::string rendered;
  for (const Diagnostic& each : frontend::lower(language, {"q", text}, options).warnings) {
    rendered += render(each);
  }
  return rendered;
}

bool Reader::exceedsLimit(const std::string& text) const {
  const auto failure = failureOf(language, text, withPrefix());
  return failure && failure->failure() == Failure::Limit;
}

std::vector<std::string> headerOf(const ir::Query& query) {
  std::vector<std::string> header;
  header.reserve(query.outputs.size());
  for (const ir::Output& output : query.outputs) header.push_back(output.header);
  return header;
}

std::string repeated(const std::string& text, size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

}  // namespace trivium::frontend::testing
