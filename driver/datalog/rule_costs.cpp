#include "driver/datalog/rule_costs.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "driver/explain/figures.h"
#include "frontend/datalog/lower/lower.h"
#include "frontend/datalog/traverse.h"
#include "support/text.h"

namespace trivium::datalog {

RuleCosts::RuleCosts(const checked::Program& program) : program_(program) {
  std::map<std::tuple<size_t, size_t, checked::RelationId>, size_t> written;
  for (const checked::Stratum& stratum : program.strata) {
    for (const std::vector<size_t>* rules : {&stratum.rules, &stratum.subsumptions}) {
      for (const size_t number : *rules) {
        const checked::Rule& rule = program.rules[number];
        const auto [known, isNew] = written.try_emplace(
            {rule.place.file, rule.place.span.offset, rule.relation}, costs_.size());
        if (isNew) costs_.push_back({&rule});
        positions_[checked::originOf(number)] = known->second;
        forEachAtom(rule.body, [&](const checked::Atom& atom) {
          if (!rule.dominator && std::ranges::count(stratum.relations, atom.relation) > 0)
            costs_[known->second].isRecursive = true;
        });
      }
    }
  }
}

void RuleCosts::add(const explain::Explanation& stratum) {
  if (stratum.totals) totalSeconds_ += stratum.totals->runSeconds;
  for (const explain::Work& work : stratum.work) {
    for (const uint32_t origin : work.origins) costs_[positions_.at(origin)].hasCode = true;
  }
  for (const explain::Work& work : stratum.work) {
    std::set<size_t> rules;
    for (const uint32_t origin : work.origins) {
      rules.insert(positions_.at(origin));
      if (!work.recurses) continue;
      if (const auto closure = closureAbsorbing(positions_.at(origin))) rules.insert(*closure);
    }
    charge(rules, work.seconds, work.rows);
  }
}

/// The standard form of a closure takes its steps by the body of the base case, so that nothing is
/// left of the recursive rule.
std::optional<size_t> RuleCosts::closureAbsorbing(size_t base) const {
  std::optional<size_t> found;
  for (size_t other = 0; other < costs_.size(); ++other) {
    const Cost& cost = costs_[other];
    if (!cost.isRecursive || cost.rule->relation != costs_[base].rule->relation) continue;
    if (cost.hasCode) return std::nullopt;
    found = other;
  }
  return found;
}

/// Shared code is charged once: to a recursive rule if there is one, and else to the last.
void RuleCosts::charge(const std::set<size_t>& rules, double seconds, uint64_t rows) {
  const size_t host = std::ranges::max(
      rules, {}, [&](size_t rule) { return std::pair(costs_[rule].isRecursive, rule); });
  costs_[host].seconds += seconds;
  costs_[host].rows += rows;
  chargedSeconds_ += seconds;
  for (const size_t rule : rules) {
    if (rule != host) costs_[rule].hosts.insert(host);
  }
}

std::vector<const RuleCosts::Cost*> RuleCosts::costliestFirst() const {
  std::vector<const Cost*> sorted;
  sorted.reserve(costs_.size());
  for (const Cost& cost : costs_) sorted.push_back(&cost);
  std::ranges::sort(sorted, {}, [](const Cost* cost) { return std::pair(-cost->seconds, cost); });
  return sorted;
}

bool RuleCosts::isCostly(const Cost& cost, const Cost& costliest) const {
  constexpr double kLargeShare = 0.2;
  return cost.seconds > 0 && (&cost == &costliest || cost.seconds >= kLargeShare * totalSeconds_);
}

std::string RuleCosts::placeOf(const Cost& cost) const {
  const Location place = program_.locate(cost.rule->place);
  return printable(fmt::format("{}:{}", place.file, place.line));
}

/// On one line.
std::string RuleCosts::textOf(const Cost& cost) const {
  const auto& [file, span] = cost.rule->place;
  std::istringstream words(program_.files[file].text.substr(span.offset, span.length));
  std::string text;
  for (std::string word; words >> word;) text += (text.empty() ? "" : " ") + word;
  return text;
}

std::string RuleCosts::asText(bool colour) const {
  constexpr size_t kLongestRule = 80;
  const std::vector<const Cost*> sorted = costliestFirst();
  std::vector<std::array<std::string, 4>> lines = {{"time", "rows", "place", "rule"}};
  for (const Cost* cost : sorted) {
    const std::string whole = textOf(*cost);
    const std::string& relation = program_.relations[cost->rule->relation].name;
    std::string text = whole.substr(0, whole.find(' ', kLongestRule));
    if (text.size() < whole.size()) text += " …";
    if (!whole.starts_with(relation + "(")) text += fmt::format("  (for {})", relation);
    for (const size_t host : cost->hosts)
      text += fmt::format("  (runs within {})", placeOf(costs_[host]));
    if (!cost->hasCode && cost->seconds == 0) text += "  (no code of its own)";
    text = printable(text);
    if (isCostly(*cost, *sorted.front())) {
      text +=
          fmt::format("  {}◀ {:.0f}% of the time{}", colour ? "\x1b[1;33m" : "",
                      100 * std::min(1.0, cost->seconds / totalSeconds_), colour ? "\x1b[0m" : "");
    }
    lines.push_back({explain::duration(cost->seconds), explain::grouped(cost->rows), placeOf(*cost),
                     std::move(text)});
  }
  lines.push_back({explain::duration(std::max(0.0, totalSeconds_ - chargedSeconds_)), "", "",
                   "shared by all: indexes, removing duplicates, handing rows on"});
  std::array<size_t, 3> widths{};
  for (const auto& line : lines) {
    for (size_t i = 0; i < widths.size(); ++i)
      widths[i] = std::max(widths[i], displayWidth(line[i]));
  }
  std::string text = "# rules, the costliest first\n";
  for (const auto& [time, rows, place, rule] : lines) {
    text += fmt::format("{:>{}}  {:>{}}  {:<{}}  {}\n", time, widths[0], rows, widths[1], place,
                        widths[2], rule);
  }
  return text;
}

void RuleCosts::addTo(nlohmann::ordered_json& object) const {
  using Json = nlohmann::ordered_json;
  const auto placed = [&](const Cost& cost) {
    const Location place = program_.locate(cost.rule->place);
    return Json{{"file", place.file},
                {"line", place.line},
                {"column", place.column()},
                {"relation", program_.relations[cost.rule->relation].name}};
  };
  const std::vector<const Cost*> sorted = costliestFirst();
  Json rules = Json::array();
  for (const Cost* cost : sorted) {
    Json rule = placed(*cost);
    rule["text"] = textOf(*cost);
    rule["seconds"] = cost->seconds;
    rule["rows"] = cost->rows;
    if (isCostly(*cost, *sorted.front())) rule["costliest"] = true;
    for (const size_t host : cost->hosts) rule["runs_within"].push_back(placed(costs_[host]));
    rules.push_back(std::move(rule));
  }
  object["rules"] = std::move(rules);
  object["shared_s"] = std::max(0.0, totalSeconds_ - chargedSeconds_);
}

}  // namespace trivium::datalog
