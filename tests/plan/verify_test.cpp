// Each case spoils a sound plan in one way, and expects the verifier to name that.

#include "plan/verify.h"

#include <algorithm>

#include "ir/text/parse.h"
#include "plan/plan.h"
#include "tests/catch.h"

namespace trivium::plan {
namespace {

/// Groups, an index on them, a join that looks that up, a set and a limit.
choice::Decisions soundDecisions() {
  const std::string text = R"(select ?x ?n
  slice limit 5
    distinct
      project ?x ?n
        join
          scan <urn:ada> <urn:knows> ?x
          aggregate ?x (?n = count)
            join
              scan ?x <urn:wrote> ?book
              scan ?book <urn:cites> _
)";
  return makeDecisions(ir::parse({"query.tir", text}), ir::UnknownData(),
                       {.reduction = Reduce::Off});
}

template <class Op>
Chain::iterator firstIn(Chain& chain) {
  const auto found = std::ranges::find_if(
      chain, [](const Operator& op) { return std::holds_alternative<Op>(op); });
  REQUIRE(found != chain.end());
  return found;
}

template <class Kind>
void eraseSteps(Program& program) {
  std::erase_if(program.main, [](const Step& step) { return std::holds_alternative<Kind>(step); });
}

TEST_CASE("the verifier finds faults in decisions") {
  choice::Decisions decisions = soundDecisions();
  REQUIRE_FALSE(faultOf(decisions));
  auto& result = std::get<choice::Fill>(decisions.main.back());
  const auto replaceRows = [&](choice::Node node) {
    result.rows.node = std::make_shared<const choice::Node>(std::move(node));
  };
  std::string expected;
  SECTION("a missing statement") {
    decisions.main.erase(decisions.main.begin());
    expected = "a relation is read before it is filled";
  }
  SECTION("a missing column") {
    result.sinks.front().cells.pop_back();
    expected = "rows do not have the columns of their relation";
  }
  SECTION("a term from nowhere") {
    result.rows.given = {"x"};
    expected = "a given column is not known";
  }
  SECTION("a key from nowhere") {
    replaceRows(choice::Access{TripleSelection{.predicate = Term::iri("urn:p")},
                               {ir::Var("x"), ir::Var("n")},
                               choice::Access::Path::Sorted,
                               {0, 1},
                               1});
    expected = "a key is not known";
  }
  SECTION("a limit below a loop") {
    replaceRows(choice::Unnest{result.rows});
    expected = "a limit does not end its pipeline";
  }
  SECTION("an order that the rows lack") {
    replaceRows(choice::Distinct{result.rows, choice::Distinct::Method::SetPerRun, {"n"}});
    expected = "rows do not come in runs";
  }
  SECTION("a row that is not at hand") {
    replaceRows(choice::CurrentRow{{{"row"}}});
    expected = "a row is read where it is not at hand";
  }
  CHECK(faultOf(decisions).value_or("") == expected);
}

TEST_CASE("the verifier finds faults in pipelines") {
  Program program = makeProgram(soundDecisions(), ir::UnknownData(), {});
  REQUIRE_FALSE(faultOf(program));
  Chain& last = program.pipelines.back().chain;
  std::string expected;
  SECTION("a register from nowhere") {
    last.insert(last.begin() + 1, Test{ir::column("book")});
    expected = "a register is read before it is set";
  }
  SECTION("a second assignment") {
    last.insert(last.begin() + 1, Operator(last.front()));
    expected = "a register is set twice";
  }
  SECTION("a loop after the limit") {
    last.insert(firstIn<Limit>(last) + 1, Lookup{std::get<Lookup>(last.front()).source});
    expected = "a loop follows a limit";
  }
  SECTION("a set that keeps old rows") {
    last.erase(firstIn<Forget>(last));
    expected = "a set is never emptied";
  }
  SECTION("a count that keeps old rows") {
    eraseSteps<Reset>(program);
    expected = "a limit's count is never reset";
  }
  SECTION("an index that is never built") {
    eraseSteps<Finish>(program);
    expected = "a resource is read before it is finished";
  }
  SECTION("a short row") {
    std::get<Append>(last.back()).row.pop_back();
    expected = "a row does not fit where it goes";
  }
  SECTION("no sink") {
    last.pop_back();
    expected = "a pipeline's rows go nowhere";
  }
  SECTION("no step") {
    eraseSteps<Run>(program);
    expected = "a pipeline never runs";
  }
  CHECK(faultOf(program).value_or("") == expected);
}

}  // namespace
}  // namespace trivium::plan
