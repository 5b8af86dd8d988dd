#include "ir/program/program.h"

#include "ir/text/parse.h"
#include "ir/text/print.h"
#include "tests/catch.h"

namespace trivium::ir {
namespace {

/// Defines `reach` by a step that is `step`, which must be indented by ten.
std::string recursionWith(const std::string& step) {
  return "input edge 2\n"
         "stratum reach 2\n"
         "  select ?a ?b\n"
         "    fixpoint\n"
         "      member found ?a ?b\n"
         "        seed\n"
         "          read edge ?a ?b\n"
         "        step\n" +
         step + "      read found ?a ?b\n";
}

std::string mirrored() { return recursionWith("          read found ?b ?a\n"); }

std::string readerOf(const std::string& operand) {
  return "stratum near 1\n  select ?b\n    read reach " + operand + " ?b\noutput near\n";
}

std::string faultOfText(const std::string& text) {
  try {
    parseProgram({"p.tir", text});
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

TEST_CASE("the text of a program reads back") {
  const std::string text = mirrored() + readerOf("<a>");
  CHECK(print(parseProgram({"p.tir", text})) == text);
}

TEST_CASE("a program defines each relation once, before it is used") {
  CHECK(faultOfText(readerOf("<a>")) == "no relation of this name is defined here");
  CHECK(faultOfText("input edge 2\ninput edge 1\n") == "`edge` is defined twice");
  CHECK(faultOfText("output edge\n") == "the output `edge` is not defined");
  CHECK(faultOfText("input e 1\nstratum r 1 s 1\n  select ?a\n    read e ?a\n") ==
        "in the stratum of `r`: it must select 2 columns");
}

TEST_CASE("a program must be stratified") {
  CHECK(faultOfText(recursionWith("          apply anti with row\n"
                                  "            read edge ?a ?b\n"
                                  "            read found _ _\n")) ==
        "in the stratum of `reach`: a recursion leads through a negation");
  const auto greatestOf = [](const std::string& found) {
    return recursionWith(
        "          aggregate ?a (?b = max ?c)\n"
        "            join\n"
        "              read edge ?a ?c\n"
        "              distinct\n"
        "                read found " +
        found + "\n");
  };
  CHECK(faultOfText(greatestOf("?a ?c")) ==
        "in the stratum of `reach`: a recursion leads through an aggregate");
  CHECK(faultOfText(greatestOf("_ ?a")).empty());
}

TEST_CASE("a recursion moves into its reader only if that names a constant and no one else asks") {
  const auto strataOf = [](const std::string& rest) {
    const Program fused = withRecursionsFused(parseProgram({"p.tir", mirrored() + rest}));
    CHECK(!faultOf(fused));
    return fused.strata.size();
  };
  CHECK(strataOf(readerOf("<a>")) == 1);
  CHECK(strataOf(readerOf("_")) == 2);
  CHECK(strataOf(readerOf("<a>") + "output reach\n") == 2);
}

}  // namespace
}  // namespace trivium::ir
