// Each golden file of passes/ shows what the pass that it is named after makes of some queries.

#include "tests/golden.h"

#include <algorithm>
#include <filesystem>

#include "ir/passes/optimize.h"
#include "ir/rename.h"
#include "ir/text/parse.h"
#include "ir/text/print.h"
#include "ir/traverse.h"
#include "ir/verify.h"

namespace trivium::ir {
namespace {

/// Data that may hold any term but `<absent>`.
class AlmostAnyData final : public Statistics {
 public:
  ScanStatistics estimate(const Scan& scan) const override { return UnknownData().estimate(scan); }
  bool isCertainlyEmpty(const Scan& scan) const override {
    return std::ranges::count(operandsOf(scan), Operand(Term::iri("absent"))) > 0;
  }
};

std::string outcomeOf(const std::string& pass, const Source& source) {
  const Query before = parse(source);
  const Query after = runPass(pass, before, AlmostAnyData());
  CHECK(faultOf(after).value_or("").empty());
  return print(after) == print(before) ? "unchanged\n" : print(withCanonicalNames(after, true));
}

TEST_CASE("each pass does what its golden file shows") {
  const std::string pass = GENERATE(from_range(passNames()));
  const std::filesystem::path file =
      std::filesystem::path(TRIVIUM_SOURCE_DIR) / "tests/ir/passes" / (pass + ".golden");
  const std::string actual = test::checkGolden(
      file, [&](const std::string& query) { return outcomeOf(pass, {file.string(), query}); });
  CHECK_THAT(actual, Catch::Contains("----\nunchanged\n") && Catch::Contains("----\nselect"));
}

}  // namespace
}  // namespace trivium::ir
