#include <set>

#include "tests/catch.h"
#include "tests/runtime/values/calculator.h"

namespace trivium::test {
namespace {

using enum Function;

TEST_CASE("`=` and `<` compare values, and fail where SPARQL has no answer") {
  const auto [a, b, equal,
              less] = GENERATE(table<std::string, std::string, std::string, std::string>({
      {"01", "1.0", "true", "false"},
      {"0.1", "0.1^float", "true", "false"},
      {"9007199254740992", "9007199254740993", "false", "true"},
      {"-100000000000000000000", "-99999999999999999999.5", "false", "true"},
      {"NaN^double", "NaN^double", "false", "false"},
      {"0^boolean", "true", "false", "true"},
      {"'12345678\n'", "'12345678A'", "false", "true"},
      {"'\uFFFD'", "'😀'", "false", "true"},
      {"'a'@en", "'a'@de", "false", "error"},
      {"<x:a>", "<x:b>", "false", "error"},
      {"1", "'1'", "false", "error"},
      {"a^token", "a^token", "true", "error"},
      {"a^token", "b^token", "error", "error"},
      {"2000-01-01T01:00:00+01:00^dateTime", "2000-01-01T00:00:00Z^dateTime", "true", "false"},
      {"2000-01-01T00:00:00Z^dateTime", "2000-01-01T00:00:00.000000001Z^dateTime", "false", "true"},
      {"2000-01-01T00:00:00^dateTime", "2000-01-01T14:00:00Z^dateTime", "error", "error"},
      {"2000-01-01^date", "2000-01-02Z^date", "false", "true"},
      {"PT24H^dayTimeDuration", "P1D^duration", "true", "false"},
      {"P30D^duration", "P1M^duration", "false", "error"},
      {"P27D^duration", "P1M^duration", "false", "true"},
      {"-0044^gYear", "-0001^gYear", "false", "true"},
      {"1999-12Z^gYearMonth", "1999-12+00:00^gYearMonth", "true", "false"},
      {"1999^gYear", "1999-01^gYearMonth", "error", "error"},
      {"error", "1", "error", "error"},
  }));
  CAPTURE(a, b);
  Calculator is;
  CHECK(is(Equal, {a, b}) == equal);
  CHECK(is(Less, {a, b}) == less);
}

TEST_CASE("the total comparisons never fail") {
  Calculator is;
  CHECK(is(TotalEqual, {"02", "2.0"}) == "true");
  CHECK(is(TotalEqual, {"a^token", "b^token"}) == "false");
  CHECK(is(TotalEqual, {"2000-01-01^date", "2000-01-01Z^date"}) == "true");
  CHECK(is(TotalEqual, {"NaN^double", "NaN^double"}) == "false");
  CHECK(is(TotalLess, {"<x:a>", "<x:a1>"}) == "true");
  CHECK(is(TotalLess, {"1", "'2'"}) == "false");
  CHECK(is(TotalLessOrEqual, {"'a'@en", "'a'@en"}) == "false");
}

TEST_CASE("equal values share their equality key") {
  const std::vector<std::string> terms = {"0",
                                          "-0E0",
                                          "0.0",
                                          "1",
                                          "01",
                                          "1.0",
                                          "1E0",
                                          "1^float",
                                          "1^byte",
                                          "0.1",
                                          "1E-1",
                                          "0.1^float",
                                          "16777217",
                                          "16777216^float",
                                          "16777217E0",
                                          "9007199254740993",
                                          "9007199254740992E0",
                                          "100000000000000000000",
                                          "1E20",
                                          "1E300",
                                          "INF^float",
                                          "INF^double",
                                          "NaN^double",
                                          "1.00000005960464477539062500001",
                                          "1.000000059604644775390625E0",
                                          "1.0000001^float",
                                          "true",
                                          "1^boolean",
                                          "'1'",
                                          "'a'",
                                          "'a'@en",
                                          "<x:a>",
                                          "_:a",
                                          "a^token",
                                          "one^integer",
                                          "2000-01-01^date",
                                          "2000-01-01Z^date",
                                          "2000-01-01T00:00:00Z^dateTime",
                                          "2000-01-01T01:00:00+01:00^dateTime",
                                          "1999-12-31T24:00:00^dateTime",
                                          "12:00:00Z^time",
                                          "13:00:00+01:00^time",
                                          "P1D^duration",
                                          "PT24H^dayTimeDuration",
                                          "P12M^duration",
                                          "P1Y^yearMonthDuration",
                                          "2000^gYear",
                                          "2000Z^gYear"};
  Calculator is;
  std::set<std::string> keys;
  for (const std::string& a : terms) {
    const std::string key = is(EqualityKey, {a});
    keys.insert(key);
    for (const std::string& b : terms) {
      if (is(Equal, {a, b}) != "true" && is(TotalEqual, {a, b}) != "true") continue;
      CAPTURE(a, b);
      const std::string other = is(EqualityKey, {b});
      CHECK((key == other || key == "error" || other == "error"));
    }
  }
  CHECK(keys.size() > 20);
  CHECK(is(EqualityKey, {"1.00000005960464477539062500001"}) == "error");
}

TEST_CASE("the effective boolean value") {
  Calculator is;
  const auto truth = [&](const char* term) {
    return is.show(is.evaluator().truth(is.value(term)));
  };
  for (const char* term : {"true", "-1", "0.1", "'false'", "'a'@en", "100000000000000000000"})
    CHECK(truth(term) == "true");
  for (const char* term : {"0^boolean", "0.0", "-0E0", "NaN^float", "''", "one^integer"})
    CHECK(truth(term) == "false");
  for (const char* term : {"<x:a>", "_:a", "2000-01-01^date", "a^token", "error"})
    CHECK(truth(term) == "error");
}

TEST_CASE("ORDER BY's order is total") {
  const std::vector<std::string> ascending = {"error",
                                              "_:a",
                                              "<x:a>",
                                              "<x:a1>",
                                              "false",
                                              "true",
                                              "-INF^double",
                                              "-100000000000000000000",
                                              "-1",
                                              "0.1",
                                              "1E-1",
                                              "0.1^float",
                                              "9007199254740992E0",
                                              "9007199254740993",
                                              "INF^float",
                                              "NaN^double",
                                              "''",
                                              "'a'",
                                              "'a'@de",
                                              "'a'@en",
                                              "'a\t'",
                                              "'a '",
                                              "'b'@de",
                                              "2000-01-01T00:00:00Z^dateTime",
                                              "2000-01-01T01:00:00^dateTime",
                                              "1999-01-01^date",
                                              "12:00:00^time",
                                              "P30D^duration",
                                              "P1M^duration",
                                              "-0044^gYear",
                                              "-0001^gYear",
                                              "999^gYear",
                                              "one^integer",
                                              "a^token"};
  Calculator is;
  for (size_t i = 0; i < ascending.size(); ++i) {
    for (size_t j = 0; j < ascending.size(); ++j) {
      CAPTURE(ascending[i], ascending[j]);
      REQUIRE((is.evaluator().order(is.value(ascending[i]), is.value(ascending[j])) == (i <=> j)));
    }
  }
  CHECK(std::is_eq(is.evaluator().order(is.value("01"), is.value("1E0"))));
}

TEST_CASE("paths order by length, and then by their first difference") {
  Calculator is;
  const rt::PathCell a{nullptr, is.value("<x:a>").term, 1};
  const rt::PathCell z{nullptr, is.value("<x:z>").term, 1};
  const rt::PathCell az{&a, z.term, 2};
  const rt::PathCell za{&z, a.term, 2};
  const rt::PathCell quoted{&a, is.value("'\n'").term, 2};
  CHECK(std::is_lt(is.evaluator().order(&z, &az)));
  CHECK(std::is_lt(is.evaluator().order(&az, &za)));
  CHECK(std::is_lt(is.evaluator().order(nullptr, &a)));
  CHECK(is.show(is.evaluator().pathText(&quoted)) == R"('<x:a> "\n"')");
  CHECK(is.show(is.evaluator().pathText(nullptr)) == "''");
}

}  // namespace
}  // namespace trivium::test
