// Arithmetic on numbers, dates and durations, and the casts between values.

#include <fmt/core.h>

#include <random>

#include "runtime/values/wide_decimal.h"
#include "tests/catch.h"
#include "tests/runtime/values/calculator.h"

namespace trivium::test {
namespace {

using enum Function;

TEST_CASE("integers widen instead of wrapping") {
  Calculator is;
  CHECK(is(Add, {"9223372036854775807", "1"}) == "9223372036854775808");
  CHECK(is(Subtract, {"9223372036854775808", "1"}) == "9223372036854775807");
  CHECK(is(Multiply, {"-99999999999999999999", "99999999999999999999"}) ==
        "-9999999999999999999800000000000000000001");
  CHECK(is(Negate, {"-9223372036854775808"}) == "9223372036854775808");
  CHECK(is(Abs, {"-9223372036854775808"}) == "9223372036854775808");
  CHECK(is(Add, {"+01^byte", "127^byte"}) == "128");
  CHECK(is(Multiply, {std::string(600, '9'), std::string(600, '9')}) == "error");
}

TEST_CASE("rounded products and quotients keep to 18 digits") {
  Calculator is;
  CHECK(is(RoundedMultiply, {"0.333333333333333333", "0.85"}) == "0.283333333333333333");
  CHECK(is(RoundedMultiply, {"0.000000000000000005", "0.5"}) == "0.000000000000000002");
  CHECK(is(RoundedMultiply, {"-0.000000000000000007", "0.5"}) == "-0.000000000000000004");
  CHECK(is(RoundedMultiply, {"9999999999", "9999999999"}) == "99999999980000000001");
  CHECK(is(RoundedMultiply, {"100000000000000000000.25", "2"}) == "200000000000000000000.0");
  CHECK(is(RoundedMultiply, {"1.5E0", "2"}) == "3.0E0");
  CHECK(is(RoundedDivide, {"1", "3000"}) == "0.000333333333333333");
  CHECK(is(RoundedDivide, {"-2000", "3"}) == "-666.666666666666667");
  CHECK(is(RoundedDivide, {"4", "2"}) == "2.0");
  CHECK(is(RoundedDivide, {"1", "0"}) == "error");
}

TEST_CASE("decimals are exact, and only a quotient without end is rounded") {
  Calculator is;
  CHECK(is(Add, {"0.1", "0.2"}) == "0.3");
  CHECK(is(Subtract, {"1.50", "0.5"}) == "1.0");
  CHECK(is(Add, {"100000000000000000000", "0.00000000000000000001"}) ==
        "100000000000000000000.00000000000000000001");
  CHECK(is(Multiply, {"-0.5", "0.02"}) == "-0.01");
  CHECK(is(Divide, {"4", "2"}) == "2.0");
  CHECK(is(Divide, {"-2", "3"}) == "-0.666666666666666667");
  CHECK(is(Divide, {"1", "1073741824"}) == "0.000000000931322574615478515625");
  CHECK(is(Divide, {"1", "0"}) == "error");
  CHECK(is(Divide, {"100000000000000000000", "0.0"}) == "error");
}

TEST_CASE("arithmetic in machine words agrees with that on numerals of any size") {
  Calculator is;
  std::mt19937_64 random(1);
  const auto decimal = [&] {
    const uint64_t bits = random();
    std::string digits = fmt::format("{:025}", bits >> random() % 64);
    digits.insert(digits.size() - random() % 22, ".");
    return random() % 2 == 0 ? digits : "-" + digits;
  };
  const auto canonical = [&](const std::optional<std::string>& numeral) {
    return numeral ? is.cast("'" + *numeral + "'", "decimal") : "error";
  };
  for (int round = 0; round < 2000; ++round) {
    const std::string a = decimal();
    const std::string b = decimal();
    CAPTURE(a, b);
    for (const Function function : {Add, Subtract, Multiply, Divide}) {
      REQUIRE(is(function, {a, b}) ==
              canonical(rt::calculateWide(function, *rt::splitNumeral(a), *rt::splitNumeral(b))));
    }
    for (const Function function : {Negate, Abs, Round, Ceil, Floor}) {
      REQUIRE(is(function, {a}) == canonical(rt::calculateWide(function, *rt::splitNumeral(a))));
    }
  }
}

TEST_CASE("floating numbers promote their partners") {
  Calculator is;
  CHECK(is(Add, {"1", "0.5^float"}) == "1.5E0^float");
  CHECK(is(Add, {"0.1^float", "0E0"}) == "1.0000000149011612E-1");
  CHECK(is(Add, {"0.1", "2E-1"}) == "3.0000000000000004E-1");
  CHECK(is(Divide, {"-1", "0E0"}) == "-INF^double");
  CHECK(is(Divide, {"0E0", "0"}) == "NaN^double");
  CHECK(is(Add, {"1", "'1'"}) == "error");
  CHECK(is(Add, {"1", "one^integer"}) == "error");
  CHECK(is(Plus, {"error"}) == "error");
}

TEST_CASE("rounding keeps the type, and halves go up") {
  Calculator is;
  CHECK(is(Round, {"2.5"}) == "3.0");
  CHECK(is(Round, {"-2.5"}) == "-2.0");
  CHECK(is(Round, {"4.9999999999999994E-1"}) == "0.0E0");
  CHECK(is(Round, {"-2E-1"}) == "-0.0E0");
  CHECK(is(Floor, {"-0.1"}) == "-1.0");
  CHECK(is(Ceil, {"1.1^float"}) == "2.0E0^float");
  CHECK(is(Ceil, {"07"}) == "7");
}

TEST_CASE("the parts of a moment are those of its own zone") {
  Calculator is;
  const std::string moment = "2011-01-10T23:45:13.815-05:30^dateTime";
  CHECK(is(Year, {moment}) == "2011");
  CHECK(is(Month, {moment}) == "1");
  CHECK(is(Day, {moment}) == "10");
  CHECK(is(Hours, {moment}) == "23");
  CHECK(is(Minutes, {moment}) == "45");
  CHECK(is(Seconds, {moment}) == "13.815");
  CHECK(is(Timezone, {moment}) == "-PT5H30M^dayTimeDuration");
  CHECK(is(Tz, {moment}) == "'-05:30'");
  CHECK(is(Timezone, {"2011-01-10^date"}) == "error");
  CHECK(is(Tz, {"2011-01-10^date"}) == "''");
  CHECK(is(Year, {"1999-12-31T24:00:00^dateTime"}) == "2000");
  CHECK(is(Year, {"-0044+01:00^gYear"}) == "-44");
  CHECK(is(Year, {"'2011-01-10'"}) == "error");
  CHECK(is(Datatype, {is(Now, {})}) == "<http://www.w3.org/2001/XMLSchema#dateTime>");
}

TEST_CASE("moments and durations add and subtract") {
  Calculator is;
  CHECK(is(Subtract, {"2000-03-01^date", "2000-02-28^date"}) == "P2D^dayTimeDuration");
  CHECK(is(Subtract, {"2000-01-01T00:00:00+01:00^dateTime", "2000-01-01T00:00:00.5Z^dateTime"}) ==
        "-PT1H0.5S^dayTimeDuration");
  CHECK(is(Subtract, {"0001-01-01^date", "-0001-01-01^date"}) == "P731D^dayTimeDuration");
  CHECK(is(Add, {"2001-01-31^date", "P1M^yearMonthDuration"}) == "2001-02-28^date");
  CHECK(is(Subtract, {"2000-01-01Z^date", "PT1S^dayTimeDuration"}) == "1999-12-31Z^date");
  CHECK(is(Add, {"PT2H^dayTimeDuration", "23:00:00^time"}) == "01:00:00^time");
  CHECK(is(Add, {"P11M^yearMonthDuration", "P2M^yearMonthDuration"}) == "P1Y1M^yearMonthDuration");
  CHECK(is(Multiply, {"PT1H^dayTimeDuration", "1.5"}) == "PT1H30M^dayTimeDuration");
  CHECK(is(Divide, {"P1D^dayTimeDuration", "PT16H^dayTimeDuration"}) == "1.5");
  CHECK(is(Divide, {"P1D^dayTimeDuration", "0"}) == "error");
  CHECK(is(Add, {"2000-01-01^date", "2000-01-01^date"}) == "error");
}

TEST_CASE("casts follow XPath") {
  Calculator is;
  CHECK(is.cast("' +07 '", "integer") == "7");
  CHECK(is.cast("'1.0'", "integer") == "error");
  CHECK(is.cast("-1.9", "integer") == "-1");
  CHECK(is.cast("-0.9", "integer") == "0");
  CHECK(is.cast("1E20", "integer") == "100000000000000000000");
  CHECK(is.cast("INF^double", "integer") == "error");
  CHECK(is.cast("255", "unsignedByte") == "255^unsignedByte");
  CHECK(is.cast("256", "unsignedByte") == "error");
  CHECK(is.cast("true", "decimal") == "1.0");
  CHECK(is.cast("1E-1", "decimal") == "0.1");
  CHECK(is.cast("'1e0'", "decimal") == "error");
  CHECK(is.cast("1E40", "float") == "INF^float");
  CHECK(is.cast("'1'", "double") == "1.0E0");
  CHECK(is.cast("'0'", "boolean") == "false");
  CHECK(is.cast("NaN^double", "boolean") == "false");
  CHECK(is.cast("'yes'", "boolean") == "error");
  CHECK(is.cast("1.50", "string") == "'1.5'");
  CHECK(is.cast("1E0", "string") == "'1'");
  CHECK(is.cast("1E7", "string") == "'1.0E7'");
  CHECK(is.cast("<x:a>", "string") == "'x:a'");
  CHECK(is.cast("_:a", "string") == "error");
  CHECK(is.cast("2000-01-02T03:04:05+00:00^dateTime", "date") == "2000-01-02Z^date");
  CHECK(is.cast("2000-01-02^date", "dateTime") == "2000-01-02T00:00:00^dateTime");
  CHECK(is.cast("2000-01-02^date", "time") == "error");
  CHECK(is.cast("-0044-03-15^date", "gYear") == "-0044^gYear");
  CHECK(is.cast("12000-01-02T03:04:05-08:00^dateTime", "gYearMonth") ==
        "12000-01-08:00^gYearMonth");
  CHECK(is.cast("2000-02-29Z^date", "gMonthDay") == "--02-29Z^gMonthDay");
  CHECK(is.cast("2000-02-29^date", "gMonth") == "--02^gMonth");
  CHECK(is.cast("' ---31+00:00 '", "gDay") == "---31Z^gDay");
  CHECK(is.cast("1931^gYear", "gYear") == "1931^gYear");
  CHECK(is.cast("'1931-05'", "gYear") == "error");
  CHECK(is.cast("'--02-30'", "gMonthDay") == "error");
  CHECK(is.cast("1931-05^gYearMonth", "gYear") == "error");
  CHECK(is.cast("1931", "gYear") == "error");
  CHECK(is.cast("2000-01-02Z^date", "dateTimeStamp") == "2000-01-02T00:00:00Z^dateTimeStamp");
  CHECK(is.cast("2000-01-02^date", "dateTimeStamp") == "error");
  CHECK(is(Equal, {"--02^gMonth", "--03^gMonth"}) == "false");
  CHECK(is(Day, {"--02-29^gMonthDay"}) == "29");
  CHECK(is(Year, {"--02-29^gMonthDay"}) == "error");
  CHECK(is.cast("P14M3D^duration", "yearMonthDuration") == "P1Y2M^yearMonthDuration");
}

}  // namespace
}  // namespace trivium::test
