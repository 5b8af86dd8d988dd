// Each statement becomes steps at the end of the innermost open block.

#include <utility>

#include "plan/lower/lower.h"
#include "plan/lower/lowering.h"

namespace trivium::plan {
namespace {

struct StatementLowering {
  Lowering& lowering;
  Assembler& assembler = lowering.assembler;
  Sources& sources = lowering.sources;

  void lower(const choice::Block& block) const {
    for (const choice::Statement& statement : block) std::visit(*this, statement);
  }

  void operator()(const choice::Fill& op) const {
    Flow flow;
    const Bindings row = lowering.lower(op.rows, flow, {});
    std::vector<ResourceId> completed;
    if (!op.row.empty()) lowering.currentRows.insert_or_assign(op.row, cellsOf(row, op.passed));
    for (const choice::Sink& sink : op.sinks) {
      if (sink.rest) addAside(sink, flow);
    }
    for (const choice::Sink& sink : op.sinks) {
      if (sink.rest) continue;
      const ResourceId target = sink.target;
      Append append = appendFor(sink, row);
      const Resource& into = lowering.relations[target].storage;
      const bool hasBitmaps = into.is<resource::Pairs>() || into.is<resource::Frontier>();
      if (hasBitmaps && !assembler.isSettledTerm(append.row.back()))
        waitInTable(append.row, into.layout, flow);
      flow.add(std::move(append));
      flow.chain.back().origin = sink.origin;
      if (into.is<resource::Table>()) emptyIfRepeated(target);  // Frees the last round's rows.
      if (!hasBitmaps && !into.is<resource::Growing>() && !into.is<resource::Carried>())
        completed.push_back(target);
    }
    assembler.addPipeline(assembler.depth(), std::move(flow));
    for (const ResourceId target : completed) publish(target);
  }

  void operator()(const choice::Group& op) const {
    Flow flow;
    const Bindings row = lowering.lower(op.rows, flow, {});
    Fold fold{op.target, cellsOf(row, op.keys)};
    for (const ir::Reduction& reduction : op.reductions) {
      Contribution& contribution = fold.contributions.emplace_back();
      if (reduction.input) contribution.input = cellOf(row, *reduction.input);
      if (reduction.distinctOn.empty()) continue;
      std::vector<Expr> identity = cellsOf(row, reduction.distinctOn);
      identity.insert(identity.end(), fold.keys.begin(), fold.keys.end());
      contribution.once = assembler.addDedupeOfAllRows(std::move(identity), flow);
    }
    flow.add(std::move(fold));
    assembler.addPipeline(assembler.depth(), std::move(flow));
    publish(op.target);
  }

  void operator()(const choice::Announce& op) const {
    add(Finish{assembler.addResource({resource::Calls{op.call, op.table, op.columns}})});
  }

  void operator()(const choice::Derive& op) const { publish(op.target); }

  void operator()(const choice::Rounds& op) const {
    for (const ResourceId member : op.members) emptyIfRepeated(member);
    lower(op.seeds);
    Rounds rounds{.members = op.members, .bound = assembler.boundFor(op.limit)};
    assembler.openBlock();
    for (const ResourceId member : op.members)
      sources.renew(member, {assembler.depth(), &rounds.members});
    for (const ResourceId gains : op.gains) sources.renew(gains, {assembler.depth()});
    lower(op.nested);
    Rules rules{assembler.addResource({resource::Rules{op.secondsBeforeTrial}})};
    for (const auto& [needs, ways] : op.rules) {
      rules.rules.push_back({needs});
      for (const choice::Block& way : ways) rules.rules.back().ways.push_back(blockOf(way));
    }
    if (!rules.rules.empty()) add(std::move(rules));
    rounds.body = assembler.closeBlock();

    const std::vector<ResourceId> copies(rounds.members.begin() + std::ssize(op.members),
                                         rounds.members.end());
    add(std::move(rounds));
    for (const ResourceId copy : copies) add(Reset{copy});
    for (const ResourceId member : op.members) sources.renew(member, {assembler.depth()});
  }

  void operator()(const choice::Passes& op) const {
    for (const ResourceId table : op.carried) emptyIfRepeated(table);
    lower(op.initial);
    for (const ResourceId table : op.carried) add(Finish{table});
    Passes passes{assembler.addResource({op.loop}),
                  op.carried,
                  blockOf(op.body),
                  op.maxPasses,
                  op.watched,
                  op.goesOn};
    if (op.goesOn) passes.carried.push_back(*op.goesOn);
    add(std::move(passes));
    for (const ResourceId table : op.carried) sources.renew(table, {assembler.depth()});
  }

  void operator()(const choice::Pass& op) const {
    assembler.openBlock();
    lower(op.ahead);
    assembler.openBlock();
    for (const ResourceId table : op.carried) {
      const auto& kind = std::get<resource::Carried>(lowering.relations[table].storage.kind);
      sources.renew(table, {.depth = assembler.depth(), .accumulates = kind.accumulates});
    }
    lower(op.each);
    Block each = assembler.closeBlock();
    if (Block ahead = assembler.closeBlock(); !ahead.empty()) add(Once{std::move(ahead)});
    for (Step& step : each) add(std::move(step));
  }

  void operator()(const choice::BySize& op) const {
    add(Choose{op.relation, op.fewestRowsIfLarge, blockOf(op.ifSmall), blockOf(op.ifLarge)});
  }

  static Append appendFor(const choice::Sink& sink, const Bindings& row) {
    Append append{sink.target};
    for (const Expr& cell : sink.cells) append.row.push_back(substitute(cell, row));
    return append;
  }

  void addAside(const choice::Sink& sink, Flow& flow) const {
    Flow inner = flow.inner();
    const Bindings row = lowering.lower(*sink.rest, inner, {});
    inner.add(appendFor(sink, row));
    inner.chain.back().origin = sink.origin;
    flow.add(Aside{flow.absorb(std::move(inner))});
    if (Chain& nested = std::get<Aside>(flow.chain.back()).chain; nested.size() == 1)
      flow.chain.back() = Operator(std::move(nested.front()));
  }

  void add(Step step) const { assembler.addStep(assembler.depth(), std::move(step)); }

  Block blockOf(const choice::Block& statements) const {
    assembler.openBlock();
    lower(statements);
    return assembler.closeBlock();
  }

  void emptyIfRepeated(ResourceId relation) const {
    if (assembler.depth() > 0) add(Reset{relation});
  }

  void publish(ResourceId relation) const {
    add(Finish{relation});
    sources.renew(relation, {assembler.depth()});
  }

  /// A bitmap has no bit for a term that is yet to be made. So `flow` ends in a table, and becomes
  /// one that reads the `cells` from there.
  void waitInTable(std::vector<Expr>& cells, const Layout& layout, Flow& flow) const {
    const ResourceId table = assembler.addResource({resource::Table{}, layout});
    Lookup all{.source = table, .estimatedRows = flow.rows};
    flow.add(Append{table, cells});
    assembler.addPipeline(assembler.depth(), std::exchange(flow, {}));
    add(Finish{table});
    for (Expr& cell : cells)
      cell =
          ir::column(all.outputs.emplace_back(assembler.addRegister("cell", {Type::Term, true})));
    flow.add(std::move(all));
  }
};

}  // namespace

Program lower(const choice::Decisions& decisions) {
  Lowering lowering(decisions.relations);
  StatementLowering{lowering}.lower(decisions.main);
  return std::move(lowering.assembler).finish(decisions.headers);
}

}  // namespace trivium::plan
