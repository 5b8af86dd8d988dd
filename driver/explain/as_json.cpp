#include <nlohmann/json.hpp>

#include "driver/explain/explanation.h"

namespace trivium::explain {
namespace {

using Json = nlohmann::ordered_json;

Json jsonOf(const std::vector<Item>& items) {
  Json list = Json::array();
  for (const Item& item : items) {
    Json object = {{"kind", item.kind}, {"text", item.text}};
    const auto add = [&](const char* name, const auto& figure) {
      if (figure) object[name] = *figure;
    };
    add("estimated_rows", item.expectedRows);
    add("rows", item.rows);
    add("seconds", item.seconds);
    add("bytes", item.bytes);
    add("runs", item.runs);
    add("threads", item.threads);
    if (!item.tier.empty()) object["tier"] = item.tier;
    if (!item.events.empty()) object["events"] = item.events;
    if (!item.marks.empty()) object["marks"] = item.marks;
    for (const Chart& chart : item.charts) {
      object["charts"].push_back({{"title", chart.title},
                                  {"axis", chart.axis == Chart::Axis::Rounds ? "rounds" : "sizes"},
                                  {"values", chart.values}});
    }
    if (!item.children.empty()) object["children"] = jsonOf(item.children);
    list.push_back(std::move(object));
  }
  return list;
}

Json jsonOf(const Location& place) {
  return {{"file", place.file},
          {"line", place.line},
          {"column", place.column()},
          {"source", place.lineText}};
}

Json jsonOf(const Finding& finding) {
  const Diagnostic& said = finding.diagnostic;
  Json object = {{"kind", finding.kind}, {"message", said.message}};
  if (said.location) object["place"] = jsonOf(*said.location);
  if (said.related) object["related"] = jsonOf(*said.related);
  object["text"] = render(said);
  return object;
}

}  // namespace

std::string asJson(const Explanation& explanation) {
  Json object = {{"stage", explanation.stage}};
  if (const auto& stop = explanation.stop) {
    object["partial"] = true;
    object["stopped"] = {{"cause", stop->failure() == Failure::Limit ? "limit" : "interrupt"},
                         {"message", stop->what()}};
  }
  if (const auto& entailment = explanation.entailment)
    object["entailment"] = {{"technique", entailment->technique}, {"reason", entailment->reason}};
  if (explanation.rewrites) {
    object["passes"] = Json::array();
    for (const auto& [pass, lines] : *explanation.rewrites)
      object["passes"].push_back({{"pass", pass}, {"diff", lines}});
  }
  if (explanation.listing) object["text"] = *explanation.listing;
  if (!explanation.outline.empty()) object["tree"] = jsonOf(explanation.outline);
  if (!explanation.advice.empty()) object["notes"] = explanation.advice;
  for (const Finding& finding : explanation.findings) object["findings"].push_back(jsonOf(finding));
  if (const auto& totals = explanation.totals) {
    object["rows"] = totals->rows;
    object["parse_s"] = totals->parseSeconds;
    object["plan_s"] = totals->planSeconds;
    object["compile_s"] = totals->compileSeconds;
    object["run_s"] = totals->runSeconds;
    if (totals->serialSeconds) object["serial_s"] = *totals->serialSeconds;
  }
  return object.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace trivium::explain
