#include "plan/describe.h"

#include <fmt/format.h>

#include "support/overloaded.h"

namespace trivium::plan {
namespace {

using Parts = std::vector<Description>;

std::string inWords(const std::optional<Bound>& bound) {
  return bound ? limitInWords(bound->rounds, bound->roundsInSeed) : "";
}

std::optional<double> expectedRowsOf(const Chain& chain, size_t position) {
  const Operator& op = chain[position];
  const auto* lookup = std::get_if<Lookup>(&op);
  if (lookup && op.expectedRuns > 0) return op.expectedRuns * lookup->estimatedRows;
  if (std::holds_alternative<Append>(op) && op.expectedRuns > 0) return op.expectedRuns;
  const bool isLast = position + 1 == chain.size();
  if (isLast || !isLoop(op) || chain[position + 1].expectedRuns == 0) return std::nullopt;
  return chain[position + 1].expectedRuns;
}

class Describer {
 public:
  Describer(const Program& program, const Spelling& spell) : program_(program), spell_(spell) {}

  Parts describe(const Block& steps) const {
    Parts parts;
    for (const Step& step : steps) {
      Description part = std::visit(*this, step);
      part.step = &step;
      if (!part.text.empty()) parts.push_back(std::move(part));
    }
    return parts;
  }

  Description operator()(const Run& run) const {
    const Pipeline& pipeline = program_.pipelines[run.pipeline];
    const std::vector<std::string> order = inputsOf(pipeline.chain);
    return {.kind = "pipeline",
            .text = fmt::format(
                "pipeline {}{}{}", run.pipeline,
                pipeline.serial || !pipeline.source ? ", on one thread" : "",
                order.size() > 1 ? fmt::format(", joining {}", fmt::join(order, " → ")) : ""),
            .parts = describe(pipeline.chain)};
  }

  Description operator()(const Finish& finish) const {
    const Resource& finished = program_.resources[finish.resource];
    const auto* table = std::get_if<resource::Table>(&finished.kind);
    Description part{.resources = {finish.resource}};
    if (finished.is<resource::Index>()) {
      part.kind = "index";
      part.text = "build " + name(finish.resource);
    } else if (finished.is<resource::Groups>() &&
               finished.layout.size() >
                   std::get<resource::Groups>(finished.kind).accumulators.size()) {
      part.kind = "merge-groups";
      part.text = "merge the threads' parts of " + name(finish.resource);
    } else if (const auto* calls = std::get_if<resource::Calls>(&finished.kind)) {
      part.kind = "request";
      part.text = fmt::format("ask {} ahead, for all rows of {}", name(finish.resource),
                              name(*calls->announced));
    } else if (!tablesBehind(finished).empty()) {
      part.kind = finished.is<resource::Ranges>() ? "sort" : "condense";
      part.text =
          derivationOf(finished, name(finish.resource), [&](ResourceId id) { return name(id); });
    } else if (table && !table->order.empty()) {
      part.kind = "sort";
      part.text = fmt::format(
          "sort {}{}", name(finish.resource),
          table->firstRows ? fmt::format(", keeping the first {}", *table->firstRows) : "");
    }
    return part;
  }

  Description operator()(const Reset& /*reset*/) const { return {}; }

  Description operator()(const Rounds& rounds) const {
    return {.kind = "rounds",
            .text = fmt::format("fixpoint in semi-naive rounds, until no relation grows{}",
                                inWords(rounds.bound)),
            .resources = rounds.members,
            .parts = describe(rounds.body)};
  }

  Description operator()(const Rules& step) const {
    Description all{.kind = "rules", .text = "rules, side by side", .resources = {step.resource}};
    for (const auto& [needs, ways] : step.rules) {
      for (size_t way = 0; way < ways.size(); ++way) {
        all.parts.push_back({.kind = way == 0 ? "rule" : "way",
                             .text = headingOfWay(way, needs, [&](auto id) { return name(id); }),
                             .parts = describe(ways[way])});
      }
    }
    return all;
  }

  Description operator()(const Passes& passes) const {
    std::vector<std::string> ends;
    if (passes.maxPasses) ends.push_back(fmt::format("{} passes are done", *passes.maxPasses));
    if (passes.watched) ends.push_back(name(*passes.watched) + " stays the same");
    if (passes.goesOn) ends.push_back(name(*passes.goesOn) + " has no row");
    return {.kind = "passes",
            .text = ends.empty()
                        ? name(passes.loop) + ", without end"
                        : fmt::format("{}, until {}", name(passes.loop), fmt::join(ends, " or ")),
            .resources = passes.carried,
            .parts = describe(passes.body)};
  }

  Description operator()(const Once& once) const {
    return {.kind = "once", .text = "the first time only", .parts = describe(once.body)};
  }

  Description operator()(const Choose& choice) const {
    return {.kind = "choice",
            .text = fmt::format("choose a plan for the pass by the rows that {} has gained by now",
                                name(choice.member)),
            .parts = {{.kind = "arm",
                       .text = fmt::format("below {}", choice.fewestRowsIfLarge),
                       .parts = describe(choice.ifSmall)},
                      {.kind = "arm", .text = "otherwise", .parts = describe(choice.ifLarge)}}};
  }

  Description operator()(const Lookup& op) const {
    if (op.outputs.empty() && !op.keys.empty())
      return {"lookup", fmt::format("find {} in {}", list(op.keys), name(op.source))};
    return {"lookup", fmt::format("for each {}{} in {}{}", op.distinct ? "distinct " : "",
                                  op.outputs.empty() ? "row" : list(op.outputs), place(op),
                                  op.screen ? ", screened in batches" : "")};
  }

  Description operator()(const Merge& op) const {
    Description part{"merge"};
    std::vector<std::string> places;
    for (const auto& [terms, marks] : op.sides) {
      places.push_back(place(terms) + (marks ? fmt::format(" (marked in {})", name(*marks)) : ""));
      if (marks) part.resources.push_back(*marks);
    }
    part.text =
        fmt::format("for each ?{} in a merge of {}", op.output, fmt::join(places, " with "));
    return part;
  }

  Description operator()(const Measure& op) const {
    return {"measure",
            fmt::format("?{} = the number of rows, if any, in {}", op.output, place(op.rows))};
  }

  Description operator()(const Weigh& op) const {
    return {.kind = "weigh",
            .text = fmt::format("fill {} anew, adding {} to {} for each row of", name(op.weights),
                                text(op.rows.results[1]), text(op.rows.results[0])),
            .resources = {op.weights},
            .parts = describe(op.rows.chain)};
  }

  Description operator()(const Test& op) const {
    return {"filter", "keep if " + text(op.condition)};
  }

  Description operator()(const Compute& op) const {
    return {"compute", fmt::format("?{} = {}{}", op.output, text(op.value),
                                   op.memo ? ", once for each term" : "")};
  }

  Description operator()(const Spread& op) const {
    return {"spread",
            fmt::format("for each (?{} ?{}) in path {}", op.position, op.term, text(op.path))};
  }

  Description operator()(const Invoke& op) const {
    const bool isRange = program_.resources[op.source].is<resource::Ranges>();
    std::vector<Expr> arguments = op.arguments;
    if (isRange) std::erase_if(arguments, ir::isUnbound);
    return {op.isExternal ? "call"
            : isRange     ? "range"
                          : "gather",
            fmt::format("for each {} from {}{}{}", op.outputs.empty() ? "row" : list(op.outputs),
                        name(op.source), arguments.empty() ? "" : " with ", list(arguments))};
  }

  Description operator()(const Branch& op) const {
    Description part{"union", fmt::format("for each {} of a union",
                                          op.outputs.empty() ? "row" : list(op.outputs))};
    for (const Arm& each : op.arms) part.parts.push_back(arm("arm", "of", each));
    return part;
  }

  Description operator()(const Fallback& op) const {
    return {.kind = "optional",
            .text = fmt::format("for each {} of an optional part, or else {}", list(op.outputs),
                                list(op.otherwise)),
            .parts = {arm("arm", "of", op.attempt)}};
  }

  Description operator()(const Probe& op) const {
    return {.kind = "probe",
            .text = op.keep == Probe::Keep::Always
                        ? fmt::format("?{} = whether there is a row in", op.found)
                        : fmt::format("keep if there is {} row in",
                                      op.keep == Probe::Keep::IfAny ? "a" : "no"),
            .parts = describe(op.chain)};
  }

  Description operator()(const Aside& op) const {
    return {.kind = "aside",
            .text = "for one of the rules that share this join",
            .parts = describe(op.chain)};
  }

  Description operator()(const Forget& op) const { return {"forget", "empty " + name(op.set)}; }

  Description operator()(const Dedupe& op) const {
    return {.kind = "dedupe",
            .text = fmt::format("keep if {} is new to {}", list(op.row), name(op.set)),
            .resources = {op.set}};
  }

  Description operator()(const Search& op) const {
    return {.kind = "search",
            .text = fmt::format(
                "{} {} of a fixpoint, as a breadth-first search with {}{}{}",
                op.count ? fmt::format("?{} = the number, if any, of", *op.count) : "for each",
                list(op.row), name(op.visited), inWords(op.bound),
                op.countsIf ? "; one by one unless " + text(*op.countsIf) : ""),
            .resources = {op.visited},
            .parts = {arm("seed", "starting at", op.seed), arm("step", "stepping to", op.step)}};
  }

  Description operator()(const Batch& op) const {
    return {
        .kind = "batch",
        .text = fmt::format("if their searches overlap, solve up to 512 {} at once in {}",
                            op.kept.empty() ? "rows" : "of " + list(op.kept), name(op.lanes)),
        .resources = {op.lanes, op.explored},
        .parts = {arm("seed", "starting at", op.seed),
                  arm("step", fmt::format("recording once how ?{} steps to", op.node), op.step)}};
  }

  Description operator()(const Unite& op) const {
    return {"unite", fmt::format("keep unless {} at {} is a bitmap, which is added whole",
                                 name(op.source), text(op.sourceKey))};
  }

  Description operator()(const Meet& op) const {
    const auto end = [&](std::string_view direction, const Meet::End& from) {
      return arm(
          "step",
          fmt::format("stepping {} from ?{} with {} to", direction, from.node, name(from.visited)),
          from.step);
    };
    return {.kind = "meet",
            .text = fmt::format("keep if a fixpoint reaches {}, as a search from both ends",
                                text(op.goal)),
            .resources = {op.forward.visited, op.backward.visited},
            .parts = {arm("seed", "starting at", op.seed), end("forward", op.forward),
                      end("backward", op.backward)}};
  }

  Description operator()(const Walk& op) const {
    return {.kind = "walk",
            .text = fmt::format("for each {} of a fixpoint, as a depth-first walk from {}",
                                list(op.row), list(op.start)),
            .resources = {op.stack},
            .parts = {arm("step", "stepping to", op.step)}};
  }

  Description operator()(const Limit& op) const {
    const std::string kept = op.limit ? fmt::format("keep {} rows", *op.limit) : "keep the rows";
    return {.kind = "limit",
            .text = fmt::format("{}{}{}", kept,
                                op.offset > 0 ? fmt::format(" after the first {}", op.offset) : "",
                                op.per.empty() ? "" : " for each " + list(op.per)),
            .resources = {op.counter}};
  }

  Description operator()(const Append& op) const {
    return {.kind = "append",
            .text = fmt::format("add {} to {}", list(op.row), name(op.target)),
            .resources = {op.target}};
  }

  Description operator()(const Fold& op) const {
    const auto& [accumulators, array] =
        std::get<resource::Groups>(program_.resources[op.groups].kind);
    Description part{.kind = "group",
                     .text = op.keys.empty() ? "fold into " + name(op.groups)
                                             : fmt::format("group by {} into {}", list(op.keys),
                                                           name(op.groups)),
                     .resources = {op.groups}};
    for (size_t i = 0; i < accumulators.size(); ++i) {
      const Contribution& each = op.contributions[i];
      part.text +=
          fmt::format(", {} {}{}", trivium::nameOf(accumulators[i].reducer),
                      each.once ? "distinct " : "", each.input ? text(*each.input) : "rows");
      if (op.rows) part.text += fmt::format(", {} at a time", text(*op.rows));
      if (each.once) part.resources.push_back(each.once->set);
    }
    if (array) {
      part.text += fmt::format("; many groups go to {}", name(*array));
      part.resources.push_back(*array);
    }
    return part;
  }

 private:
  Parts describe(const Chain& chain) const {
    Parts parts;
    for (size_t i = 0; i < chain.size(); ++i) {
      Description& part = parts.emplace_back(std::visit(*this, chain[i]));
      part.op = &chain[i];
      part.expectedRows = expectedRowsOf(chain, i);
    }
    return parts;
  }

  Description arm(std::string kind, std::string_view heading, const Arm& described) const {
    return {.kind = std::move(kind),
            .text = fmt::format("{} {}", heading,
                                described.results.empty() ? "rows" : list(described.results)),
            .parts = describe(described.chain)};
  }

  /// What the outermost loops run over.
  std::vector<std::string> inputsOf(const Chain& chain) const {
    std::vector<std::string> names;
    // A loop over an input's keys and one over the rows of each count as one.
    std::optional<std::string> wasKeysOf;
    for (const Operator& op : chain) {
      std::visit(Overloaded{[&](const Lookup& lookup) {
                              if (wasKeysOf != shortName(lookup.source))
                                names.push_back(shortName(lookup.source));
                              wasKeysOf =
                                  lookup.distinct ? std::optional(names.back()) : std::nullopt;
                            },
                            [&](const Merge& merge) {
                              std::string& all = names.emplace_back();
                              for (const Merge::Side& side : merge.sides)
                                all += (all.empty() ? "" : " ∩ ") + shortName(side.terms.source);
                            },
                            [&](const Branch&) { names.emplace_back("a union"); },
                            [&](const auto&) {
                              if (isLoop(op) && !chainsOf(op).empty())
                                names.emplace_back(std::holds_alternative<Fallback>(op)
                                                       ? "an optional part"
                                                       : "a fixpoint");
                            }},
                 op);
    }
    return names;
  }

  std::string name(ResourceId id) const { return nameOf(program_, id, spell_); }

  std::string shortName(ResourceId id) const {
    const auto& kind = program_.resources[id].kind;
    if (const auto* triples = std::get_if<resource::Triples>(&kind))
      return nameOfTriples(*triples, spell_, false);
    const auto* index = std::get_if<resource::Index>(&kind);
    return name(index ? index->table : id);
  }

  std::string place(const Lookup& op) const {
    return name(op.source) + (op.keys.empty() ? "" : " at " + list(op.keys));
  }

  std::string text(const Expr& expr) const { return textOf(expr, spell_); }

  std::string list(const std::vector<Expr>& cells) const { return textOf(cells, spell_); }

  std::string list(const std::vector<Register>& registers) const {
    std::vector<Expr> cells;
    cells.reserve(registers.size());
    for (const Register& each : registers)
      cells.push_back(each.empty() ? ir::unbound() : ir::column(each));
    return list(cells);
  }

  const Program& program_;
  const Spelling& spell_;
};

}  // namespace

std::vector<Description> describe(const Program& program, const Spelling& spell) {
  return Describer(program, spell).describe(program.main);
}

std::string nameOf(const Program& program, ResourceId id, const Spelling& spell) {
  const auto name = [&](ResourceId other) { return nameOf(program, other, spell); };
  const auto numbered = [&](std::string_view kind) {
    const auto own = program.names.find(id);
    return fmt::format("{} #{}", own == program.names.end() ? kind : own->second, id);
  };
  return std::visit(
      Overloaded{
          [&](const resource::Triples& triples) { return nameOfTriples(triples, spell, true); },
          [&](const resource::Stretches& wanted) {
            return "the stretches of " + nameOfTriples({wanted.selection}, spell, false);
          },
          [&](const resource::Sizes& wanted) {
            return "the sizes of " + nameOfTriples({wanted.selection}, spell, false);
          },
          [&](const resource::Screen&) { return numbered("screen"); },
          [&](const resource::Memo&) { return numbered("memo"); },
          [&](const resource::Gathered& gathered) {
            return nameOfTriples(gathered.triples, spell, false);
          },
          [](const resource::Stored& stored) { return stored.name; },
          [](const resource::GraphNames&) { return std::string("the names of the graphs"); },
          [&](const resource::Constants&) { return numbered("values"); },
          [&](const resource::Table&) { return numbered("table"); },
          [&](const resource::Index& index) {
            return fmt::format("the index of {} by column {}", name(index.table),
                               index.columns.front() + 1);
          },
          [&](const resource::Ranges&) { return numbered("ranges"); },
          [&](const resource::Witnesses&) { return numbered("witnesses"); },
          [&](const resource::Groups&) { return numbered("groups"); },
          [&](const resource::GroupArray&) { return numbered("array"); },
          [&](const resource::Carried&) { return numbered("table"); },
          [](const resource::Loop& loop) { return "the loop at " + loop.label; },
          [&](const resource::Growing&) { return numbered("relation"); },
          [&](const resource::Pairs&) { return numbered("relation"); },
          [&](const resource::Frontier&) { return numbered("frontier"); },
          [&](const resource::Lanes&) { return numbered("lanes"); },
          [&](const resource::Delta& delta) { return "the new rows of " + name(delta.growing); },
          [&](const resource::Regrouped& copy) {
            return name(copy.growing) + " by " + columnsInWords(copy.columns, copy.keys);
          },
          [&](const resource::Rules&) { return numbered("rules"); },
          [&](const resource::Seen&) { return numbered("hash set"); },
          [&](const resource::Marks&) { return numbered("bitmap"); },
          [&](const resource::Weights&) { return numbered("counts"); },
          [&](const resource::Sieve&) { return numbered("bit vector"); },
          [&](const resource::Stack&) { return numbered("stack"); },
          [&](const resource::Counter&) { return numbered("counter"); },
          [](const resource::Calls& calls) {
            const auto* api = std::get_if<ApiCall>(&calls.call.target);
            // The query part may hold a key.
            return api ? "the API " + api->url.substr(0, api->url.find('?')) : "a SPARQL endpoint";
          },
          [&](const resource::Warning&) { return numbered("warning"); },
          [](const resource::Output& output) {
            return std::string(output.mayRepeat ? "the result, which drops repeats" : "the result");
          }},
      program.resources[id].kind);
}

}  // namespace trivium::plan
