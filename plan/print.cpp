#include "plan/print.h"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "ir/build.h"
#include "support/overloaded.h"

namespace trivium::plan {
namespace {

using ir::Expr;
using ir::Var;

/// Two digits say all that an estimate knows.
std::string roughly(double rows) {
  constexpr double kLargestInFull = 1e9;
  if (rows >= kLargestInFull) return fmt::format("{:.0e}", rows);
  if (rows < 1) return "<1";
  const double unit = std::max(1.0, std::pow(10, std::floor(std::log10(rows)) - 1));
  return fmt::format("{:.0f}", std::round(rows / unit) * unit);
}

/// The words for relations, columns and accesses.
class Names {
 public:
  Names(const choice::Relations& relations, const Spelling& spell)
      : relations_(relations), spell_(spell) {}

  std::string of(ResourceId id) const {
    const choice::Relation& relation = relations_[id];
    const auto& kind = relation.storage.kind;
    if (const auto* gains = std::get_if<resource::Delta>(&kind))
      return "the new rows of " + of(gains->growing);
    if (relation.storage.is<resource::Output>()) return "the result";
    return fmt::format("{} #{}", relation.name.empty() ? storageOf(id) : relation.name, id);
  }

  std::string_view storageOf(ResourceId id) const {
    return std::visit(Overloaded{[](const resource::Constants&) { return "values"; },
                                 [](const resource::Stored&) { return "stored"; },
                                 [](const resource::GraphNames&) { return "graph names"; },
                                 [](const resource::Sizes&) { return "sizes"; },
                                 [](const resource::Groups&) { return "groups"; },
                                 [](const resource::Ranges&) { return "ranges"; },
                                 [](const resource::Witnesses&) { return "witnesses"; },
                                 [](const resource::Weights&) { return "counts"; },
                                 [](const resource::Sieve&) { return "bit vector"; },
                                 [](const resource::Pairs&) { return "lists of pairs"; },
                                 [](const resource::Growing& member) {
                                   if (member.takesBestFirst)
                                     return "hash sets of best values, the best first";
                                   return !member.keyed ? "hash sets"
                                          : member.keyed->replacesRows()
                                              ? "hash sets of best values"
                                              : "hash sets with a row for each key";
                                 },
                                 [](const resource::Frontier&) { return "a frontier"; },
                                 [](const auto&) { return "table"; }},
                      relations_[id].storage.kind);
  }

  std::string of(const Expr& expr) { return textOf(steady(expr), spell_); }
  std::string of(std::vector<Expr> cells) {
    for (Expr& cell : cells) cell = steady(cell);
    return textOf(cells, spell_);
  }
  std::string of(const std::vector<ir::Operand>& operands) {
    std::vector<Expr> cells;
    cells.reserve(operands.size());
    for (const ir::Operand& each : operands)
      cells.push_back(each == ir::Operand() ? ir::unbound() : ir::valueOf(each));
    return of(std::move(cells));
  }
  std::string of(const Var& name) { return of(ir::column(name)); }
  template <class Columns>
  std::string ofAll(const Columns& names) {
    return of(std::vector<ir::Operand>(names.begin(), names.end()));
  }

  std::string of(const choice::Access& access) {
    std::vector<ir::Operand> keys, rest;
    for (const uint32_t column : access.order)
      (keys.size() < access.keys ? keys : rest).push_back(access.operands[column]);
    while (!rest.empty() && rest.back() == ir::Operand()) rest.pop_back();
    return sourceOf(access) + (keys.empty() ? "" : " at " + of(keys)) +
           (rest.empty() ? "" : " for " + of(rest));
  }

 private:
  std::string sourceOf(const choice::Access& access) const {
    if (const auto* selection = std::get_if<TripleSelection>(&access.source)) {
      const resource::Triples triples = choice::triplesOf(*selection, access.order);
      if (access.path == choice::Access::Path::Stretches)
        return nameOfTriples(triples, spell_, false) + " as they lie";
      return nameOfTriples(triples, spell_, true) +
             (access.path == choice::Access::Path::Gathered ? ", gathered" : "");
    }
    std::string name = of(std::get<ResourceId>(access.source));
    const uint32_t first = access.order.front() + 1;
    switch (access.path) {
      case choice::Access::Path::Sorted: return fmt::format("{} indexed by column {}", name, first);
      case choice::Access::Path::Regrouped:
        return name + " regrouped by " + columnsInWords(access.order, access.keys);
      case choice::Access::Path::Sieve:
        return fmt::format("{} as a bit vector of column {}", name, first);
      default: break;
    }
    return name;
  }

  /// Names that the planner has made up are numbered in the order of their first use, so that the
  /// text does not depend on what the process did before.
  Expr steady(const Expr& expr) {
    return replaceColumns(expr, [&](const Var& name) {
      if (name.find('\'') == Var::npos) return ir::column(name);
      const size_t number = madeUp_.emplace(name, madeUp_.size() + 1).first->second;
      return ir::column(fmt::format("{}'{}", ir::stemOf(name), number));
    });
  }

  const choice::Relations& relations_;
  const Spelling& spell_;
  std::map<Var, size_t> madeUp_;
};

/// Gathers indented lines.
struct Page {
  const choice::Relations& relations;
  Names names;
  std::string text;
  size_t depth = 0;

  void line(const std::string& content, const std::function<void()>& parts = {}) {
    text += std::string(2 * depth, ' ') + content + "\n";
    ++depth;
    if (parts) parts();
    --depth;
  }
  /// `label` is the part that it plays in the line above.
  void show(const choice::Decision& decision, const std::string& label = {});
  void show(const choice::Block& block);
};

struct StepPrinter {
  Page& page;
  Names& names = page.names;

  void operator()(const choice::Loop& op) const { page.show(op.input); }
  void operator()(const choice::Split& op) const {
    page.line("split on " + names.ofAll(op.columns), [&] {
      for (size_t i = 0; i < op.columns.size(); ++i)
        page.show(op.inputs[i], "if " + names.of(op.columns[i]) + " is bound: ");
      page.show(op.inputs.back(), "otherwise: ");
    });
  }
  void operator()(const choice::ShorterFirst& op) const {
    page.line("start at the shorter", [&] {
      for (const choice::Decision& join : op.joins) page.show(join);
    });
  }
  void operator()(const choice::Intersect& op) const {
    page.line("intersect for " + names.of(op.column) + (op.mayMark ? ", with bitmaps" : ""), [&] {
      for (const choice::Access& range : op.ranges) page.line(names.of(range));
    });
  }
  void operator()(const choice::Measure& op) const {
    page.line(op.counts.empty()
                  ? "check " + names.of(op.range)
                  : "measure " + names.of(op.range) + " as " + names.ofAll(op.counts));
  }
  void operator()(const choice::Between& op) const {
    const auto end = [&](const char* words, const choice::Between::Bound& bound) {
      if (isUnbound(bound.base)) return std::string();
      const std::string base = words + names.of(bound.base);
      return isUnbound(bound.offset) ? base : base + " plus " + names.of(bound.offset);
    };
    std::string text = "read the range of " + names.of(op.ranges);
    if (!op.keys.empty()) text += " at " + names.ofAll(op.keys);
    text += end(" from ", op.lower);
    text += end(" up to ", op.upper);
    std::vector<Var> columns;
    columns.reserve(op.columns.size());
    for (const ir::Column& each : op.columns) columns.push_back(each.name);
    page.line(text + " for " + names.ofAll(columns));
  }
  void operator()(const choice::Sift& op) const {
    page.line("keep if " + names.of(op.column) + " is in " + names.of(op.sieve));
  }
  void operator()(const choice::Keep& op) const { page.line("keep if " + names.of(op.condition)); }
  void operator()(const choice::Weigh& op) const {
    page.line(fmt::format("fill {} anew with {}", names.of(op.counts),
                          names.of(std::vector{ir::column(op.key), op.weight})),
              [&] { page.show(op.input); });
  }
};

struct DecisionPrinter {
  Page& page;
  const choice::Decision& decision;
  const std::string& label;
  Names& names = page.names;

  void line(const std::string& content, const std::function<void()>& parts = {}) const {
    page.line(label + content, parts);
  }
  void above(const choice::Decision& input, const std::string& content) const {
    line(content, [&] { page.show(input); });
  }
  std::string counted(const std::string& content) const {
    const std::string given = decision.given.empty() || decision.getIf<choice::Access>()
                                  ? ""
                                  : ", given " + names.ofAll(decision.given);
    return fmt::format("{}{}  [{}]", content, given, roughly(decision.rows));
  }
  void linear(const std::string& strategy, const choice::Linear& op) const {
    line(counted(strategy + " for " + names.ofAll(op.columns)), [&] {
      page.show(op.seed, "seed: ");
      page.show(op.step, "step: ");
    });
  }

  void operator()(const choice::Access& op) const {
    line(counted((op.distinct ? "read distinct " : "read ") + names.of(op)));
  }
  void operator()(const choice::Constants& op) const {
    if (op.values.rows.empty()) return line("no row");
    std::vector<ir::Operand> cells;
    for (const auto& term : op.values.rows.front()) cells.push_back(term ? *term : ir::Operand());
    line("one row" +
         (cells.empty() ? "" : " " + names.ofAll(op.values.columns) + " = " + names.of(cells)));
  }
  void operator()(const choice::CurrentRow& op) const {
    line("the row at hand as " + names.of(op.read.operands));
  }
  void operator()(const choice::Match& op) const {
    if (op.operands == std::vector<ir::Operand>(op.columns.begin(), op.columns.end()))
      return page.show(op.input, label);
    above(op.input, "match " + names.ofAll(op.columns) + " with " + names.of(op.operands));
  }
  void operator()(const choice::Filter& op) const {
    above(op.input, "keep if " + names.of(op.condition));
  }
  void operator()(const choice::Extend& op) const {
    const std::string name = names.of(op.column);
    above(op.input, "set " + name + " = " + names.of(op.value));
  }
  /// It costs nothing, and what it keeps shows in those who read its rows.
  void operator()(const choice::Project& op) const { page.show(op.input, label); }
  void operator()(const choice::Unnest& op) const {
    above(op.input, "unnest " + names.ofAll(std::vector{op.path, op.position, op.term}));
  }
  void operator()(const choice::Call& op) const {
    above(op.input, "call another server with " + names.ofAll(op.arguments));
  }
  void operator()(const choice::Union& op) const {
    line(counted("union"), [&] {
      for (const choice::Decision& input : op.inputs) page.show(input);
    });
  }
  void operator()(const choice::Apply& op) const {
    constexpr std::array kLabels = {
        "keep if any: ", "keep if none: ", "mark if any: ", "optional: "};
    line(counted("for each row"), [&] {
      page.show(op.input);
      page.show(op.body, kLabels[static_cast<size_t>(op.kind)]);
    });
  }
  void operator()(const choice::Limit& op) const {
    above(op.input, "limit" + (op.limit ? fmt::format(" to {}", *op.limit) : "") +
                        (op.offset > 0 ? fmt::format(" after {}", op.offset) : "") +
                        (op.per.empty() ? "" : " for each " + names.ofAll(op.per)));
  }
  void operator()(const choice::Distinct& op) const {
    constexpr std::array kMethods = {"by the first row", "with a set for each call",
                                     "with a set for each ", "with one set"};
    above(op.input, counted(fmt::format("distinct {}{}", kMethods[static_cast<size_t>(op.method)],
                                        op.runColumns.empty() ? "" : names.ofAll(op.runColumns))));
  }
  void operator()(const choice::Join& op) const {
    constexpr std::array kMethods = {"join pairwise", "join multiway", "key by key"};
    line(counted(kMethods[static_cast<size_t>(op.method)]), [&] {
      for (const choice::JoinStep& step : op.steps) std::visit(StepPrinter{page}, step.action);
    });
  }
  void operator()(const choice::Search& op) const {
    linear(
        "search" + (op.limit ? limitInWords(op.limit->rounds, op.limit->roundsInSeed) + "," : ""),
        op.fixpoint);
  }
  void operator()(const choice::Walk& op) const { linear("walk", op.fixpoint); }
  void operator()(const choice::Meet& op) const {
    line(counted("search from both ends"), [&] {
      page.show(op.seed, "seed: ");
      page.show(op.forward, "forward: ");
      page.show(op.backward, "backward: ");
    });
  }
};

struct StatementPrinter {
  Page& page;
  Names& names = page.names;

  void part(const std::string& heading, const choice::Block& block) const {
    if (!block.empty()) page.line(heading, [&] { page.show(block); });
  }

  void operator()(const choice::Fill& op) const {
    std::vector<std::string> sinks;
    for (const auto& [target, cells, origin, rest] : op.sinks) {
      sinks.push_back(names.of(target) + " with " + names.of(cells));
      const auto* table = std::get_if<resource::Table>(&page.relations[target].storage.kind);
      if (table && !table->order.empty()) sinks.back() += ", sorted";
      if (table && table->firstRows)
        sinks.back() += fmt::format(" for the first {}", *table->firstRows);
    }
    page.line(fmt::format("fill {}", fmt::join(sinks, " and ")), [&] {
      page.show(op.rows);
      for (const choice::Sink& sink : op.sinks) {
        if (sink.rest) page.show(*sink.rest, "then for " + names.of(sink.target) + ": ");
      }
    });
  }
  void operator()(const choice::Group& op) const {
    std::string text = "fold into " + names.of(op.target);
    if (std::get<resource::Groups>(page.relations[op.target].storage.kind).array)
      text += " or an array";
    if (!op.keys.empty()) text += " by " + names.ofAll(op.keys);
    for (const ir::Reduction& each : op.reductions)
      text += fmt::format(", {} {}{}", trivium::nameOf(each.reducer),
                          each.distinctOn.empty() ? "" : "distinct ",
                          each.input ? names.of(*each.input) : "rows");
    page.line(text, [&] { page.show(op.rows); });
  }
  void operator()(const choice::Announce& op) const {
    page.line("ask another server ahead, for all rows of " + names.of(op.table));
  }
  void operator()(const choice::Derive& op) const {
    page.line(derivationOf(page.relations[op.target].storage, names.of(op.target),
                           [&](ResourceId id) { return names.of(id); }));
  }
  void operator()(const choice::Rounds& op) const {
    std::vector<std::string> members;
    members.reserve(op.members.size());
    for (const ResourceId id : op.members)
      members.push_back(fmt::format("{} as {}", names.of(id), names.storageOf(id)));
    page.line(fmt::format("rounds of {}{}", fmt::join(members, " and "),
                          op.limit ? limitInWords(op.limit->rounds, op.limit->roundsInSeed) : ""),
              [&] {
                part("at the start", op.seeds);
                part("in each round", op.nested);
                for (const auto& [needs, ways] : op.rules) {
                  for (size_t way = 0; way < ways.size(); ++way)
                    part(headingOfWay(way, needs, [&](auto id) { return names.of(id); }),
                         ways[way]);
                }
              });
  }
  void operator()(const choice::Passes& op) const {
    page.line("passes of the loop at " + op.loop.label, [&] {
      part("at the start", op.initial);
      page.show(op.body);
    });
  }
  void operator()(const choice::Pass& op) const {
    part("in the first pass", op.ahead);
    part("in each pass", op.each);
  }
  void operator()(const choice::BySize& op) const {
    part(
        fmt::format("while {} has fewer than {} rows", names.of(op.relation), op.fewestRowsIfLarge),
        op.ifSmall);
    part("from then on", op.ifLarge);
  }
};

void Page::show(const choice::Decision& decision, const std::string& label) {
  std::visit(DecisionPrinter{*this, decision, label}, *decision.node);
}

void Page::show(const choice::Block& block) {
  for (const choice::Statement& statement : block) std::visit(StatementPrinter{*this}, statement);
}

}  // namespace

std::string print(const choice::Decisions& decisions, const Spelling& spell) {
  Page page{decisions.relations, {decisions.relations, spell}};
  page.show(decisions.main);
  return std::move(page.text);
}

}  // namespace trivium::plan
