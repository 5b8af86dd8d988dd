#include <fmt/format.h>

#include <set>

#include "driver/explain/figures.h"
#include "driver/explain/findings.h"
#include "driver/explain/outlines.h"
#include "plan/describe.h"
#include "runtime/write/abbreviator.h"

namespace trivium::explain {
namespace {

void collectResources(const plan::Description& part, std::set<ResourceId>& resources) {
  resources.insert(part.resources.begin(), part.resources.end());
  for (const plan::Description& inner : part.parts) collectResources(inner, resources);
}

double secondsOf(const std::vector<Item>& steps) {
  double sum = 0;
  for (const Item& step : steps) sum += step.seconds ? *step.seconds : secondsOf(step.children);
  return sum;
}

class Outliner {
 public:
  Outliner(const plan::Program& program, const frontend::Lowered& query, const Analysis* analysis)
      : program_(program),
        analysis_(analysis),
        numbers_(numberOperators(program)),
        spell_(spellingWith(query.prefixes)),
        steps_(describe(program, spell_)),
        findings_(analysis ? findingsOf(steps_, program, query, *analysis) : Findings()) {}

  std::vector<Item> outline() const { return itemsOf(steps_); }
  const std::vector<Finding>& findings() const { return findings_.all; }

  std::vector<std::string> advice() const {
    const bool hasMeasuredProducts =
        std::ranges::count(findings_.all, "product", &Finding::kind) > 0;
    std::vector<std::string> lines;
    for (size_t number = 0; number < program_.pipelines.size(); ++number) {
      for (const plan::Operator& op : program_.pipelines[number].chain) {
        const auto* lookup = std::get_if<plan::Lookup>(&op);
        if (!hasMeasuredProducts && ignoresItsRow(op, program_) && op.expectedRuns > 1 &&
            lookup->estimatedRows > 1 &&
            op.expectedRuns * lookup->estimatedRows > kRowsOfLargeProduct) {
          lines.push_back(
              fmt::format("pipeline {} pairs each row with all of {}; check that its pattern "
                          "shares a variable with the others",
                          number, name(lookup->source)));
        }
        if (std::holds_alternative<plan::Walk>(op)) {
          lines.push_back(
              fmt::format("pipeline {} lists whole paths, which can be exponentially many; ask "
                          "only for their ends or the shortest, or set a limit",
                          number));
        }
      }
    }
    return lines;
  }

 private:
  std::string name(ResourceId id) const { return nameOf(program_, id, spell_); }

  std::vector<Item> itemsOf(const std::vector<plan::Description>& parts) const {
    std::vector<Item> items;
    for (const plan::Description& part : parts) {
      Item& item = items.emplace_back(Item{.kind = part.kind,
                                           .text = part.text,
                                           .expectedRows = part.expectedRows,
                                           .children = itemsOf(part.parts)});
      if (findings_.marks.contains(&part)) item.marks = findings_.marks.at(&part);
      if (analysis_ && part.op) measureOperator(part, item);
      if (analysis_ && part.step) measureStep(part, item);
    }
    return items;
  }

  void measureOperator(const plan::Description& part, Item& item) const {
    const rt::Profile::OfOperator& record = analysis_->profile.operators[numbers_.at(part.op)];
    item.rows = record.rows;
    uint64_t searches = 0;
    for (const uint64_t count : record.searchesBySize) searches += count;
    std::string title = "rows by round";
    if (record.searchesWithDepths < searches) {
      title += fmt::format(", of only {} of the {} searches, as the others ran in lanes",
                           grouped(record.searchesWithDepths), grouped(searches));
    }
    if (!record.rowsByDepth.empty())
      item.charts.push_back({Chart::Axis::Rounds, title, record.rowsByDepth});
    if (searches > 1)
      item.charts.push_back({Chart::Axis::Sizes, "searches by their rows", record.searchesBySize});
    if (searches > 0) item.runs = searches;
    if (item.kind != "batch") return;
    for (const ResourceId id : part.resources) {
      const auto& events = analysis_->profile.resources[id].events;
      item.events.insert(events.begin(), events.end());
    }
  }

  void measureStep(const plan::Description& part, Item& item) const {
    const rt::Profile& profile = analysis_->profile;
    std::set<ResourceId> filled;
    collectResources(part, filled);
    item.bytes = 0;
    for (const ResourceId id : filled) *item.bytes += profile.resources[id].peakBytes;

    if (const auto* run = std::get_if<plan::Run>(part.step)) {
      const rt::Profile::OfPipeline& record = profile.pipelines[run->pipeline];
      item.seconds = record.seconds;
      item.runs = record.runs;
      item.threads = record.threads;
      item.tier = analysis_->code.isOptimized(run->pipeline) ? "optimized" : "fast";
      return;
    }
    item.seconds = secondsOf(item.children);
    for (const ResourceId id : part.resources) {
      const rt::Profile::OfResource& record = profile.resources[id];
      *item.seconds += record.secondsFinishing;
      if (program_.resources[id].is<resource::Rules>()) item.events = record.events;
      if (record.gains.empty()) continue;
      const auto* carried = std::get_if<resource::Carried>(&program_.resources[id].kind);
      item.charts.push_back(
          {Chart::Axis::Rounds,
           fmt::format("{}rows of {} by {}", carried && !carried->accumulates ? "" : "new ",
                       name(id), carried ? "pass" : "round"),
           record.gains});
      for (const uint64_t gained : record.gains) item.rows = item.rows.value_or(0) + gained;
      for (const auto& [unit, count] : record.events) item.events[unit] += count;
    }
  }

  const plan::Program& program_;
  const Analysis* analysis_;
  std::map<const plan::Operator*, uint32_t> numbers_;
  plan::Spelling spell_;
  std::vector<plan::Description> steps_;
  Findings findings_;
};

}  // namespace

plan::Spelling spellingWith(const Prefixes& prefixes) {
  return [abbreviator = std::make_shared<rt::Abbreviator>(prefixes)](const Term& term) {
    if (term.text().starts_with('$')) return term.text();
    std::string text;
    abbreviator->append(text, term.view());
    return text;
  };
}

void addPlan(Explanation& explanation, const plan::Program& program, const frontend::Lowered& query,
             const Analysis* analysis) {
  const Outliner outliner(program, query, analysis);
  explanation.outline = outliner.outline();
  explanation.advice = outliner.advice();
  explanation.findings = outliner.findings();
  if (analysis) explanation.work = workIn(program, analysis->profile);
}

}  // namespace trivium::explain
