// Fixpoints as compiled code on the executors. Each value of a stable column is a fixpoint of its
// own, so tasks that have all of the step's data need nothing from each other.
//
// Scans of the default graph are shipped as the triples that they match. Other leaves go into a
// graph of ours, with a node for each row and a triple for each cell.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "codegen/sql/translator.h"
#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/rename.h"
#include "ir/text/print.h"
#include "ir/traverse.h"
#include "support/parameter.h"

namespace trivium::sql {

using namespace ir;

namespace {

const Term kOurGraph = Term::iri("urn:trivium:shipped");
const Term kSource = Term::iri("urn:trivium:source");

/// Of a keyed member too, whose least paths for different stable terms do not meet either.
std::optional<LinearForm> formOf(Fixpoint op) {
  Member& member = op.members.front();
  if (std::exchange(member.keyed, std::nullopt) &&
      !splitStep(member, memberNames(op)).invariant.empty())
    return std::nullopt;
  return linearForm(op);
}

std::optional<Var> sourceColumnOf(const Member& member, const LinearForm& form) {
  for (size_t i = 0; i < member.columns.size(); ++i) {
    if (form.stable[i] && member.relation.cells[i] == CellType{}) return member.columns[i];
  }
  return std::nullopt;
}

bool differsBetweenTasks(const Expr& expr) {
  const auto* applied = expr.getIf<Call>();
  return applied && (applied->function == Function::Skolem || applied->function == Function::Now ||
                     applied->function == Function::PathText ||
                     std::ranges::any_of(applied->arguments, differsBetweenTasks));
}

bool differsBetweenTasks(const Plan& part) {
  return mayVary(part) || part.getIf<Loop>() ||
         (part.getIf<Extend>() && differsBetweenTasks(part.getIf<Extend>()->value)) ||
         (part.getIf<Filter>() && differsBetweenTasks(part.getIf<Filter>()->condition));
}

/// A reader puts a prefix before each label, which the driver cuts off up to this mark.
std::string withMarkedLabel(const std::string& term) {
  return fmt::format("regexp_replace({}, '^_:', '_:shipped-')", term);
}

/// NULL if any of the terms is.
std::string line(const std::vector<std::string>& terms) {
  return fmt::format("concat({}, ' .')", fmt::join(terms, ", ' ', "));
}

}  // namespace

std::optional<std::string> Translator::obstacleToSearch(const Fixpoint& op) const {
  if (options_.mostShippedRows == 0) return "nothing may be shipped";
  if (op.maxRounds && op.maxRounds->warning) return "the driver must see its last round";
  const std::optional<LinearForm> form = formOf(op);
  if (!form) return "the step is not linear";
  if (!sourceColumnOf(op.members.front(), *form)) return "no column is stable";
  const Plan members(Fixpoint{op.members, op.maxRounds, unit()});
  std::optional<std::string> obstacle;
  std::map<std::string, double> scans;
  forEachPlan(members, [&](const Plan& part) {
    if (differsBetweenTasks(part)) obstacle = "tasks might not agree on its rows";
    if (const auto* scan = part.getIf<Scan>())
      scans[fingerprint(part, {})] = statistics_.estimate(*scan).rows;
    const auto* read = part.getIf<Read>();
    if (read && members.reads(read->relation.name) &&
        std::ranges::any_of(
            part.schema(), [](const Column& each) { return kindOf(each.cell.type) != Kind::Term; }))
      obstacle = "it reads paths or counters from another table";
  });
  double rows = 0;
  for (const auto& [scan, count] : scans) rows += count;
  if (rows <= static_cast<double>(options_.mostShippedRows)) return obstacle;
  return fmt::format("it reads about {:.0f} triples, and {} may be shipped", rows,
                     options_.mostShippedRows);
}

Plan Translator::ship(const Plan& leaf, std::vector<std::string>& lines) {
  if (const auto* scan = leaf.getIf<Scan>(); scan && !scan->graph) {
    const auto open = [](const Operand& operand, const char* name) {
      return std::holds_alternative<Term>(operand) ? operand : Operand(name);
    };
    const Select rows = emit(
        Plan(Scan{open(scan->subject, "s"), open(scan->predicate, "p"), open(scan->object, "o")}));
    const std::string alias = rows.from.substr(rows.from.find(' ') + 1);
    lines.push_back(rows.text(
        {line({withMarkedLabel(alias + ".s"), alias + ".p", withMarkedLabel(alias + ".o")})}));
    return leaf;
  }
  const std::string name = "urn:trivium:" + newName("table");
  Select rows = emit(leaf);
  const Var node = freshName("row");
  rows.cells[node] = {fmt::format("concat('<{}:', monotonically_increasing_id(), '>')", name)};
  rows = nested(rows);
  const auto quad = [&](const Term& predicate, const Var& object) {
    return line({rows.cells.at(node).sql, "'" + predicate.text() + "'",
                 withMarkedLabel(rows.cells.at(object).sql), "'" + kOurGraph.text() + "'"});
  };
  std::string quads = quad(Term::iri(name), node);
  Plan plan(Scan{node, Term::iri(name), Ignored{}, kOurGraph});
  for (const Column& each : leaf.schema()) {
    const Term predicate = Term::iri(fmt::format("{}:{}", name, plan.schema().size()));
    quads += ", " + quad(predicate, each.name);
    const Plan cells(Scan{node, predicate, each.name, kOurGraph});
    plan = each.cell.nullable ? leftJoin(plan, cells) : join({plan, cells});
  }
  lines.push_back(rows.text({"explode(array_compact(array(" + quads + ")))"}));
  return project(plan, leaf.schema().names());
}

Plan Translator::search(const Plan& whole) {
  const auto* counts = whole.getIf<Aggregate>();
  const Fixpoint& op = *(counts ? counts->input : whole).getIf<Fixpoint>();
  const LinearForm form = *formOf(op);
  const std::vector<Var> columns = whole.schema().names();
  Stored table{.table = newName("searched"), .depth = depthOf(whole)};
  Search step{.table = table.table, .mostRows = options_.mostShippedRows};
  Query query{whole};
  for (const Column& each : whole.schema()) {
    table.kinds.push_back(kindOf(each.cell.type));
    step.types.emplace_back(nameOf(each.cell.type == Type::Value ? Type::Term : each.cell.type));
    query.outputs.push_back({columnName(query.outputs.size()), each.name});
  }

  std::set<std::string> shippedScans;
  const PlanMap shipLeaves = [&](const Plan& part) {
    const auto* read = part.getIf<Read>();
    const auto* scan = part.getIf<Scan>();
    if (!scan && !part.getIf<Graphs>() && !(read && whole.reads(read->relation.name)))
      return mapChildren(part, shipLeaves);
    const bool isKnown = scan && !scan->graph && !shippedScans.insert(fingerprint(part, {})).second;
    return isKnown ? part : ship(part, step.shipped);
  };
  Member member = op.members.front();
  const Var source = *sourceColumnOf(member, form);
  member.seed =
      join({Plan(Scan{parameterNamed("task"), kSource, source, kOurGraph}), shipLeaves(form.seed)});
  member.step =
      replaceReads(shipLeaves(form.step), deltaOf(member.relation.name),
                   [&](const Read& read) { return Plan(Read{member.relation, read.operands}); });
  const Select sources = emit(distinct(project(form.seed, {source})));
  const std::string term = as(Kind::Term, sources.cells.at(source)).sql;
  step.shipped.push_back(sources.text(
      {line({fmt::format("concat('<urn:trivium:task:', pmod(xxhash64({}), :tasks), '>')", term),
             "'" + kSource.text() + "'", withMarkedLabel(term), "'" + kOurGraph.text() + "'"})}));
  const auto around = [&](const Plan& rows) {
    return counts ? Plan(Aggregate{rows, counts->keys, counts->reductions}) : rows;
  };
  query.plan = around(Plan(Fixpoint{{member}, op.maxRounds, op.body, op.derivesOnce}));
  step.ir = print(withCanonicalNames(query, true));

  // What the other way adds to the open blocks must run only if it is taken.
  std::vector<Steps> blocks = std::exchange(blocks_, std::vector<Steps>(blocks_.size()));
  const std::map<std::string, Stored> shared = shared_;
  Rounds rounds = roundsFor(op, table.depth, "it is too large to ship");
  blocks_.back().emplace_back(std::move(rounds));
  const std::string rest = filling(around(op.body), columns, table.kinds);
  for (Steps& block : blocks_) std::ranges::move(block, std::back_inserter(step.otherwise));
  step.otherwise.emplace_back(Store{table.table, rest});
  blocks_ = std::move(blocks);
  shared_ = shared;

  blocks_[table.depth].emplace_back(std::move(step));
  return readOf(table, whole, columns);
}

/// Each task counts its own rows, which then need not be listed.
std::optional<Select> Translator::emitCountedSearch(const Aggregate& op, const Plan& plan) {
  const auto* fixpoint = op.input.getIf<Fixpoint>();
  const auto adds = [](const Reduction& each) {
    return each.reducer == Reducer::Count && each.distinctOn.empty();
  };
  if (!fixpoint || !soleRead(*fixpoint) || !std::ranges::all_of(op.reductions, adds) ||
      obstacleToSearch(*fixpoint))
    return std::nullopt;
  std::vector<Reduction> totals;
  totals.reserve(op.reductions.size());
  for (const Reduction& each : op.reductions)
    totals.push_back({each.output, Reducer::Sum, each.output});
  return grouped(emit(search(plan)), op.keys, totals);
}

}  // namespace trivium::sql
