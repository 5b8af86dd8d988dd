// Each file of passes/ holds cases for the pass that it is named after: a query, `----`, and what
// the pass makes of it, with `====` between cases. TRIVIUM_UPDATE_GOLDEN=1 rewrites the outcomes.

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "ir/passes/optimize.h"
#include "ir/rename.h"
#include "ir/text/parse.h"
#include "ir/text/print.h"
#include "ir/traverse.h"
#include "ir/verify.h"
#include "tests/catch.h"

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
  INFO(file);
  std::ostringstream content;
  content << std::ifstream(file).rdbuf();
  const std::string expected = content.str();

  std::string actual;
  for (size_t start = 0; start < expected.size();) {
    const size_t end = std::min(expected.find("====\n", start), expected.size());
    const std::string query =
        expected.substr(start, std::min(end, expected.find("----\n", start)) - start);
    actual +=
        (start == 0 ? "" : "====\n") + query + "----\n" + outcomeOf(pass, {file.string(), query});
    start = end + 5;
  }
  if (std::getenv("TRIVIUM_UPDATE_GOLDEN")) std::ofstream(file) << actual;
  CHECK(actual == expected);
  CHECK_THAT(actual, Catch::Contains("----\nunchanged\n") && Catch::Contains("----\nselect"));
}

}  // namespace
}  // namespace trivium::ir
