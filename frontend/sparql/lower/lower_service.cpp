#include "frontend/sparql/lower/lower_service.h"

#include <algorithm>

namespace trivium::frontend::sparql {
namespace {

/// Whether an expression has the same value whenever and however often it is evaluated.
bool isPure(const Expression& expression) {
  const auto* call = std::get_if<Call>(&expression.form);
  return !std::holds_alternative<Exists>(expression.form) &&
         !std::holds_alternative<ExtensionCall>(expression.form) &&
         !(call && signatureOf(call->function).isVolatile) &&
         std::ranges::all_of(operandsOf(expression), isPure);
}

/// Moves into `rows` the `waiting` plans that are `wanted`, and all that are connected to them.
Plan joinConnected(Plan rows, std::vector<Plan>& waiting,
                   const std::function<bool(const Plan&)>& wanted) {
  const auto isDue = [&](const Plan& plan) {
    return wanted(plan) || plan.schema().overlaps(rows.schema());
  };
  for (auto next = std::ranges::find_if(waiting, isDue); next != waiting.end();
       next = std::ranges::find_if(waiting, isDue)) {
    rows = ir::join({rows, *next});
    waiting.erase(next);
  }
  return rows;
}

/// Drops all `rows` if the join of `waiting` is empty, without taking any product.
Plan unlessAnyIsEmpty(Plan rows, std::vector<Plan> waiting) {
  while (!waiting.empty()) {
    const Plan last = waiting.back();
    waiting.pop_back();
    const Plan component = joinConnected(last, waiting, [](const Plan&) { return false; });
    rows = ir::join({rows, Plan(ir::Slice{ir::project(component, {}), 0, 1})});
  }
  return rows;
}

/// Calls, and joins each output with what the rows have under its variable.
Plan withOutputs(const Plan& rows, ExternalCall call, const std::vector<Expr>& arguments,
                 const std::vector<Variable>& outputs) {
  std::vector<Var> kept = rows.schema().names();
  ir::External op{rows, std::move(call)};
  for (const Expr& argument : arguments) {
    const Var* name = argument.getIf<Var>();
    const bool isAtHand = name && std::ranges::count(op.arguments, *name) == 0;
    op.arguments.push_back(isAtHand ? *name : ir::freshName("argument"));
    if (!isAtHand) op.input = ir::extend(op.input, op.arguments.back(), argument);
  }
  std::vector<Expr> agreements;
  std::vector<std::pair<Var, Expr>> columns;
  for (const Variable& variable : outputs) {
    const bool isNew = !variable.value && !rows.schema().has(variable.name);
    const Expr found =
        ir::column(op.outputs.emplace_back(isNew ? variable.name : ir::freshName(variable.name)));
    if (isNew) {
      kept.push_back(variable.name);
      continue;
    }
    const Expr known = variable.value ? ir::constant(*variable.value) : ir::column(variable.name);
    agreements.push_back(ir::call(Function::Compatible, {known, found}));
    if (variable.value || rows.schema().binds(variable.name)) continue;
    std::erase(kept, variable.name);
    columns.emplace_back(variable.name, ir::call(Function::Coalesce, {known, found}));
  }
  for (const Var& name : kept) columns.emplace_back(name, ir::column(name));
  return ir::select(ir::filter(Plan(std::move(op)), ir::allOf(std::move(agreements))), columns);
}

}  // namespace

bool isService(const Element& element) {
  return std::holds_alternative<Service>(element.form) ||
         std::holds_alternative<ApiService>(element.form);
}

std::span<const Element> stretchFrom(std::span<const Element> elements, const Plan& rows) {
  const auto end = std::ranges::find_if_not(elements, [](const Element& element) {
    const auto* api = std::get_if<ApiService>(&element.form);
    return api ? !api->isSilent && api->strategy == ServiceStrategy::Optimal
               : std::holds_alternative<Triple>(element.form) ||
                     std::holds_alternative<PathPattern>(element.form) ||
                     std::holds_alternative<Filter>(element.form);
  });
  const std::span stretch(elements.begin(), end);
  // A later pattern must not fill in a cell for want of which a call would have failed.
  for (const Element& element : stretch) {
    const auto* api = std::get_if<ApiService>(&element.form);
    if (api && std::ranges::any_of(api->inputs, [&](const Variable& input) {
          return rows.schema().has(input.name) && !rows.schema().binds(input.name);
        }))
      return {};
  }
  return std::ranges::any_of(stretch, isService) ? stretch : std::span<const Element>();
}

Expr ServiceLowering::valueOf(const Variable& variable, const Plan& rows) const {
  if (variable.value) return ir::constant(*variable.value);
  const Expr own = rows.schema().has(variable.name) ? ir::column(variable.name) : ir::unbound();
  const auto outer = fallbacks_.find(variable.name);
  return outer == fallbacks_.end() ? own
                                   : ir::call(Function::Coalesce, {own, ir::column(outer->second)});
}

Plan ServiceLowering::filteredEarly(const Plan& rows) const {
  std::vector<const Expression*> conditions;
  for (const Element& element : group_.elements) {
    const auto* filter = std::get_if<Filter>(&element.form);
    if (filter && isPure(filter->condition) &&
        std::ranges::all_of(mentionedVariables(element), [&](const Variable& variable) {
          return variable.value || rows.schema().binds(variable.name);
        }))
      conditions.push_back(&filter->condition);
  }
  Evaluation evaluation(rows, scope_);
  evaluation.filter(conditions);
  return evaluation.plan();
}

Plan ServiceLowering::call(const Plan& rows, const Element& element) const {
  const auto* api = std::get_if<ApiService>(&element.form);
  const ServiceStrategy strategy = api ? api->strategy : std::get<Service>(element.form).strategy;
  const Plan input = strategy == ServiceStrategy::Optimal ? filteredEarly(rows) : rows;
  const Location location = scope_.reporter.source().locate(element.span);
  std::vector<Expr> arguments;
  if (api) {
    ApiCall target = api->call;
    target.isCached = strategy != ServiceStrategy::Vanilla;
    for (const Variable& variable : api->inputs) arguments.push_back(valueOf(variable, input));
    return withOutputs(input, {target, api->isSilent, location}, arguments, api->outputs);
  }
  const auto& service = std::get<Service>(element.form);
  const Term* endpoint = termOf(service.endpoint);
  arguments.push_back(endpoint ? ir::constant(*endpoint)
                               : valueOf(std::get<Variable>(service.endpoint), input));
  EndpointCall target = service.call;
  std::vector<Variable> outputs;
  for (const Variable& variable : variablesInScope(service.pattern)) {
    if (variable.value) continue;
    if (input.schema().has(variable.name)) {
      target.given.push_back(variable.name);
      arguments.push_back(ir::column(variable.name));
    }
    if (input.schema().binds(variable.name)) continue;
    target.variables.push_back(variable.name);
    outputs.push_back(variable);
  }
  return withOutputs(input, {target, service.isSilent, location}, arguments, outputs);
}

/// The source joins a variable at a time, and makes each call as soon as it has the inputs. Here
/// calls come in that order, but each after whole patterns, which leave at most the same rows.
Plan ServiceLowering::callLast(Plan rows, std::span<const Element> stretch,
                               std::vector<Plan> patterns) const {
  std::map<Var, size_t> levels;
  const auto number = [&](const VariableList& variables) {
    for (const Variable& each : variables.asWritten()) levels.emplace(each.name, levels.size() + 1);
  };
  for (const Element* each = group_.elements.data(); each != stretch.data(); ++each)
    number(variablesInScope(*each));
  std::multimap<size_t, const Element*> calls;
  for (const Element& element : stretch) {
    if (const auto* api = std::get_if<ApiService>(&element.form)) {
      size_t level = 0;
      for (const Variable& input : api->inputs) {
        if (levels.contains(input.name)) level = std::max(level, levels.at(input.name));
      }
      calls.emplace(level, &element);
    }
    number(variablesInScope(element));
  }
  for (const auto& [level, element] : calls) {
    const auto isReached = [&, highest = level](const ir::Column& each) {
      return levels.contains(each.name) && levels.at(each.name) <= highest;
    };
    rows = joinConnected(rows, patterns, [&](const Plan& pattern) {
      return std::ranges::any_of(pattern.schema(), isReached);
    });
    rows = call(unlessAnyIsEmpty(rows, patterns), *element);
  }
  patterns.insert(patterns.begin(), rows);
  return ir::join(patterns);
}

}  // namespace trivium::frontend::sparql
