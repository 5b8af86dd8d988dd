// Functions on strings and on terms, and regular expressions.

#include <random>
#include <thread>

#include "runtime/values/regex/literal_part.h"
#include "tests/catch.h"
#include "tests/runtime/values/calculator.h"
#include "trivium/error.h"
#include "trivium/run_control.h"

namespace trivium::test {
namespace {

using enum Function;

TEST_CASE("strings count characters, and keep their language") {
  Calculator is;
  CHECK(is(StrLen, {"'é😀\n\"'@fr"}) == "4");
  CHECK(is(StrLen, {"<x:a>"}) == "error");
  CHECK(is(Substr, {"'aé😀\tz'@fr", "2", "3"}) == "'é😀\t'@fr");
  CHECK(is(Substr, {"'12345'", "0", "3"}) == "'12'");
  CHECK(is(Substr, {"'12345'", "1.5", "2.6"}) == "'234'");
  CHECK(is(Substr, {"'12345'", "3", "-1"}) == "''");
  CHECK(is(Substr, {"'12345'", "99999999999999999999"}) == "''");
  CHECK(is(UCase, {"'straße é'@de"}) == "'STRASSE É'@de");
  CHECK(is(LCase, {"'ÀB\n'"}) == "'àb\n'");
  CHECK(is(LCase, {"'ΟΔΟΣ, Σ ΑΣ.Α Α.Σ'"}) == "'οδος, σ ασ.α α.ς'");
  CHECK(is(UCase, {"'ᾈ'"}) == "'ἈΙ'");
  CHECK(is(EncodeForUri, {"'a b/é~'@en"}) == "'a%20b%2F%C3%A9~'");
  CHECK(is(Concat, {}) == "''");
  CHECK(is(Concat, {"'a'@en", "'b'@en"}) == "'ab'@en");
  CHECK(is(Concat, {"'a'@en", "'b'", "'c'@en"}) == "'abc'");
  CHECK(is(Concat, {"'a'", "1"}) == "error");
}

TEST_CASE("searches need compatible arguments, and never see an escape") {
  Calculator is;
  CHECK(is(StrStarts, {"'abc'@en", "'a'"}) == "true");
  CHECK(is(StrStarts, {"'abc'", "'a'@en"}) == "error");
  CHECK(is(StrEnds, {"'a\n'", "'n'"}) == "false");
  CHECK(is(Contains, {"'a\tb'", "'\\'"}) == "false");
  CHECK(is(StrBefore, {"'abc'@en", "'c'"}) == "'ab'@en");
  CHECK(is(StrBefore, {"'abc'@en", "''"}) == "''@en");
  CHECK(is(StrAfter, {"'abc'@en", "'z'"}) == "''");
  CHECK(is(StrAfter, {"'abab'", "'a'"}) == "'bab'");
  CHECK(is(LangMatches, {"'en-gb'", "'EN'"}) == "true");
  CHECK(is(LangMatches, {"'eng'", "'en'"}) == "false");
  CHECK(is(LangMatches, {"''", "'*'"}) == "false");
}

TEST_CASE("digests") {
  Calculator is;
  CHECK(is(Md5, {"'abc'"}) == "'900150983cd24fb0d6963f7d28e17f72'");
  CHECK(is(Sha1, {"'abc'"}) == "'a9993e364706816aba3e25717850c26c9cd0d89d'");
  CHECK_THAT(is(Sha256, {"'abc'"}), Catch::Matches("'ba7816bf8f01cfea[0-9a-f]{48}'"));
  CHECK_THAT(is(Sha384, {"'abc'"}), Catch::Matches("'cb00753f45a35e8b[0-9a-f]{80}'"));
  CHECK_THAT(is(Sha512, {"'abc'"}), Catch::Matches("'ddaf35a193617aba[0-9a-f]{112}'"));
  CHECK(is(Md5, {"'abc'@en"}) == "error");
}

TEST_CASE("terms are taken apart and put together") {
  Calculator is;
  CHECK(is(Str, {"01"}) == "'01'");
  CHECK(is(Str, {"_:a"}) == "error");
  CHECK(is(Lang, {"'a'@EN"}) == "'en'");
  CHECK(is(Lang, {"<x:a>"}) == "error");
  CHECK(is(Datatype, {"1^short"}) == "<http://www.w3.org/2001/XMLSchema#short>");
  CHECK(is(Datatype, {"'a'@en"}) == "<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>");
  CHECK(is(StrDt, {"'01'", "<http://www.w3.org/2001/XMLSchema#int>"}) == "01^int");
  CHECK(is(StrDt, {"'a'@en", "<x:t>"}) == "error");
  CHECK(is(StrLang, {"'a'", "'DE'"}) == "'a'@de");
  CHECK(is(StrLang, {"'a'", "'not a tag'"}) == "error");
  CHECK(is(Iri, {"'../b'", "'http://h/a/c'"}) == "<http://h/b>");
  CHECK(is(Iri, {"'a b'", "'http://h/'"}) == "error");
  CHECK(is(IsIri, {"<x:a>"}) == "true");
  CHECK(is(IsBlank, {"_:a"}) == "true");
  CHECK(is(IsLiteral, {"_:a"}) == "false");
  CHECK(is(IsNumeric, {"1200^byte"}) == "false");
  CHECK(is(IsInteger, {"1.0"}) == "false");
  CHECK(is(IsString, {"'a'@en"}) == "true");
}

TEST_CASE("new nodes differ unless they are asked to be the same") {
  Calculator is;
  const auto fresh = [&](Function function) { return is.show(is.evaluator().call(function, {})); };
  for (const Function function : {FreshBlank, Uuid, StrUuid, Rand}) {
    const std::string first = fresh(function);
    CHECK(fresh(function) != first);
  }
  CHECK_THAT(fresh(Uuid),
             Catch::Matches(
                 "<urn:uuid:[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}>"));
  CHECK(is(Less, {fresh(Rand), "1"}) == "true");
  CHECK(is(Skolem, {"1", "error"}) != is(Skolem, {"error", "1"}));
}

TEST_CASE("a settled value outlives the scratch memory") {
  Calculator is;
  rt::Evaluator& evaluator = is.evaluator();
  const rt::Value kept = evaluator.settle(evaluator.call(UCase, std::array{is.value("'kept'")}));
  evaluator.releaseScratch();
  evaluator.call(UCase, std::array{is.value("'overwriting'")});
  CHECK(is.show(kept) == "'KEPT'");
  CHECK(evaluator.settle(evaluator.call(Negate, std::array{is.value("0.5")})).term ==
        rt::TermId::Unbound);
}

TEST_CASE("patterns mean what XPath says") {
  const auto [text, pattern, flags, expected] =
      GENERATE(table<std::string, std::string, std::string, std::string>({
          {"É", "^é$", "i", "true"},
          {"a\n", "a$", "", "false"},
          {"a\nb", "^b$", "m", "true"},
          {"a\rb", "a.b", "", "false"},
          {"a\nb", "a.b", "s", "true"},
          {"ab", "a b", "x", "true"},
          {"a b", "a[ ]b", "x", "true"},
          {"a#b", "^a#c", "x", "false"},
          {"A.", "a.", "qi", "true"},
          {"ab", "a.", "q", "false"},
          {"e", "[a-z-[aeiou]]", "", "false"},
          {"e", "[a-z-[a-f-[e]]]", "", "true"},
          {"_", "\\w", "", "false"},
          {"٣", "\\d", "", "true"},
          {"\u00A0", "\\s", "", "false"},
          {"a-1", "^\\i\\c+$", "", "true"},
          {"λ", "\\p{IsGreek}", "", "true"},
          {"abab", "^(ab)\\1$", "", "true"},
          {"aa0", "^(a)\\10$", "", "true"},
          {"abb", "^(a)()()()()()()()()(b)\\10$", "", "true"},
          {"a\nb", "a$", "m", "true"},
          {"a\n", "\\n$", "m", "false"},
          {"aa", "^a{1, 2}$", "x", "true"},
          {"aa", "^a{,3}$", "", "false"},
          {"a{1, 2}", "^a{1, 2}$", "", "true"},
          {"a", "\\p{Lu}", "i", "false"},
          {"a", "[\\p{Lu}b]", "i", "false"},
          {"AB", "^[\\p{Nd}a-b]+$", "i", "true"},
          {"a", "[^\\p{Lu}b]", "i", "true"},
          {"B", "[^\\p{Nd}b]", "i", "false"},
          {"\u212A", "\\p{IsBasicLatin}", "i", "false"},
          {"\u212A", "[^\\p{IsBasicLatin}]", "i", "true"},
          {"a\nb", "(?s)a.b", "", "true"},
          {"a\nb", "a(?-s).b", "s", "false"},
          {"a\n\n", "(?s:a.).", "", "false"},
          {"a\n\n", "((?s)a.).", "", "false"},
          {"a\nb", "(?m)^b$", "", "true"},
          {"Ab", "(?iu:a)b", "", "true"},
          {"AB", "(?i:a)b", "", "false"},
          {"a", "(?i)\\p{Lu}", "", "false"},
          {"ab", "(?x) a # [ (\n b", "", "true"},
          {"ab", "a(?#[.)b", "", "true"},
          {"aa", "^(?<n>a)\\k<n>$", "", "true"},
          {"é", "(?U)^\\w$", "", "true"},
          {"aa", "(?U)^(?>a+)a$", "", "true"},
          {"aa", "(?U)(?-U)^(?>a+)a$", "", "false"},
          {"\r", "(?d).", "", "true"},
          {"\n", "(?d).", "", "false"},
          {"\r\r", "(?d:.).", "", "false"},
          {"abb", "(?n)^(a)(?<x>b)\\1$", "", "true"},
          {"b", "(?J)(?<x>a)|(?<x>b)", "", "true"},
          {" ", "(?x)[a ]", "", "true"},
          {" ", "(?xx)[a ]", "", "false"},
          {"a", "(?y)a", "", "error"},
          {"é", "^\\u00e9$", "", "true"},
          {"中", "^[\\u4e00-\\u9fa5]$", "", "true"},
          {"-", "[\\u0041-\\u005A]", "", "false"},
          {"😀A", "^\\uD83D\\uDE00\\x41$", "", "true"},
          {"a", "\\u00e", "", "error"},
          {"a1!", "^\\p{Alpha}\\p{Digit}\\p{Punct}$", "", "true"},
          {"λéÉ\u2003", "^\\p{Alpha}\\p{Lower}\\p{Upper}\\p{Space}$", "", "true"},
          {"é", "\\p{Alnum}", "", "false"},
          {"\U00010B60\uA984", "^\\p{Inscriptional_Pahlavi}\\p{javanese}$", "", "true"},
          {"a", "\\p{InNothing}", "", "error"},
          {"éλ", "^[\\P{ASCII}]\\p{InGreek}$", "", "true"},
          {"ééé", "^\\p{IsLatin}\\p{IsLetter}\\pL$", "", "true"},
          {"É", "\\p{javaLowerCase}", "", "false"},
          {"a", "\\p{IsNothing}", "", "error"},
          {"e", "[a-z&&[^aeiou]]", "", "false"},
          {"b", "[a-z&&[^aeiou]]", "", "true"},
          {"a.(", "\\A\\Qa.(\\E\\z", "", "true"},
          {"a", "(", "", "error"},
          {"a", "[]", "", "error"},
          {"a", "\\y", "", "error"},
          {"a", "(*ACCEPT)", "", "error"},
          {"a", "a", "g", "error"},
      }));
  CAPTURE(text, pattern, flags);
  CHECK(Calculator()(Regex, {"'" + text + "'", "'" + pattern + "'", "'" + flags + "'"}) ==
        expected);
}

TEST_CASE("REPLACE fills in groups") {
  Calculator is;
  // Often enough for the pattern to be compiled to machine code on the way.
  for (int round = 0; round < 20; ++round) {
    CHECK(is(Replace, {"'bab'@en", "'(a)|(b)'", "'[$1|$2]'"}) == "'[|b][a|][|b]'@en");
  }
  CHECK(is(Replace, {"'ab'", "'(a)'", "'$10\\$$2'"}) == "'a0$b'");
  CHECK(is(Replace, {"'aa'", "'^a'", "'b'"}) == "'ba'");
  CHECK(is(Replace, {"'a.'", "'.'", "'$'", "'q'"}) == "'a$'");
  CHECK(is(Replace, {"'a'", "'b*'", "'c'"}) == "error");
  CHECK(is(Replace, {"'a'", "'a'", "'$'"}) == "error");
}

TEST_CASE("a pattern is compiled once, and a runaway match is a limit, not a `false`") {
  rt::RegexCache cache;
  const rt::Regex* first = cache.compile("a+", "i");
  CHECK(cache.compile("a+", "") != first);
  CHECK(cache.compile("a+", "i") == first);
  CHECK_THROWS_AS(cache.compile("^(a|aa)+$", "")->matches(std::string(80, 'a') + "b"), Error);
}

TEST_CASE("a pattern's literal part is its longest run of certain characters") {
  const auto partOf = [](std::string_view pattern) { return rt::literalPartOf(pattern, {}).text; };
  CHECK(partOf(R"(^\w+ing\. (a|b)[xy]z)") == "ing. ");
  CHECK(partOf("abcé?d") == "abc");
  CHECK(partOf("abc|d").empty());
  CHECK(partOf("(?i)abc").empty());
  CHECK(rt::literalPartOf(R"(a\.b)", {}).isWhole);
  CHECK(rt::literalPartOf("abc", {.ignoreCase = true}).text.empty());
}

TEST_CASE("looking for a literal part first changes no match") {
  constexpr auto kItems = std::to_array<std::string_view>(
      {"a", "b",   "ab", "é",    ".",    "\\.",  "*", "?", "+",   "{2}",  "{0,1}",  "(",
       ")", "(?:", "|",  "[ab]", "[^a]", "[|)]", "^", "$", "\\d", "\\\\", "\\u0061"});
  constexpr auto kLetters = std::to_array<std::string_view>({"a", "b", "é", ".", "1", "\\", "|"});
  std::mt19937 random(1);
  const auto drawn = [&](const auto& parts, size_t most) {
    std::string text;
    for (size_t left = 1 + random() % most; left > 0; --left)
      text += parts[random() % parts.size()];
    return text;
  };
  size_t matches = 0;
  for (int turn = 0; turn < 3000; ++turn) {
    const std::string pattern = drawn(kItems, 5);
    const auto quick = rt::Regex::compile(pattern, "");
    if (!quick) continue;
    // An alternative hides the literal part.
    const auto plain = rt::Regex::compile(pattern + "|z", "");
    for (int text = 0; text < 20; ++text) {
      const std::string subject = drawn(kLetters, 24);
      std::string one, other;
      const bool agree = quick->matches(subject) == plain->matches(subject) &&
                         quick->appendReplaced(one, subject, "<$0>") ==
                             plain->appendReplaced(other, subject, "<$0>");
      if (!agree || one != other) FAIL(pattern << " on " << subject);
      matches += quick->matches(subject) ? 1 : 0;
    }
  }
  CHECK(matches > 5000);
}

TEST_CASE("repetitions cross a text of megabytes") {
  const std::string text = "<" + std::string(3 << 20, 'a') + "\n>";
  const auto [pattern, flags] = GENERATE(table<std::string, std::string>(
      {{"^<.*>$", "s"}, {"(?s)<.+?>", ""}, {"^(.|\\n)*$", ""}, {"^<[\\p{L}\\n]+>", "i"}}));
  CAPTURE(pattern);
  CHECK(rt::Regex::compile(pattern, flags)->matches(text));
}

TEST_CASE("a match that would take hours can be cancelled") {
  // Every place in the text starts a scan of all the rest, which is a single step.
  RunControl control;
  const auto regex = rt::Regex::compile("a(?=[ab]*+$)b[cd]", "", &control);
  const std::string text(30 << 20, 'a');
  const std::jthread canceller([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    control.interrupt();
  });
  CHECK_THROWS_AS(regex->matches(text + "b"), Interrupted);
}

}  // namespace
}  // namespace trivium::test
