// The golden files of datalog/ show programs with what the checks make of them. In a case, a line
// `//// FLAG` sets an option, and a line `//// file NAME` starts a file that can be included.

#include <fmt/core.h>

#include <map>

#include "frontend/datalog/check.h"
#include "frontend/datalog/print.h"
#include "frontend/datalog/strata.h"
#include "tests/frontend/helpers.h"
#include "tests/golden.h"

namespace trivium::frontend::datalog {
namespace {

using Catch::Contains;
using testing::repeated;

Program checkCase(const std::string& text) {
  std::map<std::string, std::string> files;
  std::string* current = &files["p.dl"];
  Options options;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("//// file ")) {
      current = &files[line.substr(10)];
      continue;
    }
    *current += line + '\n';
    if (line.starts_with("//// -I ")) options.includeFolders.push_back(line.substr(8));
    if (line.starts_with("//// -M ")) options.macros.push_back(line.substr(8));
    options.isLegacy |= line == "//// --legacy";
    options.preprocesses &= line != "//// --no-preprocessor";
  }
  options.read = [&](const std::string& path) {
    return files.contains(path) ? std::optional(files[path]) : std::nullopt;
  };
  return check({{"p.dl", files["p.dl"]}}, options);
}

std::string outcomeOf(const std::string& text) {
  try {
    const Program program = checkCase(text);
    std::string warnings;
    for (const Diagnostic& warning : program.warnings) warnings += render(warning);
    return warnings + print(program);
  } catch (const Error& error) {
    return (error.failure() == Failure::Limit ? "limit: " : "") + render(error.diagnostic());
  }
}

const std::string kDeclarations =
    ".decl n(x: number) .decl u(x: unsigned) .decl f(x: float) .decl s(x: symbol) "
    ".decl e(x: number, y: number) .type R = [a: number, b: R] .decl r(x: R) "
    ".type T = A {} | B {x: number} .decl t(x: T)\n";

/// `pattern` for each number below `count`, which is `{0}`, and `{1}` the next.
std::string series(std::string_view pattern, size_t count) {
  std::string text;
  for (size_t i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i, i + 1);
  return text;
}

}  // namespace

TEST_CASE("Datalog: programs are checked as the golden files show") {
  const std::string name = GENERATE("aggregates", "components", "files", "inline", "preprocessor",
                                    "rules", "strata", "syntax", "types");
  test::checkGolden(
      std::filesystem::path(TRIVIUM_SOURCE_DIR) / "tests/frontend/datalog" / (name + ".golden"),
      outcomeOf);
}

TEST_CASE("Datalog: constants and operators") {
  const auto [fact, expected] = GENERATE(table<std::string, std::string>({
      {"n(010)", "fact n(10)"},
      {"n(0x1F)", "fact n(31)"},
      {"n(-0b101)", "fact n(-5)"},
      {"n(-2147483648)", "fact n(-2147483648)"},
      {"n(1.2.3.4)", "fact n(16909060)"},
      {"n(255.255.255.255)", "fact n(-1)"},
      {"u(255.255.255.255)", "fact u(4294967295u)"},
      {"u(0xFFFFFFFF)", "fact u(4294967295u)"},
      {"u(0b11u)", "fact u(3u)"},
      {"f(3)", "fact f(3.0)"},
      {"f(-0)", "fact f(-0.0)"},
      {"f(0x10)", "fact f(16.0)"},
      {"f(100000000000000000000)", "fact f(1e+20)"},
      {R"(s("a\t\"é\" // \\"))", R"(fact s("a\t\"é\" // \\"))"},
      {"r([1, [2, nil]])", "fact r([1, [2, nil]])"},
      {"t($B(1))", "fact t($B(1))"},
      {"n(as(1, number))", "fact n(1)"},
      {"n(1 - 2 - 3 * 4 % 5)", "n(((1 - 2) - ((3 * 4) % 5)))."},
      {"n(-2 ^ 2)", "n(-((2 ^ 2)))."},
      {"n(2 ^ 3 ^ 2)", "n((2 ^ (3 ^ 2)))."},
      {"n(2 ^ -1 * 3)", "n(((2 ^ -1) * 3))."},
      {"n(1 lor 2 lxor 3 land 4 bor 5)", "n((1 lor (2 lxor (3 land (4 bor 5)))))."},
      {"n(1 bor 2 bxor 3 band 4 bshl 5 + 6)", "n((1 bor (2 bxor (3 band (4 bshl (5 + 6))))))."},
      {"n(bnot 1 bshru lnot 2)", "n((bnot(1) bshru lnot(2)))."},
      {"u(0 - 1)", "u((0u - 1u))."},
      {"f(1 / max(2, 3, 4))", "f((1.0 / max(2.0, 3.0, 4.0)))."},
      {"f(to_float(1))", "f(to_float(1))."},
      {R"(s("a" + min("b", "c")))", R"(s(cat("a", min("b", "c"))).)"},
      {R"(s(substr("abc", 1, strlen("b"))))", R"(s(substr("abc", 1, strlen("b"))).)"},
      {"n(ord($A()))", "n(ord($A()))."},
      {"n(as(1.5 + 1, number))", "n(as((1.5 + 1.0), number))."},
  }));
  CHECK_THAT(outcomeOf(kDeclarations + fact + "."), Contains(expected));
}

TEST_CASE("Datalog: mistakes are named") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>({
      {"n(2147483648).", "`2147483648` does not fit a `number`"},
      {"n(0xFFFFFFFF).", "does not fit a `number`"},
      {"n(99999999999999999999999).", "does not fit a `number`"},
      {"u(-1).", "`-1` does not fit an `unsigned`"},
      {"u(4294967296).", "does not fit an `unsigned`"},
      {"f(1" + repeated("0", 40) + ").", "does not fit a `float`"},
      {"n(1.2.3.256).", "is not an IP address"},
      {"f(1e3).", "but found `e3`"},
      {"f(.5).", "but found `.`"},
      {"n(1u).", "`1u` is of type `unsigned`, but the column `x` of `n` needs `number`"},
      {"s(1).", "`1` is numeric, but"},
      {"n(nil).", "`nil` is a record, but"},
      {"f(1.0 % 2).", "`%` needs `number` or `unsigned`"},
      {"u(-x) :- u(x).", "`-` needs `number` or `float`"},
      {"n(1) :- r(x), r(y), x < y.", "`x` is of type `R`, but `<` needs"},
      {"n(1) :- n(x), match(x, \"a\").", "`match` needs `symbol`"},
      {"n(as(\"a\", number)).", "but is cast to `number`"},
      {"n(strlen()).", "`strlen` takes 1 argument, but is given 0"},
      {"n(range(1)).", "`range` takes 2 or 3 arguments, but is given 1"},
      {"s(range(\"a\", \"b\")).", "`range` needs"},
      {"n(autoinc()).", "`autoinc()` cannot stand in a fact"},
      {"r([1]).", "`R` has 2 fields, but is given 1"},
      {"r([]).", "`R` has 2 fields, but is given 0"},
      {"t($B()).", "`$B` has 1 field, but is given 0"},
      {"t($C()).", "the branch `C` is not declared"},
      {"t($A).", "expected `.` or `(`"},
      {"n(1) :- [1, 2] = [1].", "`[1]` has 1 field, but `[1, 2]` has 2"},
      {"n(_) :- n(1).", "`_` cannot stand in a head"},
      {"n(x) :- n(x), x < _.", "this `_` has no value"},
      {"n(1) :- !r([1, _]).", "this `_` has no value"},
      {"n(x) :- e(x + 1, 1).", "`x` is not grounded"},
      {"n(x) :- e(y, 1), y = x + 1.", "`x` is not grounded"},
      {"n(x) :- x = y, y = x + 0.", "`x` is not grounded"},
      {"n(x) :- e(x, _); u(_).", "`x` is not grounded"},
      {"n(x) :- x = count : e(y, _), y = count : e(x, _).", "a variable that depends on it"},
      {"n(sum x : s(x)).", "`sum` needs `number`, `unsigned` or `float`"},
      {"f(mean x : n(x)).", "`mean` needs `float`"},
      {"n(count : { u(_); f(_) }).", "cannot have alternatives"},
      {"n(count : { !(u(_), f(_)) }).", "cannot have alternatives"},
      {"n(x) <= u(x) :- true.", "a row of `n` can only be subsumed by another"},
      {".decl z() z() <= z() :- true.", "as it has no columns"},
      {".decl q(a: T, b: T) eqrel q(a, b) <= q(b, a) :- true.", "as it is an `eqrel`"},
      {".decl q(a: T) eqrel", "the equivalence `q` has 1 column"},
      {".decl q(a: T, b: R) eqrel", "relates `T` to `R`"},
      {".decl q(a: T, a: T)", "there are two columns `a`"},
      {".decl q(a: T) brie btree", "cannot be both `brie` and `btree`"},
      {".decl q(a: T) output output", "the qualifier `output` is given twice"},
      {".decl q(a: T) choice-domain b", "`q` has no column `b`"},
      {".decl T()", "the relation `T` has the name of a type"},
      {".comp n {}", "the component `n` has the name of a relation"},
      {".comp C {} .init C = C", "the instance `C` has the name of a component"},
      {".comp C : D {} .comp D : C {}", "the component `C` inherits from itself"},
      {".comp C<X> {} .init c = C", "takes 1 parameter, but is given 0"},
      {".comp C { .decl q() .override q }", "which it declares itself"},
      {".comp C { .init c = C } .init c = C", "hold each other more than 100 deep"},
      {".type float <: number", "the type `float` is built in"},
      {".type X = Y .type Y = X | number", "the type `X` is defined by itself"},
      {".type X = number | symbol", "the union `X` mixes `number` and `symbol`"},
      {".type X = R | number", "cannot be part of a union"},
      {".type X <: T", "`T` is an ADT, and so cannot have subtypes"},
      {".type X .type Y .type Z = X | Y .type W <: Z", "`Z` is a union"},
      {".type X = A {}", "the branch `A` is declared twice"},
      {".type X = [a: T, a: T]", "there are two fields `a`"},
      {".printsize n, n", "`.printsize` is given twice for `n`"},
      {".limitsize n(n=many)", "`.limitsize` needs a number of rows"},
      {".input n(IO=stdout)", "`.input` cannot have `IO=stdout`"},
      {".output n(IO=rdf)", "`.output` cannot have `IO=rdf`"},
      {".input n(delimiter=\"\")", "the delimiter is empty"},
      {R"(.input n(rfc4180=true, delimiter="\""))", "the delimiter cannot hold a quote"},
      {".input n(columns=\"a\")", "`a` is not a list of columns"},
      {".input n(columns=\"0:1\")", "`n` has only 1 column"},
      {".input n(IO=sqlite)", "`IO=sqlite` is not supported"},
      {"n(@f(1)).", "user-defined functors such as `@f` are not supported"},
      {"n(@@f x : 0, n(x)).", "user-defined aggregates such as `@@f` are not supported"},
      {".lattice T<> {}", "`.lattice` is not supported"},
      {".decl d = debug_delta(n)", "`debug_delta` is not supported"},
      {"u(recursive_iteration_cnt()) :- u(_).", "`recursive_iteration_cnt` is not supported"},
      {"@[open n(1).", "this annotation is not closed"},
      {"n(1). /* open", "this comment is not closed"},
      {"s(\"open).", "this string is not closed"},
      {"s(“a”).", "is a typographic quote"},
      {"#if 1", "this condition has no `#endif`"},
      {"#endif", "`#endif` has no `#if`"},
      {"#if 0\n#else\n#else\n#endif", "`#else` cannot follow `#else`"},
      {"#if 1 +\n#endif", "expected an integer, but the condition ends"},
      {"#if 1 / 0\n#endif", "the condition divides by zero"},
      {"#if defined(\n#endif", "`defined` needs the name of a macro"},
      {"#define", "`#define` needs the name of a macro"},
      {"#define F(a, a)", "expected a new name in the parameters of `F`"},
      {"#define F(a) #b", "`#` must be followed by a parameter"},
      {"#define F(a) a ##", "`##` needs something to join"},
      {"#define F(a) a\nF(1, 2)", "the macro `F` takes 1 argument, but is given 2"},
      {"#define F(a) a\nF(1", "the arguments of the macro `F` do not end"},
      {"#include x", "needs the name of a file in quotes"},
      {"#error too old", "error: #error too old"},
  }));
  CHECK_THAT(outcomeOf(kDeclarations + text), Contains(expected));
}

TEST_CASE("Datalog: conditions of the preprocessor compute as in C") {
  const std::string condition =
      GENERATE("1 + 2 * 3 == 7", "(1 << 4 | 3) == 0x13", "010 == 8", "-7 / 2 == -3 && -7 % 2 == -1",
               "1 || 1 / 0", "!(0 && 1 / 0)", "0 ? 1 / 0 : 2", "~0 < 0", "!UNKNOWN", "10UL >= 10",
               "defined RAM_DOMAIN_SIZE && !defined(linux) && !defined(unix)");
  CHECK(outcomeOf(fmt::format("#if {}\n.decl yes()\n#endif", condition)) == "relation yes()\n");
  CHECK(outcomeOf(fmt::format("#if !({})\n.decl no()\n#endif", condition)).empty());
}

TEST_CASE("Datalog: what would exhaust the stack or the memory meets a limit") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>({
      {"n(" + repeated("(", 300) + "1" + repeated(")", 300) + ").", "the nesting of brackets"},
      {"n(" + repeated("1 ^ ", 3000) + "1).", "chains more operations"},
      {"n(" + repeated("- ", 3000) + "1).", "chains more operations"},
      {"n(1) :- " + repeated("n(1), ", 3000) + "true.", "chains more operations"},
      {"n(" + repeated("sum ", 300) + "1" + repeated(" : u(_)", 300) + ").",
       "nesting of aggregates"},
      {"n(x) :- n(x)" + repeated(", (x < 1; x > 2)", 30) + ".", "the rule unfolds"},
      {"#include \"p.dl\"", "includes nest deeper"},
      {repeated("#include \"e\"\n", 10'001) + "//// file e", "more includes"},
      {"#define M0 " + repeated("x", 1000) + series("\n#define M{1} M{0} M{0}", 30) + "\nM30",
       "macros expand to more"},
      {"#define F(x) x\n" + repeated("F(", 300) + repeated(")", 300), "the nesting of macros"},
      {"#if " + repeated("!", 300) + "1\n#endif", "the condition nests"},
      {series(".type T{0} <: T{1}\n", 2000), "types build on each other"},
      {".comp C0 {" + repeated("n(1).", 1000) + "}" +
           series(".comp C{1} {{ .init a = C{0} .init b = C{0} }}", 30) + ".init c = C30",
       "the instances hold more"},
      {".decl i0(x: number) inline i0(x) :- x < 1; x > 2.\n" +
           series(".decl i{1}(x: number) inline i{1}(x) :- i{0}(x), i{0}(x + 1).\n", 9),
       "inlining `i3` makes more"},
  }));
  const std::string outcome = outcomeOf(kDeclarations + text);
  CHECK_THAT(outcome, Catch::StartsWith("limit: ") && Contains(expected));
}

TEST_CASE("Datalog: long programs are within the limits") {
  CHECK(checkCase(kDeclarations + series("n({0}). ", 5000)).relations[0].facts.size() == 5000);
  CHECK(checkCase(kDeclarations + repeated("n(max(1, 2)). ", 300)).rules.size() == 300);
  const std::string chain = series(".decl r{1}() r{1}() :- r{0}().\n", 5000);
  CHECK(checkCase(".decl r0() .output r5000\n" + chain).strata.size() == 5001);
}

TEST_CASE("Datalog: an inline relation that would multiply a rule too far is stored") {
  const Program program = checkCase(kDeclarations +
                                    ".decl i(x: number) inline i(x) :- n(x); e(x, _); e(_, x).\n"
                                    "u(1) :- " +
                                    series("i(x{0}), ", 20) + "true.");
  CHECK(program.relations.back().name == "i");
  CHECK(program.rules.size() < 100);
}

TEST_CASE("Datalog: pieces make one program, and any relation can be asked for") {
  std::vector<Source> pieces = {{"1", "#define TOP 9\n.decl a, b, c(x: number)"},
                                {"2", "a(TOP)."},
                                {"3", "\n  b(1 / x) :- a(x)."}};
  const Program program = check(pieces);
  CHECK(program.strata.empty());
  const std::vector<Stratum> strata = strataFor(program, {1});
  REQUIRE(strata.size() == 2);
  CHECK(strata[0].relations == std::vector<RelationId>{0});
  CHECK(strata[1].rules == std::vector<size_t>{0});

  const Location division = program.locate(std::get<Call>(program.rules[0].head[0].form).place);
  CHECK(fmt::format("{}:{}:{}", division.file, division.line, division.column()) == "3:2:5");
}

TEST_CASE("Datalog: a stratum keeps subsumptions apart, and they make no recursion") {
  const Program program =
      checkCase(kDeclarations + ".output n n(x) :- e(x, _). n(x) <= n(y) :- x < y.");
  CHECK(program.strata.back().rules == std::vector<size_t>{0});
  CHECK(program.strata.back().subsumptions == std::vector<size_t>{1});
  CHECK_FALSE(program.strata.back().isRecursive);
}

TEST_CASE("Datalog: files may come from Windows, and hold bytes that are not UTF-8") {
  CHECK(
      outcomeOf("\xEF\xBB\xBF#define X \\\r\n \"\xE9\"\r\n.decl s(x: symbol) // \xE9\r\ns(X).\r") ==
      "relation s(x: symbol)\n  fact s(\"\xE9\")\n");
  CHECK_THAT(outcomeOf("\xFF\xFE."), Contains("UTF-16"));
}

TEST_CASE("Datalog: includes come from the disk unless told otherwise") {
  const std::string folder = TRIVIUM_SOURCE_DIR "/tests/fuzz";
  const Options options{.includeFolders = {folder}};
  CHECK(check({{"p", "#include <seeds/program.dl>"}}, options).relations.back().name == "g.path");
  CHECK_THROWS_WITH(check({{"p", "#include <seeds>"}}, options), Contains("cannot find or read"));
}

}  // namespace trivium::frontend::datalog
