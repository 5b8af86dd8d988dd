#include "frontend/sparql/lower/lower_template.h"

#include <algorithm>

#include "frontend/sparql/lower/lowering.h"
#include "ir/traverse.h"
#include "support/parameter.h"

namespace trivium::frontend::sparql {
namespace {

constexpr size_t kMostCopiesOfExpression = 64;
/// For each branch of the solutions and each triple of the template.
constexpr size_t kMostReadsPerPart = 3;

/// What is certain about a column wherever it is bound, from the least to the most.
enum class Kind { Any, Resource, Iri };

Kind kindOf(const Term& term) {
  if (term.view().isIri()) return Kind::Iri;
  return term.view().isBlank() ? Kind::Resource : Kind::Any;
}

/// Finds the kind of a column from where its terms come, to spare a template needless tests.
struct KindFinder {
  const Var& column;
  const TemporaryGraphs& temporary;

  Kind in(const Plan& plan) const {
    return plan.schema().has(column) ? std::visit(*this, plan.node()) : Kind::Iri;
  }
  Kind inAll(const std::vector<Plan>& plans) const {
    Kind kind = Kind::Iri;
    for (const Plan& plan : plans) kind = std::min(kind, in(plan));
    return kind;
  }
  Kind inTriple(const std::vector<Operand>& operands) const {
    if (operands[1] == Operand(column)) return Kind::Iri;
    return operands[0] == Operand(column) ? Kind::Resource : Kind::Any;
  }

  Kind operator()(const ir::Scan& scan) const { return inTriple(ir::operandsOf(scan)); }
  Kind operator()(const ir::Read& read) const {
    const bool isGraph = std::any_of(temporary.begin(), temporary.end(), [&](const auto& graph) {
      return graph.second.name == read.relation.name;
    });
    return isGraph ? inTriple(read.operands) : Kind::Any;
  }
  Kind operator()(const ir::Values& values) const {
    const size_t index =
        std::find(values.columns.begin(), values.columns.end(), column) - values.columns.begin();
    Kind kind = Kind::Iri;
    for (const auto& row : values.rows) {
      if (row[index]) kind = std::min(kind, kindOf(*row[index]));
    }
    return kind;
  }
  Kind operator()(const ir::Join& join) const {
    Kind ofAny = Kind::Iri, ofCertain = Kind::Any;
    for (const Plan& input : join.inputs) {
      const Kind kind = in(input);
      ofAny = std::min(ofAny, kind);
      if (input.schema().binds(column)) ofCertain = std::max(ofCertain, kind);
    }
    return std::max(ofAny, ofCertain);
  }
  Kind operator()(const ir::Union& all) const { return inAll(all.inputs); }
  Kind operator()(const ir::Extend& extend) const {
    if (extend.column != column) return in(extend.input);
    if (const auto* term = extend.value.getIf<Term>()) return kindOf(*term);
    if (const auto* copied = extend.value.getIf<Var>()) {
      return KindFinder{*copied, temporary}.in(extend.input);
    }
    const bool isBlank = extend.value.argumentsOf(Function::FreshBlank) ||
                         extend.value.argumentsOf(Function::Skolem);
    return isBlank ? Kind::Resource : Kind::Any;
  }
  Kind operator()(const ir::Apply& apply) const {
    const ir::Schema& input = apply.input.schema();
    const bool passes =
        apply.kind == ir::ApplyKind::Optional ? input.binds(column) : input.has(column);
    return passes ? in(apply.input) : Kind::Any;
  }
  Kind operator()(const ir::Filter& filter) const { return in(filter.input); }
  Kind operator()(const ir::Project& project) const { return in(project.input); }
  Kind operator()(const ir::Distinct& distinct) const { return in(distinct.input); }
  template <class Other>
  Kind operator()(const Other& /*other*/) const {
    return Kind::Any;
  }
};

Expr hasKind(const Expr& term, Kind kind) {
  return ir::call(kind == Kind::Iri ? Function::IsIri : Function::IsNode, {term});
}

/// What must hold of a row of `solutions` for `pattern` to be a legal triple. Absent: it never is.
std::optional<Expr> legality(const TriplePattern& pattern, const Plan& solutions,
                             const TemporaryGraphs& temporary) {
  constexpr std::array kRequired = {Kind::Resource, Kind::Iri, Kind::Any};
  std::vector<Expr> conditions;
  for (size_t i = 0; i < pattern.size(); ++i) {
    if (const auto* term = std::get_if<Term>(&pattern[i])) {
      if (kindOf(*term) >= kRequired[i]) continue;
      if (!isParameter(*term)) return std::nullopt;
      conditions.push_back(hasKind(ir::constant(*term), kRequired[i]));
      continue;
    }
    const Var& name = std::get<Var>(pattern[i]);
    if (!solutions.schema().has(name)) return std::nullopt;
    if (!solutions.schema().binds(name)) conditions.push_back(isBound(name));
    if (KindFinder{name, temporary}.in(solutions) >= kRequired[i]) continue;
    conditions.push_back(hasKind(ir::column(name), kRequired[i]));
  }
  return ir::allOf(std::move(conditions));
}

/// Plans whose union is `solutions`. None has a column that a projection above the union hides.
std::vector<Plan> alternativesOf(const Plan& solutions) {
  if (const auto* either = solutions.getIf<ir::Union>()) return either->inputs;
  const auto* filter = solutions.getIf<ir::Filter>();
  const auto* extend = solutions.getIf<ir::Extend>();
  if (!filter && !extend && !solutions.getIf<ir::Project>()) return {solutions};
  std::vector<Plan> branches = alternativesOf(ir::childrenOf(solutions.node()).front());
  if (branches.size() == 1 || ((filter || extend) && branches.size() > kMostCopiesOfExpression))
    return {solutions};
  for (Plan& branch : branches) {
    std::vector<Var> visible = branch.schema().names();
    std::erase_if(visible, [&](const Var& name) { return !solutions.schema().has(name); });
    branch = filter   ? ir::filter(branch, filter->condition)
             : extend ? ir::extend(branch, extend->column, extend->value)
                      : ir::project(branch, visible);
  }
  return branches;
}

/// Some of the solutions, and those triples of the template that they can fill.
struct Feed {
  std::vector<Plan> branches;
  std::vector<TriplePattern> patterns;
};

/// So that no triple reads the rows of a branch that leaves one of its variables unbound.
std::vector<Feed> feedsFor(const std::vector<TriplePattern>& patterns, const Plan& solutions) {
  const std::vector<Plan> branches = alternativesOf(solutions);
  std::vector<Feed> feeds;
  size_t reads = 0;
  for (const Plan& branch : branches) {
    std::vector<TriplePattern> filled = patterns;
    std::erase_if(filled, [&](const TriplePattern& pattern) {
      return std::ranges::any_of(pattern, [&](const Operand& operand) {
        const Var* name = std::get_if<Var>(&operand);
        return name && !branch.schema().has(*name);
      });
    });
    // A lone triple goes branch by branch, as more is certain of each than of their union.
    const auto alike =
        filled.size() > 1 ? std::ranges::find(feeds, filled, &Feed::patterns) : feeds.end();
    if (alike != feeds.end()) {
      alike->branches.push_back(branch);
    } else if (!filled.empty()) {
      reads += filled.size();
      feeds.push_back({{branch}, std::move(filled)});
    }
  }
  // Where most triples fit most branches, little is read in vain, and the code would multiply.
  if (reads > kMostReadsPerPart * (branches.size() + patterns.size()))
    return {{{solutions}, patterns}};
  return feeds;
}

}  // namespace

Plan lowerTemplate(const std::vector<Triple>& triples, Plan solutions, const BlankMaker& makeBlank,
                   const TripleColumns& columns, const TemporaryGraphs& temporary) {
  // In CONSTRUCT WHERE a blank node is also a column of the pattern, so it needs a new name here.
  std::map<std::string, Var> blanks;
  const auto operandFor = [&](const Node& node) -> Operand {
    const auto* variable = std::get_if<Variable>(&node);
    return variable && variable->isBlank ? Operand(blanks.at(variable->name)) : operandOf(node);
  };
  for (const Variable& blank : blanksIn(triples)) {
    const Var& column = blanks[blank.name] = ir::freshName("blank");
    solutions = ir::extend(solutions, column, makeBlank(blanks.size()));
  }
  for (const Variable& term : tripleTermsIn(triples)) {
    const auto& [subject, predicate, object] = *term.quoted;
    const Expr made =
        ir::call(Function::Triple, {valueOf(operandFor(subject)), valueOf(operandFor(predicate)),
                                    valueOf(operandFor(object))});
    solutions = ir::extend(solutions, blanks[term.name] = ir::freshName("triple"), made);
  }
  std::vector<TriplePattern> patterns;
  patterns.reserve(triples.size());
  for (const auto& [subject, predicate, object] : triples) {
    patterns.push_back({operandFor(subject), operandFor(predicate), operandFor(object)});
  }

  const auto unionOfParts = [&](const std::vector<Plan>& parts) {
    if (parts.empty()) return Plan(ir::Values{.columns = {columns.begin(), columns.end()}});
    return ir::unionOf(parts);
  };
  std::vector<Plan> made;
  for (const Feed& feed : feedsFor(patterns, solutions)) {
    const Plan origin = ir::unionOf(feed.branches);
    const auto triplesOf = [&](const Plan& rows) {
      std::vector<Plan> parts;
      for (const TriplePattern& pattern : feed.patterns) {
        const std::optional<Expr> condition = legality(pattern, origin, temporary);
        if (!condition) continue;
        parts.push_back(
            ir::select(ir::filter(rows, *condition), {{columns[0], valueOf(pattern[0])},
                                                      {columns[1], valueOf(pattern[1])},
                                                      {columns[2], valueOf(pattern[2])}}));
      }
      return unionOfParts(parts);
    };
    const Plan part = feed.patterns.size() == 1 ? triplesOf(origin) : ir::share(origin, triplesOf);
    if (!ir::isNothing(part)) made.push_back(part);
  }
  return unionOfParts(made);
}

}  // namespace trivium::frontend::sparql
