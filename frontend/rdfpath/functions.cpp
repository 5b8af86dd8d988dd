#include "frontend/rdfpath/functions.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::frontend::rdfpath {
namespace {

struct FilterFunction {
  std::string_view name;
  Function function;
  bool takesText = false;
};

constexpr auto kFilterFunctions = std::to_array<FilterFunction>({
    {"isIRI", Function::IsIri},
    {"isURI", Function::IsIri},
    {"isBlank", Function::IsBlank},
    {"isLiteral", Function::IsLiteral},
    {"isInt", Function::IsInteger},
    {"isNumeric", Function::IsNumeric},
    {"isString", Function::IsString},
    {"prefix", Function::StrStarts, true},
    {"suffix", Function::StrEnds, true},
    {"contains", Function::Contains, true},
    {"lang", Function::Lang, true},
});

/// What may stand before the other functions.
enum class Modifier { Walks, Shortest, Cheapest, Length };
struct Limit {};

struct ResultFunction {
  std::string_view name;
  /// In the order in which they may be written.
  std::variant<Modifier, Table, Reducer, Limit> meaning;
};

constexpr auto kResultFunctions = std::to_array<ResultFunction>({
    {"walks", Modifier::Walks},
    {"shortest", Modifier::Shortest},
    {"cheapest", Modifier::Cheapest},
    {"length", Modifier::Length},
    {"project", Table::Project},
    {"triple", Table::Triple},
    {"nodes", Table::Nodes},
    {"quad", Table::Quad},
    {"rdfs", Table::Rdfs},
    {"count", Reducer::Count},
    {"sum", Reducer::Sum},
    {"avg", Reducer::Average},
    {"min", Reducer::Min},
    {"max", Reducer::Max},
    {"limit", Limit{}},
});

template <class Entry, size_t N>
const Entry* find(const std::array<Entry, N>& functions, std::string_view name) {
  const std::string wanted = asciiLower(name);
  const auto found = std::ranges::find_if(
      functions, [&](const Entry& each) { return asciiLower(each.name) == wanted; });
  return found == functions.end() ? nullptr : &*found;
}

template <class Entry, size_t N>
const Entry& lookUp(const std::array<Entry, N>& functions, std::string_view kind, Span name,
                    const Reporter& reporter) {
  if (const Entry* found = find(functions, reporter.text(name))) return *found;
  std::vector<std::string> names;
  names.reserve(N);
  for (const Entry& each : functions) names.emplace_back(each.name);
  std::string help = suggest(reporter.text(name), names);
  if (help.empty()) help = fmt::format("the {} functions are {}", kind, listOf(names, "and"));
  reporter.fail(name, fmt::format("unknown {} function {}", kind, reporter.quote(name)), help);
}

void checkArgumentCount(const Reporter& reporter, Span name, size_t count, bool takesOne) {
  if (count == (takesOne ? 1 : 0)) return;
  reporter.fail(name, fmt::format("{} takes {} argument, not {}", reporter.quote(name),
                                  takesOne ? "one" : "no", count));
}

Expr hasLanguage(const Expr& term, const Expr& range) {
  // The tag `en` starts with the range `en` once both end in a hyphen, and `eng` does not.
  const Expr tag =
      ir::call(Function::Concat, {ir::call(Function::Lang, {term}), stringConstant("-")});
  const Term* known = range.getIf<Term>();
  const Expr start =
      known ? stringConstant(asciiLower(known->view().content()) + "-")
            : ir::call(Function::Concat, {ir::call(Function::LCase, {range}), stringConstant("-")});
  return ir::allOf(
      {ir::call(Function::IsLiteral, {term}), ir::call(Function::StrStarts, {tag, start})});
}

std::vector<uint64_t> positionsOf(const ResultCall& call, const Reporter& reporter) {
  if (call.arguments.empty()) {
    reporter.fail(call.name,
                  fmt::format("{} needs at least one position", reporter.quote(call.name)),
                  "`project(1,3)` gives the first and the third term of each path");
  }
  std::vector<uint64_t> positions;
  for (const Span argument : call.arguments) {
    positions.push_back(countOf(reporter.text(argument)));
    if (positions.back() == 0) {
      reporter.fail(
          argument,
          fmt::format("{} has no position {}", reporter.quote(call.name), reporter.quote(argument)),
          "positions count from 1");
    }
  }
  return positions;
}

bool mayFollow(const ResultFunction& before, const ResultFunction& after) {
  if (std::holds_alternative<Modifier>(before.meaning)) return after.name != "walks";
  return std::holds_alternative<Table>(before.meaning) &&
         (after.name == "count" || after.name == "limit");
}

Choice shortestBy(const ResultCall& call, const Reporter& reporter) {
  if (call.word && asciiLower(reporter.text(*call.word)) == "all")
    return {.count = std::nullopt, .name = call.name};
  const uint64_t count =
      call.arguments.empty() ? 1 : countOf(reporter.text(call.arguments.front()));
  if (call.word || call.arguments.size() > 1 || count == 0)
    reporter.fail(call.name, fmt::format("{} takes a number from 1 on, `all` or nothing",
                                         reporter.quote(call.name)));
  return {.count = count, .name = call.name};
}

void modify(Query& query, Modifier modifier, const ResultCall& call, const Reporter& reporter) {
  const bool chooses = modifier == Modifier::Shortest || modifier == Modifier::Cheapest;
  if (chooses ? query.choice.has_value() : modifier == Modifier::Length && query.length) {
    reporter.fail(call.name,
                  fmt::format("{} cannot follow {}", reporter.quote(call.name),
                              reporter.quote(chooses ? query.choice->name : *query.length)));
  }
  if (!chooses) checkArgumentCount(reporter, call.name, call.arguments.size(), false);
  switch (modifier) {
    case Modifier::Walks: query.walks = call.name; break;
    case Modifier::Shortest: query.choice = shortestBy(call, reporter); break;
    case Modifier::Cheapest:
      if (!call.cost) {
        reporter.fail(
            call.name,
            fmt::format("{} needs the steps that lead to a cost", reporter.quote(call.name)),
            "write `cheapest(/size)` for the cost of a node, or `cheapest({| /km |})` for that of "
            "an edge");
      }
      query.choice = {.cost = call.cost, .name = call.name};
      break;
    case Modifier::Length: query.length = query.nonRdfFunction = call.name; break;
  }
}

/// What the functions ask of each other and of the steps.
void checkAgreement(const Query& query, const Reporter& reporter) {
  const bool isOfNumbers = query.aggregate && query.aggregate != Reducer::Count;
  if (query.length && (isOfNumbers || query.table == Table::Rdfs))
    reporter.fail(*query.length, "this result has no row for a path, so it cannot have a length");
  if (std::ranges::all_of(edgesOf(query.path), &Edge::linksNodes)) return;
  const bool hasCost = query.choice && query.choice->cost;
  if (query.length || hasCost) {
    const Span name = hasCost ? query.choice->name : *query.length;
    reporter.fail(name, fmt::format("{} does not support a step with `\\`, which reaches no node",
                                    reporter.quote(name)));
  }
}

void add(Query& query, const ResultFunction& function, const ResultCall& call,
         const Reporter& reporter) {
  if (call.cost && function.name != "cheapest")
    reporter.fail(call.name, fmt::format("{} takes no steps", reporter.quote(call.name)));
  if (call.word && function.name != "shortest" && function.name != "cheapest")
    reporter.fail(*call.word, fmt::format("{} cannot take {}", reporter.quote(call.name),
                                          reporter.quote(*call.word)));
  if (const auto* modifier = std::get_if<Modifier>(&function.meaning))
    return modify(query, *modifier, call, reporter);
  if (const auto* table = std::get_if<Table>(&function.meaning)) {
    query.table = *table;
    if (*table != Table::Triple && *table != Table::Rdfs) query.nonRdfFunction = call.name;
    if (*table == Table::Project) {
      query.positions = positionsOf(call, reporter);
      return;
    }
  }
  const bool isLimit = std::holds_alternative<Limit>(function.meaning);
  checkArgumentCount(reporter, call.name, call.arguments.size(), isLimit);
  if (isLimit) query.limit = countOf(reporter.text(call.arguments.front()));
  if (const auto* reducer = std::get_if<Reducer>(&function.meaning)) {
    query.aggregate = *reducer;
    query.nonRdfFunction = call.name;
  }
}

}  // namespace

Expr filterFunction(const Reporter& reporter, Span name, const std::vector<Expr>& arguments) {
  const FilterFunction& called = lookUp(kFilterFunctions, "filter", name, reporter);
  checkArgumentCount(reporter, name, arguments.size(), called.takesText);
  const Expr term = ir::column(kTested);
  if (called.function == Function::IsNumeric) {
    // Unlike SPARQL, RDFPath does not check the ranges of types such as xsd:byte.
    return anyOf({ir::call(Function::IsInteger, {term}), ir::call(Function::IsNumeric, {term})});
  }
  if (!called.takesText) return ir::call(called.function, {term});
  if (called.function == Function::Lang) return hasLanguage(term, arguments.front());
  return ir::allOf(
      {negation(ir::call(Function::IsBlank, {term})),
       ir::call(called.function, {ir::call(Function::Str, {term}), arguments.front()})});
}

Expr isOrderedNumber(const Expr& term) {
  return compareByValue(term, Comparator::LessOrEqual,
                        ir::constant(Term::typed("INF", xsd::kDouble)));
}

bool mayTakeNumbers(std::string_view name) {
  const ResultFunction* function = find(kResultFunctions, name);
  return function &&
         (function->name == "shortest" || !std::holds_alternative<Modifier>(function->meaning));
}

void addResultFunctions(Query& query, const std::vector<ResultCall>& calls,
                        const Reporter& reporter) {
  const ResultFunction* before = nullptr;
  for (const ResultCall& call : calls) {
    const ResultFunction& function = lookUp(kResultFunctions, "result", call.name, reporter);
    if (before && !mayFollow(*before, function)) {
      reporter.fail(call.name,
                    fmt::format("{} cannot follow `{}`", reporter.quote(call.name), before->name),
                    "`walks` comes first, then `shortest`, `cheapest` and `length`, and only "
                    "`count` or `limit` can follow a table function such as `nodes`");
    }
    add(query, function, call, reporter);
    before = &function;
  }
  checkAgreement(query, reporter);
}

}  // namespace trivium::frontend::rdfpath
