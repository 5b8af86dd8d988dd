#include "driver/why/datalog_ways.h"

#include <algorithm>

#include "driver/datalog/row_writer.h"
#include "driver/datalog/run.h"
#include "frontend/datalog/print.h"
#include "frontend/datalog/traverse.h"
#include "ir/build.h"

namespace trivium::proofs {
namespace {

bool isAnyCall(const dl::Term& /*call*/) { return true; }

bool isPlainTerm(const dl::Term& term) {
  return !std::holds_alternative<dl::Call>(term.form) &&
         !std::holds_alternative<dl::Compound>(term.form);
}

/// Whether a conclusion leads to its instances through indexes. A value that the rule computes
/// cannot be followed back, and what may fail must see only the rows that it saw before.
bool canRunBackwards(const dl::Rule& rule) {
  const auto onlyTests = [](const dl::Literal& literal) {
    const auto* test = std::get_if<dl::Constraint>(&literal.form);
    if (!test) return std::holds_alternative<dl::Atom>(literal.form);
    return test->comparator == dl::Comparator::Equal
               ? isPlainTerm(test->left) && isPlainTerm(test->right)
               : !hasCall(literal, dl::canFail);
  };
  return std::ranges::all_of(rule.head, isPlainTerm) && std::ranges::all_of(rule.body, onlyTests);
}

bool leavesColumnOpen(const dl::Literal& literal) {
  const auto* atom = std::get_if<dl::Atom>(&literal.form);
  return atom && !atom->isNegated &&
         !std::ranges::all_of(atom->arguments, [](const auto& each) { return each.has_value(); });
}

/// Taking a value apart or putting one together says nothing that the facts do not show.
bool isWorthShowing(const dl::Literal& literal) {
  if (std::holds_alternative<dl::Assignment>(literal.form)) return hasCall(literal, isAnyCall);
  return !std::holds_alternative<dl::Unpack>(literal.form);
}

/// A variable that stands in one place only is a `_`.
void dropLoneVariables(dl::Rule& rule) {
  std::vector<size_t> mentions(rule.variables.size());
  forEachVariable(rule, [&](dl::VariableId& id) { ++mentions[id]; });
  for (dl::Literal& literal : rule.body) {
    auto* atom = std::get_if<dl::Atom>(&literal.form);
    if (!atom) continue;
    for (std::optional<dl::Term>& argument : atom->arguments) {
      if (const auto id = argument ? asVariable(*argument) : std::nullopt; id && mentions[*id] == 1)
        argument.reset();
    }
  }
}

/// Within an aggregate, each `_` has become a variable with a name such as `_1`.
std::vector<dl::Field> withWildcards(const dl::Literal& literal, std::vector<dl::Field> variables) {
  const auto* aggregate = std::get_if<dl::Aggregate>(&literal.form);
  if (!aggregate) return variables;
  std::map<dl::VariableId, size_t> mentions;
  if (aggregate->value) ++mentions[*aggregate->value];
  for (dl::Literal inner : aggregate->body)
    forEachVariable(inner, [&](dl::VariableId& id) { ++mentions[id]; });
  for (const auto& [id, count] : mentions) {
    if (count == 1 && variables[id].name.starts_with('_')) variables[id].name = "_";
  }
  return variables;
}

/// The rules that `eqrel` stands for, each with its name.
std::vector<std::pair<std::string, dl::Rule>> equivalenceRules(dl::RelationId id,
                                                               const dl::Relation& relation) {
  const dl::TypeId type = relation.columns.front().type;
  const dl::Term a{type, dl::Variable{0}}, b{type, dl::Variable{1}}, c{type, dl::Variable{2}};
  const auto link = [&](const dl::Term& from, const dl::Term& to) {
    return dl::Literal{dl::Atom{id, {from, to}}};
  };
  const auto rule = [&](std::vector<dl::Term> head, dl::Body body) {
    return dl::Rule{.relation = id,
                    .head = std::move(head),
                    .body = std::move(body),
                    .variables = {{"a", type}, {"b", type}, {"c", type}},
                    .place = relation.place};
  };
  return {{"eqrel reflexivity", rule({a, a}, {link(a, b)})},
          {"eqrel reflexivity", rule({b, b}, {link(a, b)})},
          {"eqrel symmetry", rule({b, a}, {link(a, b)})},
          {"eqrel transitivity", rule({a, c}, {link(a, b), link(b, c)})}};
}

}  // namespace

void evaluate(const dl::LoweredProgram& lowered, const dl::Program& program, StrataRun& run,
              RunControl& control) {
  datalog::Run{program, lowered, {}, run.data(), run.threads()}.evaluate(
      [&] { run.run(lowered.program, control); });
}

DatalogWays::DatalogWays(const dl::Program& program, const Histories& histories, StrataRun& run,
                         RunControl& control)
    : program_(program),
      histories_(histories),
      run_(run),
      control_(control),
      values_(program, run.data().dictionary()) {
  for (const dl::Relation& relation : program.relations)
    relations_.push_back(ir::Declared{nameInIr(relation), relation.columns.size()}.relation());
  relations_.emplace_back();
}

Theory DatalogWays::theory(const std::vector<dl::Feed>& feeds) {
  for (const dl::Relation& relation : program_.relations)
    theory_.widths.push_back(relation.columns.size());
  std::vector<Way>& ways = theory_.ways;
  for (const dl::Feed& feed : feeds) {
    ways.push_back(
        {.relations = {feed.relation}, .data = &run_.data(), .instances = presenceIn(feed.name)});
  }
  for (const dl::Stratum& stratum : program_.strata) {
    for (const size_t rule : stratum.rules)
      ways.push_back(wayOf(program_.rules[rule], stratum, ""));
    for (const dl::RelationId id : stratum.relations) {
      if (!program_.relations[id].isEquivalence) continue;
      for (auto& [name, rule] : equivalenceRules(id, program_.relations[id]))
        ways.push_back(wayOf(std::move(rule), stratum, name));
    }
  }
  return std::move(theory_);
}

std::string DatalogWays::spell(dl::TypeId type, TermId value) const {
  const dl::Channel channel{.name = "a fact of the proof"};
  datalog::RowWriter writer(program_, channel, run_.data().dictionary());
  writer.spellSymbol = dl::inQuotes;
  std::string text;
  writer.append(text, {{"", type}}, {&value, 1});
  return text;
}

Way DatalogWays::wayOf(dl::Rule rule, const dl::Stratum& stratum, std::string name) {
  dropLoneVariables(rule);
  Way way{.kind = Way::Kind::Rule,
          .rule = Proof::Rule{std::move(name), program_.locate(rule.place)},
          .relations = {rule.relation},
          .data = &run_.data()};
  const std::vector<dl::Term> head = rule.head;
  for (const dl::Term& term : head)
    way.constants.push_back(isConstant(term) ? values_.constant(term) : TermId::Unbound);
  std::vector<dl::VariableId> shown;
  for (dl::Literal& literal : rule.body) {
    auto* atom = std::get_if<dl::Atom>(&literal.form);
    if (!atom || atom->isNegated) {
      if (isWorthShowing(literal)) way.parts.emplace_back(conditionFor(literal, rule, shown));
      continue;
    }
    // Within its stratum, a rule has also seen the rows that were deleted later.
    const bool seesHistory = histories_.contains(atom->relation) &&
                             std::ranges::count(stratum.relations, atom->relation) > 0;
    const dl::RelationId source = seesHistory ? histories_.at(atom->relation) : atom->relation;
    way.parts.emplace_back(Premise{projectionOf(*atom, source)});
    atom->relation = source;
    for (const std::optional<dl::Term>& argument : atom->arguments) {
      if (argument) rule.head.push_back(*argument);
    }
  }
  for (const dl::VariableId id : shown)
    rule.head.push_back({rule.variables[id].type, dl::Variable{id}});
  way.instances = [this, rule = std::move(rule), head](const ir::Relation& wanted) {
    return instancesOf(rule, head, wanted);
  };
  return way;
}

size_t DatalogWays::projectionOf(const dl::Atom& atom, dl::RelationId source) {
  std::vector<size_t> kept;
  for (size_t position = 0; position < atom.arguments.size(); ++position) {
    if (atom.arguments[position]) kept.push_back(position);
  }
  if (kept.size() == atom.arguments.size()) return atom.relation;
  const auto [entry, isNew] = projections_.try_emplace({source, kept}, theory_.widths.size());
  if (!isNew) return entry->second;
  const auto choices = [kept, whole = relations_[source]](const ir::Relation& wanted) {
    std::vector<ir::Var> all(whole.cells.size()), keys(kept.size());
    std::ranges::generate(all, [] { return ir::freshName("cell"); });
    std::ranges::transform(kept, keys.begin(), [&](size_t position) { return all[position]; });
    std::vector<ir::Expr> cells;
    std::ranges::transform(keys, std::back_inserter(cells), ir::column);
    std::ranges::transform(all, std::back_inserter(cells), ir::column);
    return queryFor(ir::join({ir::read(wanted, keys), ir::read(whole, all)}), cells);
  };
  theory_.widths.push_back(kept.size());
  theory_.ways.push_back({.kind = Way::Kind::Projection,
                          .relations = {entry->second},
                          .parts = {Premise{atom.relation}},
                          .data = &run_.data(),
                          .instances = choices});
  return entry->second;
}

/// Appends the variables whose values it needs to `shown`.
Condition DatalogWays::conditionFor(const dl::Literal& literal, const dl::Rule& rule,
                                    std::vector<dl::VariableId>& shown) const {
  const size_t first = shown.size();
  const auto* aggregate = std::get_if<dl::Aggregate>(&literal.form);
  if (aggregate) {
    shown.push_back(aggregate->result);
    shown.insert(shown.end(), aggregate->parameters.begin(), aggregate->parameters.end());
  } else {
    dl::Literal copy = literal;
    forEachVariable(copy, [&](dl::VariableId& id) { shown.push_back(id); });
  }
  const std::vector own(shown.begin() + static_cast<ptrdiff_t>(first), shown.end());
  const Proof::Kind kind = aggregate ? Proof::Kind::Aggregate
                           : std::holds_alternative<dl::Atom>(literal.form)
                               ? Proof::Kind::Negation
                               : Proof::Kind::Constraint;
  return {kind, [this, literal, first, own,
                 variables = withWildcards(literal, rule.variables)](Cells values) {
            std::vector<dl::Field> named = variables;
            for (size_t i = 0; i < own.size(); ++i)
              named[own[i]].name = spell(named[own[i]].type, values[first + i]);
            return printAsTest(literal, named, program_);
          }};
}

ir::Query DatalogWays::instancesOf(dl::Rule rule, const std::vector<dl::Term>& head,
                                   const ir::Relation& wanted) {
  const auto counts = [](const auto& part) { return hasCall(part, dl::isCounter); };
  if (std::ranges::any_of(rule.head, counts) || std::ranges::any_of(rule.body, counts)) {
    throw Error({.message = "a proof through a rule with `autoinc()` is not supported",
                 .location = program_.locate(rule.place),
                 .help = "nothing records which of the rule's matches got which number"});
  }
  std::vector<ir::Var> columns;
  std::vector<ir::Expr> cells;
  while (columns.size() < rule.head.size())
    cells.push_back(ir::column(columns.emplace_back(ir::freshName("cell"))));
  dl::RuleContext context{program_, relations_};
  if (canRunBackwards(rule)) {
    context.relations.back() = wanted;
    rule.body.push_back({dl::Atom{relations_.size() - 1, {head.begin(), head.end()}}});
    const ir::Plan rows = lowerRule(rule, columns, context);
    return queryFor(std::ranges::any_of(rule.body, leavesColumnOpen) ? ir::distinct(rows) : rows,
                    cells);
  }
  const ir::Plan rows = lowerRule(rule, columns, context);
  const ir::Plan all = ir::read(store(rows, columns, context.places), columns);
  columns.resize(head.size());
  return queryFor(ir::join({ir::read(wanted, columns), all}), cells);
}

ir::Relation DatalogWays::store(const ir::Plan& rows, const std::vector<ir::Var>& columns,
                                const std::vector<dl::Place>& places) {
  const ir::Declared stored{ir::freshName("instances"), columns.size()};
  const ir::Program program{
      .strata = {ir::stratumOf({{stored.name, columns, ir::distinct(rows)}}, std::identity())},
      .outputs = {rows.freeRelations().begin(), rows.freeRelations().end()}};
  evaluate({.program = program, .places = places}, program_, run_, control_);
  return stored.relation();
}

}  // namespace trivium::proofs
