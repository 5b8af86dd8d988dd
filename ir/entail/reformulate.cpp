#include "ir/entail/reformulate.h"

#include <map>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/entail/merge.h"
#include "ir/entail/patterns.h"
#include "ir/entail/rules.h"
#include "ir/traverse.h"
#include "support/parameter.h"

namespace trivium::ir::rdfs {
namespace {

GraphList graphsOf(const std::vector<Scan>& scans) {
  GraphList graphs;
  for (const Scan& scan : scans) {
    if (!scan.graph) {
      graphs.emplace_back();
    } else if (const auto* name = std::get_if<Term>(&*scan.graph)) {
      graphs.emplace_back(*name);
    }
  }
  return graphs;
}

/// The saturation of one list of graphs, and the relations that its patterns share.
class Saturation {
 public:
  Saturation(const GraphList& graphs, const FactsOf& factsOf)
      : source_(graphs), facts_(factsOf(graphs)), patterns_(source_, *facts_) {
    const KnownTerms predicates = facts_->predicates();
    isEmpty_ = predicates && predicates->empty();
    if (facts_->isPlain()) return;
    const Plan rows = saturationOf(source_, freshName("s"), freshName("p"), freshName("o"));
    const std::vector<Var>& columns = rows.getIf<Fixpoint>()->members.front().columns;
    whole_ = {relationFor("saturation", rows, columns), columns, rows};
  }

  bool isPlain() const { return !whole_; }

  /// Nothing if the stated triples are all that match.
  std::optional<Plan> match(const Scan& scan) const {
    if (isEmpty_) return std::nullopt;
    std::vector<Operand> wanted = {scan.subject, scan.predicate, scan.object};
    if (source_.graphColumn()) wanted.push_back(*scan.graph);
    if (whole_) return Plan(Read{whole_->relation, wanted});

    // Duplicates go by whole triples, so each open position gets a column of its own for now. A
    // parameter as the predicate may be any built-in, and is tested afterwards too.
    std::vector<Operand> own, afterwards;
    for (size_t i = 0; i < 3; ++i) {
      const auto* term = std::get_if<Term>(&wanted[i]);
      const bool stays = term && (i != 1 || !isParameter(*term));
      own.push_back(stays ? wanted[i] : Operand(freshName(std::string(1, "spo"[i]))));
      if (!stays) afterwards.push_back(wanted[i]);
    }
    if (source_.graphColumn()) afterwards.push_back(wanted.back());
    const Patterns::Branches derived = patterns_.derived(own[0], own[1], own[2]);
    if (derived.empty()) return std::nullopt;
    const Plan all = distinct(unionOf({source_.match(own[0], own[1], own[2]), unionOf(derived)}));
    return instantiate(all, source_.columnsOf(own), afterwards);
  }

  /// The subjects and objects of a plain graph's saturation that the stated triples may lack.
  Plan furtherNodes(const Operand& node, const std::optional<Operand>& graph) const {
    const Var own = freshName("node");
    std::vector<Operand> operands = {node};
    if (source_.graphColumn()) operands.push_back(*graph);
    return instantiate(patterns_.usedProperties(own), source_.columnsOf({own}), operands);
  }

  Plan around(const Plan& body) const {
    if (!whole_) return patterns_.schema().around(body);
    return Plan(Let{whole_->relation.name, whole_->columns, whole_->rows, body});
  }

 private:
  struct Whole {
    Relation relation;
    std::vector<Var> columns;
    Plan rows;
  };

  GraphSource source_;
  std::unique_ptr<GraphFacts> facts_;
  Patterns patterns_;
  std::optional<Whole> whole_;
  bool isEmpty_;
};

class Reformulator {
 public:
  Reformulator(const FactsOf& factsOf, Reach reach) : factsOf_(factsOf), reach_(reach) {}

  Reformulation run(Query query) && {
    query.plan = rewrite(query.plan);
    Reformulation result{std::move(query), {changed_.begin(), changed_.end()}, replacements_};
    for (const GraphList& graphs : changed_) {
      const Saturation& saturation = saturations_.at(graphs);
      result.query.plan = saturation.around(result.query.plan);
      result.hasFixpoint |= !saturation.isPlain();
    }
    return result;
  }

 private:
  Plan rewrite(const Plan& plan) {
    if (const std::vector<Scan> scans = mergedScansOf(plan); !scans.empty()) {
      Let let = *plan.getIf<Let>();
      if (const std::optional<Plan> rows = replacementOf(scans)) let.value = distinct(*rows);
      let.body = rewrite(let.body);
      return Plan(std::move(let));
    }
    if (reach_ == Reach::All) {
      if (const auto* scan = plan.getIf<Scan>()) return replacementOf({*scan}).value_or(plan);
      if (const std::optional<Plan> nodes = nodesOf(plan)) return *nodes;
    }
    return mapChildren(plan, [&](const Plan& child) { return rewrite(child); });
  }

  std::optional<Plan> replacementOf(const std::vector<Scan>& scans) {
    const GraphList graphs = graphsOf(scans);
    const Saturation& saturation = saturationOf(graphs);
    std::optional<Plan> rows = saturation.match(scans.front());
    if (rows) changed_.insert(graphs);
    if (rows && saturation.isPlain() && scans.size() == 1) replacements_.push_back(*rows);
    return rows;
  }

  /// Spares deriving every triple only to list the nodes.
  std::optional<Plan> nodesOf(const Plan& plan) {
    const Scan* subjects = listsNodes(plan);
    if (!subjects) return std::nullopt;
    const GraphList graphs = graphsOf({*subjects});
    const Saturation& saturation = saturationOf(graphs);
    if (!saturation.isPlain()) return std::nullopt;
    changed_.insert(graphs);
    return distinct(unionOf({plan.getIf<Distinct>()->input,
                             saturation.furtherNodes(subjects->subject, subjects->graph)}));
  }

  const Saturation& saturationOf(const GraphList& graphs) {
    return saturations_.try_emplace(graphs, graphs, factsOf_).first->second;
  }

  const FactsOf& factsOf_;
  Reach reach_;
  std::map<GraphList, Saturation> saturations_;
  std::set<GraphList> changed_;
  std::vector<Plan> replacements_;
};

}  // namespace

Reformulation reformulate(const Query& query, const FactsOf& factsOf, Reach reach) {
  return Reformulator(factsOf, reach).run(query);
}

}  // namespace trivium::ir::rdfs
