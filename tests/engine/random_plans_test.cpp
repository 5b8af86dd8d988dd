// Compiled code against the reference, on random graphs and plans.

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <random>

#include "ir/build.h"
#include "ir/passes/optimize.h"
#include "ir/rename.h"
#include "ir/terms.h"
#include "ir/text/parse.h"
#include "ir/text/print.h"
#include "ir/verify.h"
#include "tests/catch.h"
#include "tests/engine/examples.h"
#include "trivium/query.h"

namespace trivium::test {
namespace {

Lines run(Database& database, const ir::Query& query, QueryOptions options) {
  options.language = Language::Ir;
  std::string text;
  Query(database, {"random.tir", ir::print(query)}, options)
      .run({.format = "tsv", .write = [&](std::string_view piece) { text += piece; }});
  return linesOfTsv(text);
}

/// The example's query with some constants as parameters. Two of those may have one value, and a
/// constant may stay where it occurs again.
struct Parameterized {
  explicit Parameterized(const Example& example) : query(example.query) {
    std::mt19937 random(example.seed);
    std::map<std::pair<Term, uint32_t>, Term> parameters;
    query.plan = ir::mapTerms(query.plan, [&](const Term& term) {
      if (random() % 2 == 0) return term;
      const Term fresh = parameterNamed("p" + std::to_string(parameters.size()));
      const Term& parameter = parameters.try_emplace({term, random() % 2}, fresh).first->second;
      values.emplace(parameter, term);
      return parameter;
    });
  }

  ir::Query withValues(ir::Query other) const {
    other.plan =
        ir::mapTerms(other.plan, [&](const Term& term) { return substituted(term, values); });
    return other;
  }

  ir::Query query;
  Substitution values;
};

TEST_CASE("the text of a plan reads back as that plan") {
  forEachExample(300, [](const Example& example) {
    const std::string text = ir::print(example.query);
    CHECK(ir::print(ir::parse({"random.tir", text})) == text);
  });
}

TEST_CASE("each pass keeps a plan well formed, and keeps its rows") {
  const auto checkPasses = [](const Example& example) {
    std::string before = ir::fingerprint(example.query.plan, {});
    const auto check = [&](std::string_view pass, const ir::Query& query) {
      const std::string old = std::exchange(before, ir::fingerprint(query.plan, {}));
      if (old == before) return;
      INFO(pass << " turned\n" << old << "into\n" << before);
      REQUIRE(ir::faultOf(query).value_or("").empty());
      // Outside the assertion, so that the reference may give up.
      const Lines found = linesOf(query, example.data);
      REQUIRE(found == example.expected);
    };
    ir::optimize(example.query, ir::UnknownData(), {.observe = check});
  };
  forEachExample(1500, checkPasses);
  forEachExample(200, checkPasses, randomRecursiveQuery);
  forEachExample(200, checkPasses, randomRoundaboutQuery);
  forEachExample(200, checkPasses, randomDemandedQuery);
  forEachExample(60, checkPasses, randomRuleQuery);
  forEachExample(150, checkPasses, randomKeyedQuery);
  forEachExample(50, checkPasses, randomTupleQuery);
}

TEST_CASE("the passes conclude nothing from the name of a parameter") {
  forEachExample(1500, [](const Example& example) {
    const Parameterized open(example);
    const ir::Query optimized = ir::optimize(open.query, ir::UnknownData(), {});
    INFO(ir::print(open.query) << "became\n" << ir::print(optimized));
    REQUIRE(ir::faultOf(optimized).value_or("").empty());
    REQUIRE(linesOf(open.withValues(optimized), example.data) == example.expected);
  });
}

TEST_CASE("compiled code gives the rows of the reference") {
  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("trivium-random-" + std::to_string(getpid()));
  std::filesystem::create_directory(folder);
  INFO("the query and its data are in " << folder);
  forEachExample(800, [&](const Example& example) {
    std::ofstream(folder / "query.tir") << ir::print(example.query);
    std::ofstream(folder / "data.nq") << textOf(example.data);
    Database database({{(folder / "data.nq").string()}}, 1 + example.seed % 2);
    constexpr std::array kMethods = {FixpointMethod::Rounds, FixpointMethod::Lanes,
                                     FixpointMethod::Search};
    const FixpointMethod forced = kMethods[example.seed / 2 % 3];
    const FixpointMethod other = kMethods[(example.seed / 2 + 1) % 3];
    REQUIRE(run(database, example.query,
                {.tier = example.seed % 7 == 0 ? JitTier::Optimized : JitTier::Auto}) ==
            example.expected);
    REQUIRE(run(database, example.query,
                {.fixpoints = forced,
                 .reduce = Reduce::On,
                 .joins = example.seed % 3 == 0 ? JoinMethod::Auto : JoinMethod::Multiway}) ==
            example.expected);
    REQUIRE(run(database, example.query,
                {.optimize = false,
                 .fixpoints = example.seed % 5 == 0 ? FixpointMethod::Auto : other}) ==
            example.expected);

    const Parameterized open(example);
    INFO("with parameters\n" << ir::print(open.query));
    QueryOptions binding{.optimize = example.seed % 3 != 0};
    for (const auto& [parameter, value] : open.values)
      binding.parameters.emplace(parameter.text().substr(1), value.text());
    REQUIRE(run(database, open.query, binding) == example.expected);
  });
  std::filesystem::remove_all(folder);
}

TEST_CASE("machine arithmetic gives the values of the reference") {
  std::vector<Term> numbers;
  for (const int64_t each : std::initializer_list<int64_t>{INT64_MIN, INT32_MIN, -7, -1, 0, 2, 33,
                                                           65, INT32_MAX, UINT32_MAX, INT64_MAX})
    numbers.push_back(Term::integer(each));
  const ir::Plan pairs = ir::join({ir::valuesOf("a", numbers), ir::valuesOf("b", numbers)});
  Database database;
  for (auto function = Function::Signed32; isMachineArithmetic(function);
       function = static_cast<Function>(static_cast<int>(function) + 1)) {
    if (function == Function::IdOf) continue;
    std::vector arguments = {ir::column("a"), ir::column("b"), ir::integer(INT32_MAX)};
    arguments.erase(arguments.begin() + signatureOf(function).maxArguments, arguments.end());
    const ir::Expr result = ir::call(Function::Intern, {ir::call(function, arguments)});
    const ir::Query query{ir::extend(pairs, "c", result),
                          ResultForm::Solutions,
                          {{"a", "a"}, {"b", "b"}, {"c", "c"}}};
    INFO(signatureOf(function).name);
    for (const JitTier tier : {JitTier::Fast, JitTier::Optimized})
      CHECK(run(database, query, {.tier = tier}) == linesOf(query, {}));
  }
}

TEST_CASE("floats that are held as bits give the values of the reference") {
  std::vector<Term> bits;
  for (const float each : {-3.5F, -0.1F, 1e-40F, 0.1F, 1.0F, 3.0F, 16777216.0F, 3e38F})
    bits.push_back(Term::integer(std::bit_cast<int32_t>(each)));
  const ir::Plan pairs = ir::join({ir::valuesOf("a", bits), ir::valuesOf("b", bits)});
  const ir::Expr a = ir::call(Function::FloatOfBits, {ir::column("a")}),
                 b = ir::call(Function::FloatOfBits, {ir::column("b")});
  Database database;
  for (const Function function :
       {Function::Add, Function::Subtract, Function::Multiply, Function::Divide}) {
    const ir::Expr result =
        ir::call(Function::BitsOfFloat, {ir::call(function, {ir::call(function, {a, b}), b})});
    const ir::Query query{ir::extend(pairs, "c", result),
                          ResultForm::Solutions,
                          {{"a", "a"}, {"b", "b"}, {"c", "c"}}};
    INFO(signatureOf(function).name);
    CHECK(run(database, query, {}) == linesOf(query, {}));
  }
}

TEST_CASE("keyed members and tuples give the rows of the reference") {
  const std::filesystem::path file = std::filesystem::temp_directory_path() /
                                     ("trivium-keyed-" + std::to_string(getpid()) + ".nq");
  INFO("the data is in " << file);
  const auto check = [&](const Example& example) {
    const std::string text = ir::print(example.query);
    REQUIRE(ir::print(ir::parse({"random.tir", text})) == text);
    std::ofstream(file) << textOf(example.data);
    Database database({{file.string()}}, 1 + example.seed % 2);
    REQUIRE(run(database, example.query, {.optimize = example.seed % 3 != 0}) == example.expected);
  };
  forEachExample(300, check, randomKeyedQuery, denseRandomData);
  forEachExample(100, check, randomTupleQuery, denseRandomData);
  std::filesystem::remove(file);
}

TEST_CASE("each method of joining gives the rows of the reference") {
  const std::filesystem::path file = std::filesystem::temp_directory_path() /
                                     ("trivium-joins-" + std::to_string(getpid()) + ".nq");
  INFO("the data is in " << file);
  const auto check = [&](const Example& example) {
    std::ofstream(file) << textOf(example.data);
    Database database({{file.string()}}, 1 + example.seed % 2);
    for (const auto& [joins, reduce] : {std::pair(JoinMethod::Auto, Reduce::Auto),
                                        {JoinMethod::Multiway, Reduce::Off},
                                        {JoinMethod::Multiway, Reduce::On},
                                        {JoinMethod::Pairwise, Reduce::On}}) {
      CAPTURE(joins, reduce);
      REQUIRE(run(database, example.query,
                  {.optimize = example.seed % 5 != 0, .reduce = reduce, .joins = joins}) ==
              example.expected);
    }
  };
  forEachExample(300, check, randomJoinQuery, denseRandomData);
  std::filesystem::remove(file);
}

}  // namespace
}  // namespace trivium::test
