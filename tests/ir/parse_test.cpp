#include "ir/text/parse.h"

#include "ir/text/print.h"
#include "tests/catch.h"
#include "trivium/error.h"

namespace trivium::ir {
namespace {

/// The first line of the message.
std::string errorIn(const std::string& text) {
  try {
    parse({"q.tir", text});
  } catch (const Error& error) {
    const std::string message = render(error.diagnostic());
    return message.substr(0, message.find('\n'));
  }
  return "";
}

TEST_CASE("terms of every kind read back") {
  const std::string text =
      "select ?x as ?y\n"
      "  values ?x\n"
      "    row \"a \\\"(b)\\\" \\\\\"@en\n"
      "    row \"01\"^^<http://www.w3.org/2001/XMLSchema#integer>\n"
      "    row <http://e/(a)>\n"
      "    row _:b\n"
      "    row _\n";
  CHECK(print(parse({"q.tir", "# A comment.\n" + text})) == text);
}

TEST_CASE("a mistake in the text is named where it stands") {
  CHECK(errorIn("") ==
        "q.tir:1:1: error: expected `select`, `ask` or `construct`, but the text ends");
  CHECK(errorIn("ask\n  scann ?a ?b ?c") == "q.tir:2:3: error: there is no operator `scann`");
  CHECK(errorIn("ask\n  scan ?a ?b") ==
        "q.tir:2:13: error: expected a column, a term or `_`, but the line ends");
  CHECK(errorIn("ask\n  scan ?a ?b \"c") ==
        "q.tir:2:14: error: expected a term as N-Triples writes it, but found `\"c`");
  CHECK(errorIn("ask\n  distinct") ==
        "q.tir:2:3: error: expected one input indented below this line");
  CHECK(errorIn("ask\n  read r ?a") ==
        "q.tir:2:8: error: no relation of this name is defined here");
  CHECK(errorIn("ask\n  filter (not)\n    graphs ?g") ==
        "q.tir:2:14: error: `not` cannot take 0 arguments");
}

TEST_CASE("the verifier's findings have the position of their operator") {
  CHECK(errorIn("ask\n  project ?b\n    graphs ?g") ==
        "q.tir:2:3: error: the input has no column `?b`");
  CHECK(errorIn("ask\n  extend ?g = 1\n    graphs ?g") ==
        "q.tir:2:3: error: a column is defined twice");
  CHECK(errorIn("ask\n  extend ?n = (path-length ?g)\n    graphs ?g") ==
        "q.tir:2:3: error: argument 1 of `path-length` must be a path");
  CHECK(errorIn("ask\n  fixpoint\n    member m ?a\n      seed\n        read m ?a\n"
                "      step\n        read m ?a\n    read m _") ==
        "q.tir:2:3: error: the seed of `m` reads a member");
  CHECK_THAT(
      errorIn("ask\n  apply semi with row ?g\n    graphs ?g\n    slice limit 1\n      read row ?g"),
      Catch::EndsWith("an aggregate, an order or a slice depends on the current row"));
}

}  // namespace
}  // namespace trivium::ir
