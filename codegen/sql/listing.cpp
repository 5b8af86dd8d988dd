// A program for a person, and for the driver.

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "codegen/sql/program.h"
#include "codegen/sql/select.h"
#include "support/text.h"

namespace trivium::sql {
namespace {

using Json = nlohmann::json;

std::string under(const std::string& heading, std::string text) {
  while (text.ends_with('\n')) text.pop_back();
  return heading + "\n" + indented(text) + "\n";
}

struct AsText {
  std::string operator()(const Steps& steps) const {
    std::string text;
    for (const Step& step : steps) text += std::visit(*this, step);
    return text;
  }
  std::string operator()(const Store& step) const { return under("store " + step.table, step.sql); }
  std::string operator()(const Keep& step) const {
    return under(
        fmt::format("keep {}{}{}", step.table, step.keys.empty() ? "" : ", partitioned by ",
                    fmt::join(step.keys, ", ")),
        step.sql);
  }
  std::string operator()(const Rounds& step) const {
    std::string seeds, round = (*this)(step.body);
    for (const Rounds::Member& each : step.members) {
      seeds += under(fmt::format("start {} and {} with", each.table, each.delta), each.seed);
      const std::string heading = fmt::format("add to {}, as the next {}", each.table, each.delta);
      if (each.firstStep) round += under("in the first round, " + heading, *each.firstStep);
      round += under((each.firstStep ? "later, " : "") + heading, each.step);
    }
    const std::string bound =
        step.maxRounds ? fmt::format(", at most {} times", *step.maxRounds) : "";
    return under("fixpoint in SQL rounds, as " + step.reason,
                 seeds + under("repeat while rows are new" + bound, round));
  }
  std::string operator()(const Passes& step) const {
    std::string start, pass = (*this)(step.body), heading = "repeat";
    for (const Passes::Carried& each : step.carried) {
      start += under("start " + each.table + " with", each.initial);
      if (each.next) pass += under("next " + each.table, *each.next);
    }
    if (step.goesOn) pass += under("go on if this has a row", *step.goesOn);
    if (step.maxPasses) heading += fmt::format(" at most {} times", *step.maxPasses);
    if (step.watched) heading += " while " + *step.watched + " changes";
    return under("loop at " + printable(step.label), start + under(heading, pass));
  }
  std::string operator()(const Search& step) const {
    std::string text;
    for (const std::string& statement : step.shipped) text += under("ship", statement);
    text += under("run in each task", step.ir);
    text += under(fmt::format("if that ships more than {} rows", step.mostRows),
                  (*this)(step.otherwise));
    return under("fixpoint as compiled code on the executors, into " + step.table, text);
  }
};

template <class T>
Json orNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

struct AsJson {
  Json operator()(const Steps& steps) const {
    Json list = Json::array();
    for (const Step& step : steps) list.push_back(std::visit(*this, step));
    return list;
  }
  Json operator()(const Store& step) const {
    return {{"step", "store"}, {"table", step.table}, {"sql", step.sql}};
  }
  Json operator()(const Keep& step) const {
    return {{"step", "keep"}, {"table", step.table}, {"sql", step.sql}, {"keys", step.keys}};
  }
  Json operator()(const Rounds& step) const {
    Json members = Json::array();
    for (const Rounds::Member& each : step.members) {
      members.push_back({{"table", each.table},
                         {"delta", each.delta},
                         {"seed", each.seed},
                         {"step", each.step},
                         {"first_step", each.firstStep.value_or(each.step)}});
    }
    return {{"step", "rounds"},
            {"members", members},
            {"body", (*this)(step.body)},
            {"max_rounds", orNull(step.maxRounds)},
            {"warning", orNull(step.warning)},
            {"reason", step.reason}};
  }
  Json operator()(const Passes& step) const {
    Json carried = Json::array();
    for (const Passes::Carried& each : step.carried)
      carried.push_back(
          {{"table", each.table}, {"initial", each.initial}, {"next", orNull(each.next)}});
    return {{"step", "passes"},
            {"carried", carried},
            {"body", (*this)(step.body)},
            {"max_passes", orNull(step.maxPasses)},
            {"watched", orNull(step.watched)},
            {"goes_on", orNull(step.goesOn)}};
  }
  Json operator()(const Search& step) const {
    return {{"step", "search"},
            {"table", step.table},
            {"shipped", step.shipped},
            {"ir", step.ir},
            {"types", step.types},
            {"most_rows", step.mostRows},
            {"otherwise", (*this)(step.otherwise)}};
  }
};

}  // namespace

std::string asText(const Program& program) {
  std::string text;
  for (const auto& [name, term] : program.constants)
    text += fmt::format("-- :{} = {}\n", name, printable(term));
  for (const auto& [name, rows] : program.tables)
    text += fmt::format("-- {} has {} rows of the query\n", name, rows.size());
  for (const auto& [relation, table] : program.inputs)
    text += fmt::format("-- {} has the facts of {}\n", table, printable(relation));
  text += AsText()(program.steps);
  for (const auto& [relation, table] : program.outputs)
    text += fmt::format("-- {} is the output {}\n", table, printable(relation));
  if (program.result.empty()) return text;
  std::string heading = "result";
  for (const std::string& header : program.headers) heading += " ?" + printable(header);
  return text + under(heading, program.result);
}

std::string asJson(const Program& program, const Prefixes& prefixes,
                   const std::vector<Diagnostic>& warnings) {
  Json tables = Json::object(), rendered = Json::array();
  for (const auto& [name, rows] : program.tables) {
    for (const auto& row : rows) {
      Json& cells = tables[name].emplace_back();
      for (const std::optional<Term>& cell : row)
        cells.push_back(cell ? Json(cell->text()) : Json());
    }
  }
  for (const Diagnostic& warning : warnings) rendered.push_back(render(warning));
  constexpr std::array kForms = {"solutions", "boolean", "triples"};
  const Json whole = {{"constants", program.constants},
                      {"tables", tables},
                      {"steps", AsJson()(program.steps)},
                      {"result", program.result},
                      {"form", kForms[static_cast<size_t>(program.form)]},
                      {"headers", program.headers},
                      {"inputs", program.inputs},
                      {"outputs", program.outputs},
                      {"prefixes", prefixes},
                      {"warnings", rendered}};
  return whole.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace trivium::sql
