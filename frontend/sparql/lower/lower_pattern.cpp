#include <fmt/core.h>

#include <algorithm>

#include "frontend/common/lateral.h"
#include "frontend/sparql/lower/lower_guest.h"
#include "frontend/sparql/lower/lower_labels.h"
#include "frontend/sparql/lower/lower_path.h"
#include "frontend/sparql/lower/lower_service.h"
#include "frontend/sparql/lower/lowering.h"
#include "ir/triple_terms.h"

namespace trivium::frontend::sparql {
namespace {

std::vector<const Expression*> filtersOf(const Group& group) {
  std::vector<const Expression*> conditions;
  for (const Element& element : group.elements) {
    if (const auto* filter = std::get_if<Filter>(&element.form)) {
      conditions.push_back(&filter->condition);
    }
  }
  return conditions;
}

Plan filtered(Plan plan, const Group& group, const Scope& scope) {
  Evaluation evaluation(std::move(plan), scope);
  evaluation.filter(filtersOf(group));
  return evaluation.plan();
}

/// Whether `group` can have no solution in a graph that does not exist.
bool needsATriple(const Group& group) {
  return std::any_of(group.elements.begin(), group.elements.end(), [](const Element& element) {
    const auto* either = std::get_if<Union>(&element.form);
    return either ? std::all_of(either->branches.begin(), either->branches.end(), needsATriple)
                  : std::holds_alternative<Triple>(element.form);
  });
}

/// Whether it matters to `element` that the variables of `row` are bound before it. To any element
/// that is merely joined, it does not.
bool looksAt(const Element& element, const Plan& row) {
  const auto isJoined = []<class Form>(const Form& /*form*/) {
    return std::is_same_v<Form, Triple> || std::is_same_v<Form, PathPattern> ||
           std::is_same_v<Form, Union> || std::is_same_v<Form, Graph> ||
           std::is_same_v<Form, Values> || std::is_same_v<Form, Subquery>;
  };
  if (std::visit(isJoined, element.form)) return false;
  return !columnsFor(mentionedVariables(element), row).empty();
}

/// Whether a query in another language, directly in `group`, takes one of the columns of `rows`.
bool lendsToGuest(const Group& group, const Plan& rows) {
  return std::ranges::any_of(group.elements, [&](const Element& element) {
    const auto* guest = std::get_if<Guest>(&element.form);
    return guest && std::ranges::any_of(guest->inputs, [&](const Variable& input) {
             return rows.schema().has(input.name);
           });
  });
}

/// What a group starts from: the row that an enclosing EXISTS tests, if the group needs it.
Plan startOf(const Group& group, const Scope& scope) {
  const auto needsRow = [&](const Element& element) { return looksAt(element, *scope.outerRow); };
  if (scope.outerRow && std::any_of(group.elements.begin(), group.elements.end(), needsRow)) {
    return *scope.outerRow;
  }
  return ir::unit();
}

/// Folds the elements of one group from left to right, but for its filters (SPARQL 1.1, 18.2.2.6).
class GroupLowering {
 public:
  GroupLowering(const Group& group, const Scope& scope)
      : group_(group), scope_(scope), guests_(scope) {}

  /// `leftRow` is the row of the left side, if the group is the right side of an OPTIONAL.
  Plan lowerFrom(Plan start, const std::optional<Plan>& leftRow = std::nullopt) {
    joined_ = {std::move(start)};
    const std::span<const Element> elements = group_.elements;
    const std::optional<size_t> leftRowAt = leftRow ? offerToServices(*leftRow) : std::nullopt;
    const bool hasServices = std::ranges::any_of(elements, isService);
    for (size_t at = 0; at < elements.size();) {
      if (leftRowAt == at) joined_.push_back(*leftRow);
      const auto stretch = hasServices && fallbacks_.empty()
                               ? stretchFrom(elements.subspan(at), soFar())
                               : std::span<const Element>();
      if (stretch.empty()) {
        addElement(elements[at]);
      } else {
        addStretch(stretch);
      }
      at += std::max<size_t>(1, stretch.size());
    }
    return guests_.withoutHiddenColumns(soFar());
  }

 private:
  Plan soFar() const { return ir::join(joined_); }
  ServiceLowering services() const { return {group_, scope_, fallbacks_}; }

  /// Services see the left row, and other elements must not. Returns the position at which it can
  /// be joined, if there is one. Otherwise the cells that services need come under other names.
  std::optional<size_t> offerToServices(const Plan& row) {
    const std::vector<Element>& elements = group_.elements;
    const size_t first = std::ranges::find_if(elements, isService) - elements.begin();
    if (first == elements.size()) return std::nullopt;
    size_t position = 0;
    for (size_t at = 0; at < elements.size(); ++at) {
      const Element& each = elements[at];
      if (!isService(each) && !std::holds_alternative<Filter>(each.form) && looksAt(each, row))
        position = at + 1;
    }
    if (position <= first) return position;
    std::vector<std::pair<Var, Expr>> columns;
    for (const Var& name : row.schema().names())
      columns.emplace_back(fallbacks_[name] = ir::freshName(name), ir::column(name));
    joined_.push_back(ir::select(row, columns));
    return std::nullopt;
  }

  void addElement(const Element& element) {
    current_ = &element;
    std::visit([this](const auto& form) { add(form); }, element.form);
  }

  void addStretch(std::span<const Element> stretch) {
    const Plan before = soFar();
    joined_.clear();
    for (const Element& element : stretch) {
      if (!isService(element)) addElement(element);
    }
    joined_ = {services().callLast(before, stretch, joined_)};
  }

  void add(const Triple& triple) {
    const Plan rows = scope_.graph.match(
        {operandOf(triple.subject), operandOf(triple.predicate), operandOf(triple.object)});
    joined_.push_back(matchingTripleTerms(rows, triple.subject, triple.object));
  }

  void add(const PathPattern& pattern) {
    const Plan rows = lowerPath(scope_.graph, operandOf(pattern.subject), pattern.path,
                                operandOf(pattern.object));
    joined_.push_back(matchingTripleTerms(rows, pattern.subject, pattern.object));
  }

  void add(const Union& either) {
    std::vector<Plan> branches;
    branches.reserve(either.branches.size());
    for (const Group& branch : either.branches) branches.push_back(lowerGroup(branch, scope_));
    joined_.push_back(scope_.graph.unite(std::move(branches)));
  }

  void add(const Optional& optional) {
    const Group& pattern = optional.pattern;
    if (!scope_.lateralRow && lendsToGuest(pattern, soFar()))
      return add(Lateral{Group{{*current_}}});
    const auto body = [&](const Plan& row) {
      const Plan right = GroupLowering(pattern, scope_).lowerFrom(startOf(pattern, scope_), row);
      return filtered(ir::join({row, right}), pattern, scope_);
    };
    joined_ = {ir::apply(ir::ApplyKind::Optional, scope_.graph.perGraph(soFar()), body)};
  }

  /// Removes the solutions that are compatible with one on the right and share a variable with it.
  void add(const Minus& minus) {
    const Plan left = scope_.graph.perGraph(soFar());
    Plan right = lowerGroup(minus.pattern, scope_);
    const VariableList rightVariables = variablesInScope(minus.pattern);
    std::vector<Var> shared = columnsFor(rightVariables, right);
    std::erase_if(shared, [&](const Var& name) { return !left.schema().has(name); });
    const auto isCertain = [&](const Var& name) {
      return left.schema().binds(name) && right.schema().binds(name);
    };
    if (std::any_of(shared.begin(), shared.end(), isCertain) || sharesParameter(rightVariables)) {
      joined_ = {matching(ir::ApplyKind::Anti, left, right)};
    } else if (!shared.empty()) {
      joined_ = {ir::apply(ir::ApplyKind::Anti, left, [&](Plan row) {
        // The join fills unbound cells from the other side, so each side keeps a copy of its own.
        std::vector<Expr> overlaps;
        for (const Var& name : shared) {
          const Var onLeft = ir::freshName(name), onRight = ir::freshName(name);
          row = ir::extend(row, onLeft, ir::column(name));
          right = ir::extend(right, onRight, ir::column(name));
          overlaps.push_back(ir::allOf({isBound(onLeft), isBound(onRight)}));
        }
        return ir::filter(ir::join({row, right}), anyOf(std::move(overlaps)));
      })};
    }
  }

  /// Whether a parameter among `variables` also stands in an element before the current one.
  bool sharesParameter(const VariableList& variables) const {
    return std::any_of(variables.begin(), variables.end(), [&](const Variable& variable) {
      return variable.value &&
             std::any_of(group_.elements.data(), current_, [&](const Element& earlier) {
               return variablesInScope(earlier).contains(variable.name);
             });
    });
  }

  void add(const Graph& graph) {
    const Dataset& dataset = scope_.graph.dataset();
    Scope inner = scope_;
    if (const Term* name = termOf(graph.name)) {
      inner.graph = ActiveGraph(dataset, *name);
      if (!needsATriple(graph.pattern)) joined_.push_back(dataset.existence(*name));
      joined_.push_back(lowerGroup(graph.pattern, inner));
      return;
    }
    // The variable is not bound inside the braces, where it may occur as any other does.
    const Var& variable = std::get<Variable>(graph.name).name;
    const Var hidden = ir::freshName("graph");
    inner.graph = ActiveGraph(dataset, hidden);
    Plan plan = inner.graph.perGraph(lowerGroup(graph.pattern, inner));
    if (plan.schema().has(variable)) {
      const Function test =
          plan.schema().binds(variable) ? Function::SameTerm : Function::Compatible;
      plan = without(ir::filter(plan, ir::call(test, {ir::column(variable), ir::column(hidden)})),
                     variable);
    }
    joined_.push_back(ir::rename(plan, {{hidden, variable}}));
  }

  void add(const Service& /*service*/) { joined_ = {services().call(soFar(), *current_)}; }
  void add(const ApiService& /*service*/) { joined_ = {services().call(soFar(), *current_)}; }

  void refuseInExists(std::string_view what) const {
    if (scope_.isInExists)
      scope_.reporter.fail(current_->span, fmt::format("{} is not supported inside EXISTS", what),
                           "use OPTIONAL or MINUS, or put it into a subquery");
  }

  void add(const Labels& labels) {
    refuseInExists("the label service");
    joined_ = {withLabels(soFar(), labels)};
  }

  void add(const Lateral& lateral) {
    refuseInExists("LATERAL");
    const Plan left = soFar();
    joined_ = {
        lateralJoin(left, columnsFor(mentionedVariables(*current_), left),
                    [&](const Plan& row) { return lowerLateral(lateral.pattern, row, scope_); })};
  }

  void add(const Guest& guest) {
    if (!guest.inputs.empty() || scope_.graph.column())
      refuseInExists("another language that takes a variable");
    joined_ = {guests_.joined(soFar(), guest)};
  }

  void add(const Unnest& unnest) { joined_ = {guests_.unnested(soFar(), unnest)}; }

  void add(const Filter& /*filter*/) const {}

  void add(const Bind& bind) {
    Evaluation evaluation(soFar(), scope_);
    evaluation.assign(bind.variable.name, bind.value);
    joined_ = {evaluation.plan()};
  }

  void add(const Values& values) { joined_.push_back(lowerValues(values, scope_)); }

  void add(const Subquery& subquery) {
    Scope inner = scope_;
    inner.outerRow.reset();
    inner.isInExists = false;
    if (scope_.lateralRow) {
      // It sees only what it selects.
      VariableList shared =
          subquery.query->star ? resultVariables(*subquery.query) : VariableList();
      for (const auto& [variable, value] : subquery.query->selected) {
        if (!value) shared.add(variable);
      }
      const std::vector<Var> seen = columnsFor(shared, *scope_.lateralRow);
      inner.lateralRow =
          seen.empty() ? std::nullopt : std::optional(ir::project(*scope_.lateralRow, seen));
    }
    joined_.push_back(lowerSolutions(*subquery.query, inner));
  }

  const Group& group_;
  const Scope& scope_;
  const Element* current_ = nullptr;
  std::vector<Plan> joined_;
  std::map<Var, Var> fallbacks_;
  GuestLowering guests_;
};

}  // namespace

Operand operandOf(const Node& node) {
  if (const Term* term = termOf(node)) return *term;
  return std::get<Variable>(node).name;
}

Plan matchingTripleTerms(Plan rows, const Node& subject, const Node& object) {
  for (const Node* node : {&subject, &object}) {
    const Triple* triple = quotedBy(*node);
    if (!triple) continue;
    const TripleColumns parts = {ir::freshName("subject"), ir::freshName("predicate"),
                                 ir::freshName("object")};
    std::vector<Var> columns = rows.schema().names();
    std::vector<Operand> operands(columns.begin(), columns.end());
    columns.insert(columns.end(), parts.begin(), parts.end());
    operands.insert(operands.end(), {operandOf(triple->subject), operandOf(triple->predicate),
                                     operandOf(triple->object)});
    rows = ir::instantiate(ir::withPartsOf(rows, std::get<Variable>(*node).name, parts), columns,
                           operands);
    rows = matchingTripleTerms(rows, triple->subject, triple->object);
  }
  return rows;
}

std::vector<Var> columnsFor(const VariableList& variables, const Plan& plan) {
  std::vector<Var> columns;
  for (const Variable& variable : variables) {
    if (plan.schema().has(variable.name)) columns.push_back(variable.name);
  }
  return columns;
}

Plan lowerGroup(const Group& group, const Scope& scope) {
  return filtered(GroupLowering(group, scope).lowerFrom(startOf(group, scope)), group, scope);
}

Plan lowerExists(const Group& pattern, const Plan& row, const Scope& scope) {
  Scope inner = scope;
  inner.outerRow = row;
  inner.isInExists = true;
  return filtered(GroupLowering(pattern, inner).lowerFrom(row), pattern, inner);
}

Plan lowerLateral(const Group& pattern, const Plan& row, const Scope& scope) {
  Scope inner = scope;
  inner.outerRow = inner.lateralRow = row;
  return filtered(GroupLowering(pattern, inner).lowerFrom(row), pattern, inner);
}

Plan lowerValues(const Values& values, const Scope& scope) {
  std::vector<Var> columns, kept;
  std::map<Var, Var> hidden;
  std::vector<Expr> agreements;
  for (const Variable& variable : values.variables) {
    columns.push_back(variable.name);
    if (variable.value) {
      const Var& column = hidden[variable.name] = ir::freshName(variable.name);
      agreements.push_back(
          ir::call(Function::Compatible, {ir::column(column), ir::constant(*variable.value)}));
    } else {
      kept.push_back(variable.name);
    }
  }
  const Plan rows = values.table   ? scope.tables->at(*values.table)
                    : values.given ? *values.given
                                   : Plan(ir::Values{std::move(columns), values.rows});
  return ir::project(ir::filter(ir::rename(rows, hidden), ir::allOf(std::move(agreements))), kept);
}

Plan projectOn(Plan plan, const VariableList& variables) {
  std::vector<Var> columns;
  for (const Variable& variable : variables) {
    if (variable.value) plan = ir::extend(plan, variable.name, ir::constant(*variable.value));
    columns.push_back(variable.name);
  }
  return ir::project(std::move(plan), columns);
}

}  // namespace trivium::frontend::sparql
