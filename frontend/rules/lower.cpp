#include "frontend/rules/lower.h"

#include <algorithm>

#include "frontend/sparql/lower/lowering.h"
#include "support/vocabulary.h"

namespace trivium::frontend::rules {
namespace {

using ir::rules::Pattern;

/// False if no solution makes it a triple of RDF.
bool mayBeLegal(const Triple& triple) {
  const Term* subject = sparql::termOf(triple.subject);
  return !subject || !(subject->view().isLiteral() || subject->view().isTriple());
}

/// Whether the inside of a GROUP gives all its keys their values before it looks at any.
bool bindsKeysItself(const Grouping& grouping, ir::VarSet given) {
  for (const Step& step : grouping.inside) {
    if (const auto* triple = std::get_if<Triple>(&step.form)) {
      for (const Variable& variable : variablesOf(*triple)) given.erase(variable.name);
      continue;
    }
    const auto* filter = std::get_if<sparql::Filter>(&step.form);
    for (const Variable& variable : sparql::unaggregatedVariables(
             filter ? filter->condition : std::get<sparql::Bind>(step.form).value)) {
      if (given.contains(variable.name)) return false;
    }
  }
  return given.empty();
}

class BodyLowering {
 public:
  BodyLowering(const sparql::Scope& scope, bool isGround) : scope_(scope), isGround_(isGround) {}

  Plan after(Plan rows, const Steps& steps) const {
    for (const Step& step : steps)
      rows = std::visit([&](const auto& form) { return applied(rows, form); }, step.form);
    return rows;
  }

 private:
  Plan applied(const Plan& rows, const Triple& triple) const {
    const Pattern pattern = patternOf(triple);
    const Plan scan = isGround_ ? ir::rules::groundScan(pattern) : ir::rules::scanOf(pattern);
    return ir::join({rows, sparql::matchingTripleTerms(scan, triple.subject, triple.object)});
  }

  Plan applied(const Plan& rows, const sparql::Filter& filter) const {
    sparql::Evaluation evaluation(rows, scope_);
    evaluation.filter({&filter.condition});
    return evaluation.plan();
  }

  Plan applied(const Plan& rows, const sparql::Bind& set) const {
    sparql::Evaluation evaluation(rows, scope_);
    evaluation.assign(set.variable.name, set.value);
    return ir::filter(evaluation.plan(), isBound(set.variable.name));
  }

  Plan applied(const Plan& rows, const Negation& negation) const {
    const BodyLowering inner(scope_, isGround_ || negation.isGround);
    return ir::apply(ir::ApplyKind::Anti, rows,
                     [&](const Plan& row) { return inner.after(row, negation.inside); });
  }

  Plan applied(const Plan& rows, const Grouping& grouping) const {
    ir::VarSet given;
    for (const Variable& key : grouping.keys) {
      if (rows.schema().has(key.name)) given.insert(key.name);
    }
    if (bindsKeysItself(grouping, given)) return ir::join({rows, groupsOf(grouping, ir::unit())});
    return ir::share(rows, [&](const Plan& shared) {
      const Plan keys = ir::distinct(ir::project(shared, {given.begin(), given.end()}));
      return ir::join({shared, groupsOf(grouping, keys)});
    });
  }

  Plan groupsOf(const Grouping& grouping, const Plan& start) const {
    ir::VarSet keys;
    for (const Variable& key : grouping.keys) keys.insert(key.name);
    ir::Aggregate groups{after(start, grouping.inside), {keys.begin(), keys.end()}};
    if (grouping.reductions.empty())
      return keys.empty() ? ir::unit() : ir::distinct(ir::project(groups.input, groups.keys));
    std::vector<Expr> succeed;
    for (const auto& [output, reducer, input, isDistinct] : grouping.reductions) {
      ir::Reduction& reduction =
          groups.reductions.emplace_back(ir::Reduction{output.name, reducer});
      // No two solutions are the same, so DISTINCT changes nothing about `*`.
      if (input) reduction.input = input->name;
      if (input && isDistinct) reduction.distinctOn = {input->name};
      if (reducer != Reducer::Count) succeed.push_back(isBound(output.name));
    }
    return ir::filter(Plan(std::move(groups)), ir::allOf(std::move(succeed)));
  }

  const sparql::Scope& scope_;
  bool isGround_;
};

/// Where the triple term that is the object of `head` could not be made, gives it a literal as its
/// subject. That drops this triple, and keeps the others of the solution.
Plan withoutIllegalObject(const Plan& solutions, Pattern& head) {
  const Var made = std::get<Var>(head[2]), subject = ir::freshName("subject"),
            object = ir::freshName("object");
  Plan rows =
      ir::extend(solutions, subject,
                 ir::call(Function::If, {isBound(made), valueOf(head[0]), stringConstant("")}));
  rows = ir::extend(rows, object,
                    ir::call(Function::Coalesce, {ir::column(made), stringConstant("")}));
  head = {subject, head[1], object};
  return ir::filter(rows, ir::allOf({isBound(subject), isBound(object)}));
}

/// The labels of facts only stand for nodes, so that none is one of the data.
Expr nodeLabelled(Expr label, size_t number) {
  return ir::call(Function::Skolem,
                  {stringConstant("data"), ir::constant(Term::integer(number)), std::move(label)});
}

/// The facts of one predicate, or of one class.
ir::rules::Rule ruleForFacts(const Pattern& head, ir::Values table, size_t number) {
  const bool hasBlanks = std::ranges::any_of(table.rows, [](const auto& row) {
    return std::ranges::any_of(row, [](const auto& cell) { return cell->view().isBlank(); });
  });
  const std::vector<Var> columns = table.columns;
  const Plan rows(std::move(table));
  if (!hasBlanks) return {.body = rows, .head = {head}};
  Selection nodes;
  for (const Var& name : columns) {
    const Expr cell = ir::column(name);
    const Expr node = nodeLabelled(cell, number);
    nodes.emplace_back(name,
                       ir::call(Function::If, {ir::call(Function::IsBlank, {cell}), node, cell}));
  }
  return {.body = ir::select(rows, nodes), .head = {head}};
}

}  // namespace

Pattern patternOf(const Triple& triple) {
  return {sparql::operandOf(triple.subject), sparql::operandOf(triple.predicate),
          sparql::operandOf(triple.object)};
}

std::optional<Note> reasonToRunOnce(const Rule& rule) {
  for (const Step& step : rule.body) {
    if (std::holds_alternative<sparql::Bind>(step.form)) return Note{step.span, "a SET"};
    if (std::holds_alternative<Grouping>(step.form)) return Note{step.span, "a GROUP"};
  }
  if (const auto blanks = sparql::blanksIn(rule.head); !blanks.empty())
    return Note{blanks.front().span, "a blank node in its head"};
  if (const auto terms = sparql::tripleTermsIn(rule.head); !terms.empty())
    return Note{terms.front().span, "a new triple term in its head"};
  return std::nullopt;
}

ir::rules::Rule lower(const Rule& rule, size_t number, Reporter& reporter) {
  const sparql::TemporaryGraphs none;
  const sparql::Dataset dataset({}, none);
  const sparql::Scope scope{reporter, sparql::ActiveGraph(dataset)};
  ir::rules::Rule lowered{.name = rule.name ? rule.name->view().content() : "",
                          .body = BodyLowering(scope, rule.isGround).after(ir::unit(), rule.body),
                          .runsOnce = reasonToRunOnce(rule).has_value()};
  const std::vector<Var> solution = lowered.body.schema().names();
  for (const Variable& blank : sparql::blanksIn(rule.head)) {
    std::vector<Expr> identity = {stringConstant("rule"), ir::constant(Term::integer(number)),
                                  ir::constant(Term::integer(lowered.freshNodes.size()))};
    std::ranges::transform(solution, std::back_inserter(identity), ir::column);
    lowered.body = ir::extend(lowered.body, blank.name, ir::call(Function::Skolem, identity));
    lowered.freshNodes.insert(blank.name);
  }
  for (const Variable& term : sparql::tripleTermsIn(rule.head)) {
    const Pattern parts = patternOf(*term.quoted);
    lowered.body = ir::extend(
        lowered.body, term.name,
        ir::call(Function::Triple, {valueOf(parts[0]), valueOf(parts[1]), valueOf(parts[2])}));
  }
  for (const Triple& triple : rule.head) {
    if (!mayBeLegal(triple) || quotedBy(triple.subject)) continue;
    Pattern& head = lowered.head.emplace_back(patternOf(triple));
    if (quotedBy(triple.object)) lowered.body = withoutIllegalObject(lowered.body, head);
  }
  return lowered;
}

std::vector<ir::rules::Rule> lowerFacts(const std::vector<Triple>& facts, size_t number) {
  std::map<std::string, size_t> blanks;
  const auto cellOf = [&](const sparql::Node& node) {
    if (const Term* term = sparql::termOf(node)) return *term;
    const auto known = blanks.try_emplace(std::get<Variable>(node).name, blanks.size()).first;
    return Term::blank("f" + std::to_string(known->second));
  };
  const std::function<Expr(const sparql::Node&)> madeOf = [&](const sparql::Node& node) {
    if (const Triple* triple = quotedBy(node))
      return ir::call(Function::Triple,
                      {madeOf(triple->subject), madeOf(triple->predicate), madeOf(triple->object)});
    const Expr cell = ir::constant(cellOf(node));
    return sparql::termOf(node) ? cell : nodeLabelled(cell, number);
  };
  std::vector<ir::rules::Rule> rules;
  std::map<std::pair<Term, std::optional<Term>>, ir::Values> tables;
  for (const Triple& fact : facts) {
    if (!mayBeLegal(fact) || quotedBy(fact.subject)) continue;
    if (quotedBy(fact.object)) {
      const Plan row =
          ir::select(ir::unit(), {{"s", madeOf(fact.subject)}, {"o", madeOf(fact.object)}});
      rules.push_back({.body = ir::filter(row, isBound("o")),
                       .head = {{Var("s"), cellOf(fact.predicate), Var("o")}}});
      continue;
    }
    const Term predicate = cellOf(fact.predicate), object = cellOf(fact.object);
    if (predicate == Term::iri(rdf::kType) && !object.view().isBlank()) {
      tables[{predicate, object}].rows.push_back({cellOf(fact.subject)});
    } else {
      tables[{predicate, std::nullopt}].rows.push_back({cellOf(fact.subject), object});
    }
  }
  for (auto& [constants, table] : tables) {
    const auto& [predicate, object] = constants;
    const Pattern head = {Var("s"), predicate, object ? Operand(*object) : Var("o")};
    table.columns = columnsAmong({head.begin(), head.end()});
    rules.push_back(ruleForFacts(head, std::move(table), number));
  }
  return rules;
}

}  // namespace trivium::frontend::rules
