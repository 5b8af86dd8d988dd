#include "support/serial.h"

#include <set>

#include "contract/resource.h"
#include "tests/catch.h"

namespace trivium {
namespace {

struct Sample {
  Term term;
  std::map<std::string, std::optional<double>> numbers;
  std::set<Term> terms;
  std::vector<Resource> resources;
};

TEST_CASE("a value reads back from its bytes") {
  const Term a = Term::iri("e:a");
  const Sample sample{a,
                      {{"none", std::nullopt}, {std::string("\0", 1), 1.5}},
                      {a, Term::integer(1)},
                      {{resource::Marks{}, {Type::Term}},
                       {resource::Triples{{.predicate = a}, {Position::Object}}}}};
  std::string bytes;
  encode(sample, bytes);
  const auto copy = Decoder(bytes).read<Sample>();
  CHECK(copy.term == a);
  CHECK(copy.numbers == sample.numbers);
  CHECK(copy.terms == sample.terms);
  REQUIRE(copy.resources.size() == 2);
  CHECK(copy.resources[0].is<resource::Marks>());
  CHECK(copy.resources[0].layout == Layout{Type::Term});
  CHECK(std::get<resource::Triples>(copy.resources[1].kind).selection ==
        TripleSelection{.predicate = a});

  bytes.pop_back();
  CHECK_THROWS_AS(Decoder(bytes).read<Sample>(), std::length_error);
}

}  // namespace
}  // namespace trivium
