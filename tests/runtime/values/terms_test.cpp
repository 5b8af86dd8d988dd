#include <algorithm>
#include <thread>

#include "runtime/terms/classify.h"
#include "runtime/terms/numeral.h"
#include "runtime/terms/query_terms.h"
#include "support/vocabulary.h"
#include "tests/catch.h"
#include "trivium/term.h"

namespace trivium::rt {
namespace {

Kind kindOf(std::string_view lexical, std::string_view type) {
  return classify(Term::typed(lexical, std::string(xsd::kNamespace).append(type)).text()).tag.kind;
}

TEST_CASE("the dictionary numbers terms densely, and keeps their spelling") {
  Dictionary dictionary;
  const Term padded = Term::typed("01", xsd::kInteger);
  CHECK(dictionary.intern(padded.text()) == TermId{1});
  for (uint32_t number = 1; number < 5000; ++number) {
    REQUIRE(dictionary.intern(Term::integer(number).text()) == TermId{number + 1});
  }
  CHECK(dictionary.size() == 5001);
  CHECK(dictionary.find(padded.text()) == TermId{1});
  CHECK(dictionary.find("<x:absent>") == TermId::Unbound);
  CHECK(dictionary.text(TermId{1}) == padded.text());
  CHECK(dictionary.text(TermId::Unbound).empty());
  CHECK(dictionary.payloads()[1] == dictionary.payloads()[2]);
}

TEST_CASE("a batch may hold known, new and repeated terms") {
  Dictionary dictionary;
  dictionary.intern("<x:known>");
  const std::vector keys = {HashedText("<x:new>"), HashedText("<x:known>"), HashedText("<x:new>")};
  std::vector<TermId> terms(keys.size());
  dictionary.internAll(keys, terms);
  CHECK(terms == std::vector{TermId{2}, TermId{1}, TermId{2}});
}

TEST_CASE("threads agree on the ids of a query's own terms") {
  constexpr int kCount = 5000;
  Dictionary data;
  data.intern(Term::integer(0).text());
  QueryTerms terms(data);
  std::vector<std::vector<TermId>> ids(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(ids.size());
    for (std::vector<TermId>& own : ids) {
      threads.emplace_back([&] {
        for (int number = 0; number < kCount; ++number)
          own.push_back(terms.intern(Term::integer(number).text()));
      });
    }
  }
  CHECK(data.size() == 2);
  CHECK(terms.size() > raw(std::ranges::max(ids.front())));
  for (const std::vector<TermId>& own : ids) CHECK((own == ids.front()));
  for (int number = 0; number < kCount; ++number) {
    REQUIRE(terms.text(ids[0][number]) == Term::integer(number).text());
    REQUIRE(terms.value(ids[0][number]).payload == number);
  }
}

TEST_CASE("a computed number has the id of its canonical text, whichever comes first") {
  std::vector<Value> numbers;
  for (int64_t digits = -3000; digits < 3000; ++digits) {
    numbers.insert(numbers.end(), {integerValue(digits), integerValue(digits * 44'741 + 3001),
                                   *decimalValue(digits, static_cast<int>(digits & 15)),
                                   integerValue(digits * 1'000'000'007),
                                   floatingValue(static_cast<double>(digits) / 7, Kind::Double),
                                   floatingValue(static_cast<double>(digits) / 8, Kind::Float)});
  }
  for (const double odd : {-0.0, HUGE_VAL, -HUGE_VAL, std::nan("")})
    numbers.push_back(floatingValue(odd, Kind::Double));
  const auto textOf = [](Value number) {
    std::string text;
    appendUnboxed(text, number);
    return text;
  };
  Dictionary data;
  const TermId padded = data.intern(Term::typed("007", xsd::kInteger).text());
  for (size_t at = 0; at < numbers.size(); at += 5) data.intern(textOf(numbers[at]));
  QueryTerms terms(data);
  for (size_t at = 0; at < numbers.size(); at += 7) terms.intern(textOf(numbers[at]));

  std::vector<std::vector<TermId>> ids(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(ids.size());
    for (std::vector<TermId>& own : ids) {
      threads.emplace_back([&] {
        QueryTerms::SpareIds spare;
        for (const Value number : numbers) own.push_back(terms.intern(number, spare));
      });
    }
  }
  for (const std::vector<TermId>& own : ids) CHECK((own == ids.front()));
  for (size_t at = 0; at < numbers.size(); ++at) {
    const TermId id = ids.front()[at];
    REQUIRE(id != padded);
    REQUIRE(terms.text(id) == textOf(numbers[at]));
    REQUIRE(terms.intern(textOf(numbers[at])) == id);
    REQUIRE(terms.value(id).payload == numbers[at].payload);
    REQUIRE((raw(id) < data.size()) == (data.find(textOf(numbers[at])) != TermId::Unbound));
  }
}

TEST_CASE("a literal's kind follows from its datatype and lexical form") {
  CHECK(kindOf("-9223372036854775808", "integer") == Kind::Integer);
  CHECK(kindOf("9223372036854775808", "integer") == Kind::WideInteger);
  CHECK(kindOf("+7", "unsignedByte") == Kind::Integer);
  CHECK(kindOf("1.", "decimal") == Kind::Decimal);
  CHECK(kindOf("0.12345678901234567890123", "decimal") == Kind::WideDecimal);
  CHECK(kindOf("-INF", "float") == Kind::Float);
  CHECK(kindOf("1e999", "double") == Kind::Double);
  CHECK(kindOf("2000-02-29", "date") == Kind::Date);
  CHECK(kindOf("-13798000000-01-01T24:00:00Z", "dateTime") == Kind::DateTime);
  CHECK(kindOf("-P1Y2DT0.5S", "duration") == Kind::Duration);
}

TEST_CASE("an ill-typed literal has no value") {
  const auto [lexical, type] =
      GENERATE(table<std::string, std::string>({{"1.0", "integer"},
                                                {"", "integer"},
                                                {" 1", "integer"},
                                                {"1e0", "decimal"},
                                                {".", "decimal"},
                                                {"inf", "double"},
                                                {"1e", "double"},
                                                {"0x1", "double"},
                                                {"TRUE", "boolean"},
                                                {"1900-02-29", "date"},
                                                {"2000-01-01+14:01", "date"},
                                                {"2000-01-01", "dateTime"},
                                                {"24:00:01", "time"},
                                                {"P", "duration"},
                                                {"P1YT", "duration"},
                                                {"P1D", "yearMonthDuration"}}));
  CAPTURE(lexical, type);
  CHECK(kindOf(lexical, type) == Kind::Other);
}

}  // namespace
}  // namespace trivium::rt
