#include <fmt/format.h>

#include <array>

#include "ir/plan/plan.h"
#include "ir/print.h"
#include "support/overloaded.h"

namespace trivium::plan {
namespace {

std::string list(const std::vector<Expr>& cells) {
  std::vector<std::string> texts;
  texts.reserve(cells.size());
  for (const Expr& cell : cells) texts.push_back(ir::isUnbound(cell) ? "_" : ir::print(cell));
  return fmt::format("({})", fmt::join(texts, " "));
}

std::string list(const std::vector<Register>& registers) {
  std::vector<Expr> cells;
  cells.reserve(registers.size());
  for (const Register& name : registers)
    cells.push_back(name.empty() ? ir::unbound() : ir::column(name));
  return list(cells);
}

std::string bound(const std::optional<uint64_t>& rounds) {
  return rounds ? fmt::format(", for at most {} rounds", *rounds) : "";
}

std::string nameOf(const resource::Triples& triples) {
  constexpr std::array kPositions = {"subject", "predicate", "object", "graph"};
  std::vector<std::string> order;
  order.reserve(triples.order.size());
  for (const Position position : triples.order)
    order.emplace_back(kPositions[static_cast<size_t>(position)]);
  const TripleSelection& chosen = triples.selection;
  return fmt::format("{}{} by {}", chosen.predicate ? chosen.predicate->text() : "all triples",
                     chosen.graph           ? " in " + chosen.graph->text()
                     : chosen.inNamedGraphs ? " in named graphs"
                                            : "",
                     fmt::join(order, ", "));
}

class Describer {
 public:
  explicit Describer(const Program& program) : program_(program) {}

  std::string text() && {
    block(program_.main);
    return std::move(text_);
  }

  void operator()(const Run& run) {
    const Pipeline& pipeline = program_.pipelines[run.pipeline];
    line("pipeline {}{}", run.pipeline,
         pipeline.serial || !pipeline.source ? ", on one thread" : "");
    nested(pipeline.chain);
  }
  void operator()(const Finish& finish) {
    const Resource& finished = program_.resources[finish.resource];
    const auto* table = std::get_if<resource::Table>(&finished.kind);
    if (finished.is<resource::Index>()) line("build {}", name(finish.resource));
    if (table && !table->order.empty()) {
      line("sort {}{}", name(finish.resource),
           table->firstRows ? fmt::format(", keeping the first {}", *table->firstRows) : "");
    }
  }
  void operator()(const Reset& /*reset*/) {}
  void operator()(const Rounds& rounds) {
    line("semi-naive rounds, until no relation grows{}", bound(rounds.maxRounds));
    ++depth_;
    block(rounds.body);
    --depth_;
  }

  void operator()(const Lookup& op) {
    line("for each {}{} in {}{}  [~{:.3g} rows]", op.distinct ? "distinct " : "", list(op.outputs),
         name(op.source), op.keys.empty() ? "" : " at " + list(op.keys), op.estimatedRows);
  }
  void operator()(const Merge& op) {
    line("for each (?{}) in a merge of {} at {} with {} at {}", op.output, name(op.sides[0].source),
         list(op.sides[0].keys), name(op.sides[1].source), list(op.sides[1].keys));
  }
  void operator()(const Test& op) { line("keep if {}", ir::print(op.condition)); }
  void operator()(const Compute& op) { line("?{} = {}", op.output, ir::print(op.value)); }
  void operator()(const Spread& op) {
    line("for each (?{} ?{}) in path {}", op.position, op.term, ir::print(op.path));
  }
  void operator()(const Branch& op) {
    for (const Arm& each : op.arms)
      arm(&each == &op.arms.front() ? fmt::format("for each {} from", list(op.outputs))
                                    : "and from",
          each);
  }
  void operator()(const Fallback& op) {
    arm(fmt::format("for each {} from", list(op.outputs)), op.attempt);
    line("or else {}", list(op.otherwise));
  }
  void operator()(const Probe& op) {
    if (op.keep == Probe::Keep::Always) {
      line("?{} = whether there is a row in", op.found);
    } else {
      line("keep if there is {} row in", op.keep == Probe::Keep::IfAny ? "a" : "no");
    }
    nested(op.chain);
  }
  void operator()(const Forget& op) { line("empty {}", name(op.set)); }
  void operator()(const Dedupe& op) { line("keep if {} is new to {}", list(op.row), name(op.set)); }
  void operator()(const Search& op) {
    arm(fmt::format("for each {} of a breadth-first search with {}{}, from", list(op.row),
                    name(op.visited), bound(op.maxRounds)),
        op.seed);
    arm("stepping by", op.step);
  }
  void operator()(const Meet& op) {
    arm(fmt::format("keep if a search from both ends connects {} with", ir::print(op.goal)),
        op.seed);
    arm(fmt::format("stepping forward from ?{} with {} by", op.forward.node,
                    name(op.forward.visited)),
        op.forward.step);
    arm(fmt::format("and backward from ?{} with {} by", op.backward.node,
                    name(op.backward.visited)),
        op.backward.step);
  }
  void operator()(const Walk& op) {
    arm(fmt::format("for each {} of a depth-first walk from {}, stepping by", list(op.row),
                    list(op.start)),
        op.step);
  }
  void operator()(const Limit& op) {
    line("skip {} rows{}{}", op.offset, op.limit ? fmt::format(" and keep {}", *op.limit) : "",
         op.per.empty() ? "" : " for each " + list(op.per));
  }
  void operator()(const Append& op) { line("add {} to {}", list(op.row), name(op.target)); }
  void operator()(const Fold& op) {
    const auto& accumulators =
        std::get<resource::Groups>(program_.resources[op.groups].kind).accumulators;
    std::string folded;
    for (size_t i = 0; i < accumulators.size(); ++i) {
      const Contribution& each = op.contributions[i];
      folded +=
          fmt::format(", {} {}{}", trivium::nameOf(accumulators[i].reducer),
                      each.once ? "distinct " : "", each.input ? ir::print(*each.input) : "rows");
    }
    line("group by {} into {}{}", list(op.keys), name(op.groups), folded);
  }

 private:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    text_ += std::string(2 * depth_, ' ') +
             fmt::format(format, std::forward<Arguments>(arguments)...) + "\n";
  }

  void block(const Block& steps) {
    for (const Step& step : steps) std::visit(*this, step);
  }

  void nested(const Chain& chain, const std::vector<Expr>* results = nullptr) {
    ++depth_;
    for (const Operator& op : chain) std::visit(*this, op);
    if (results) line("give {}", list(*results));
    --depth_;
  }

  void arm(const std::string& heading, const Arm& described) {
    line("{}", heading);
    nested(described.chain, &described.results);
  }

  std::string name(ResourceId id) const {
    const auto numbered = [id](std::string_view kind) { return fmt::format("{} #{}", kind, id); };
    return std::visit(
        Overloaded{
            [](const resource::Triples& triples) { return nameOf(triples); },
            [](const resource::GraphNames&) { return std::string("the names of the graphs"); },
            [&](const resource::Constants&) { return numbered("values"); },
            [&](const resource::Table&) { return numbered("table"); },
            [&](const resource::Index& index) {
              return fmt::format("the index of {} by columns {}", name(index.table),
                                 fmt::join(index.columns, ", "));
            },
            [&](const resource::Groups&) { return numbered("groups"); },
            [&](const resource::Growing&) { return numbered("relation"); },
            [&](const resource::Delta& delta) { return "the new rows of " + name(delta.growing); },
            [&](const resource::Regrouped& copy) {
              return fmt::format("{} by column {}", name(copy.growing), copy.columns.front());
            },
            [&](const resource::Seen&) { return numbered("hash set"); },
            [&](const resource::Marks&) { return numbered("bitmap"); },
            [&](const resource::Stack&) { return numbered("stack"); },
            [&](const resource::Counter&) { return numbered("counter"); },
            [](const resource::Output&) { return std::string("the result"); }},
        program_.resources[id].kind);
  }

  const Program& program_;
  std::string text_;
  size_t depth_ = 0;
};

}  // namespace

std::string describe(const Program& program) { return Describer(program).text(); }

}  // namespace trivium::plan
