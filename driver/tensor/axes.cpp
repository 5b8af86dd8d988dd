#include "driver/tensor/axes.h"

#include <fmt/format.h>

#include <algorithm>

#include "trivium/table.h"

namespace trivium::tensor {
namespace {

std::string_view bare(std::string_view name) {
  return name.substr(name.starts_with('?') || name.starts_with('$') ? 1 : 0);
}

}  // namespace

Source sourceOf(const std::optional<Source>& query, QueryOptions& options) {
  if (query) return *query;
  options.language = Language::Sparql;
  return {"<all triples>", "SELECT ?s ?p ?o { ?s ?p ?o }"};
}

Axes::Axes(const ir::Query& query, const std::optional<std::string>& valueName) {
  if (query.form == ResultForm::Boolean || query.outputs.empty()) {
    throw UsageError({.message = "a tensor needs columns, and the query gives none",
                      .help = "use a query that returns solutions or a graph"});
  }
  for (const ir::Output& output : query.outputs) names.emplace_back(bare(output.header));
  if (query.form == ResultForm::Triples) names = {"s", "p", "o"};
  if (valueName) value = find(*valueName);
}

size_t Axes::find(std::string_view name) const {
  const size_t at = std::ranges::find(names, bare(name)) - names.begin();
  if (at == value)
    throw UsageError({.message = fmt::format("`{}` is the value, and so is no axis", name)});
  if (at < names.size()) return at;
  throw UsageError({.message = fmt::format("the tensor has no axis `{}`", name),
                    .help = fmt::format("the columns are {}", fmt::join(names, ", "))});
}

double numberIn(std::string_view term, std::string_view name) {
  const LiteralValue value = literalValueOf(TermView(term));
  if (const auto* integer = std::get_if<int64_t>(&value)) return static_cast<double>(*integer);
  if (const auto* real = std::get_if<double>(&value)) return *real;
  throw Error(
      {.message = fmt::format("the value `{}` is {}, which is not a number", name, term),
       .help = fmt::format("keep numbers only, as with `FILTER(isNumeric(?{}))`", bare(name))});
}

}  // namespace trivium::tensor
