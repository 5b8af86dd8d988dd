// Any text, in any language or the IR, gives an Error or else a sound plan or a checked program.

#include <stdexcept>

#include "codegen/sql/program.h"
#include "frontend/datalog/check.h"
#include "frontend/datalog/lower/lower.h"
#include "frontend/datalog/print.h"
#include "frontend/frontend.h"
#include "frontend/rules/written.h"
#include "ir/passes/optimize.h"
#include "ir/rename.h"
#include "ir/text/parse.h"
#include "ir/text/print.h"
#include "ir/verify.h"
#include "plan/plan.h"

namespace trivium {
namespace {

/// Larger ones only slow the search down.
constexpr size_t kLargestPlan = 200;

void requireSound(const ir::Query& query) {
  if (const auto fault = ir::faultOf(query)) throw std::logic_error(*fault);
}

void compile(const Source& source) {
  const frontend::Options options{.baseIri = "http://e/", .prefixes = {{"", "http://e/"}}};
  const bool isIr = source.text.starts_with("select") || source.text.starts_with("construct");
  const Language language = isIr ? Language::Ir : frontend::detectLanguage(source.text);
  const ir::Query lowered = frontend::lower(language, source, options).query;
  requireSound(lowered);
  if (lowered.plan.size() > kLargestPlan) return;
  const ir::UnknownData data;
  const ir::Query query = ir::withCanonicalNames(ir::optimize(lowered, data, {}), true);
  requireSound(query);
  plan::makeProgram(query, data, {});
  sql::translate(query, data, {}, std::nullopt);
}

void checkDatalog(const Source& source) {
  const auto readNothing = [](const std::string&) { return std::optional<std::string>(); };
  const auto checked = frontend::datalog::check({source}, {.read = readNothing});
  print(checked);
  if (const auto fault = faultOf(lower(checked).program)) throw std::logic_error(*fault);
}

/// The last line is the fact, and all before it the program.
void askDatalog(const Source& source) {
  const size_t last = source.text.rfind('\n') + 1;
  const auto readNothing = [](const std::string&) { return std::optional<std::string>(); };
  frontend::datalog::check(
      {{"fuzz", source.text.substr(0, last)}, {"fact", source.text.substr(last)}},
      {.read = readNothing, .endsInFactToProve = true});
}

void askRules(const Source& source) {
  frontend::rules::readWritten({.prefixes = {{"", "http://e/"}}, .rules = {{source}}});
}

void askTriple(const Source& source) {
  frontend::parseTriple(source, {.prefixes = {{"", "http://e/"}}});
}

}  // namespace
}  // namespace trivium

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
  for (const auto read : {trivium::compile, trivium::checkDatalog, trivium::askDatalog,
                          trivium::askRules, trivium::askTriple}) {
    try {
      read({"fuzz", {bytes, size}});
    } catch (const trivium::Error& error) {
      render(error.diagnostic());
    }
  }
  return 0;
}
