#include "plan/choose/traits.h"

#include <algorithm>

#include "support/overloaded.h"

namespace trivium::plan {

using namespace ir;
using choice::Traits;

namespace {

void setColumn(Schema& columns, const Var& name, CellType cell) {
  if (Column* known = columns.find(name)) {
    known->cell = cell;
  } else {
    columns.add({name, cell});
  }
}

/// An order holds as far as some column is left for each of its places.
template <class Predicate>
void keepOrderOf(Traits& traits, const Predicate& stays) {
  for (VarSet& names : traits.sortedBy)
    std::erase_if(names, [&](const Var& name) { return !stays(name); });
  traits.sortedBy.erase(std::ranges::find(traits.sortedBy, VarSet()), traits.sortedBy.end());
}

Traits withOperator(Traits traits) {
  traits.isFree = false;
  return traits;
}

Schema columnsOfAny(const std::vector<const Schema*>& alternatives) {
  Schema all;
  for (const Schema* columns : alternatives) {
    for (Column each : *columns) {
      if (all.has(each.name)) continue;
      for (const Schema* other : alternatives)
        each.cell = commonType(each.cell, other->typeOf(each.name));
      all.add(std::move(each));
    }
  }
  return all;
}

Schema columnsMatching(const std::vector<Operand>& operands, const std::vector<CellType>& cells) {
  Schema columns;
  for (size_t i = 0; i < operands.size(); ++i) {
    const auto* name = std::get_if<Var>(&operands[i]);
    if (name && !columns.has(*name)) columns.add({*name, cells[i]});
  }
  return columns;
}

CellType typeOfEither(CellType first, CellType second) {
  Schema both;
  both.add({"first", first});
  both.add({"second", second});
  return typeOf(call(Function::Coalesce, {column("first"), column("second")}), both);
}

void addLoop(Traits& join, const choice::Decision& input) {
  if (join.isFree) {
    Traits order{.sortedBy = input.traits.sortedBy};
    keepOrderOf(order, [&](const Var& name) { return !join.columns.has(name); });
    join.sortedBy = std::move(order.sortedBy);
  }
  join.isSerial |= input.traits.isSerial;
  join.isFree &= input.traits.isFree && !input.traits.columns.overlaps(join.columns);
  for (const auto& [name, cell] : input.traits.columns) {
    const Column* known = join.columns.find(name);
    if (!known || input.given.contains(name)) {
      setColumn(join.columns, name, cell);
    } else if (known->cell.nullable) {
      setColumn(join.columns, name, cell.nullable ? typeOfEither(cell, known->cell) : cell);
      keepOrderOf(join, [&, &changed = name](const Var& other) { return other != changed; });
    }
  }
}

void addSplit(Traits& join, const choice::Split& split) {
  keepOrderOf(join, [&](const Var& name) { return std::ranges::count(split.columns, name) == 0; });
  join.isFree = false;
  std::vector<Traits> arms(split.inputs.size(), join);
  std::vector<const Schema*> alternatives;
  for (size_t i = 0; i < arms.size(); ++i) {
    addLoop(arms[i], split.inputs[i]);
    alternatives.push_back(&arms[i].columns);
  }
  join = arms.back();
  join.columns = columnsOfAny(alternatives);
}

struct TraitsOf {
  const Request& request;
  const choice::Relations& relations;

  Traits operator()(const choice::Access& op) const {
    const auto* id = std::get_if<ResourceId>(&op.source);
    std::vector<Operand> operands;
    std::vector<CellType> cells;
    for (const uint32_t column : op.order) {
      operands.push_back(op.operands[column]);
      cells.push_back(id ? relations[*id].cells[column] : CellType{});
    }
    const auto* table = id ? std::get_if<resource::Table>(&relations[*id].storage.kind) : nullptr;
    Traits traits{.columns = columnsMatching(operands, cells),
                  .isSerial = table && !table->order.empty()};
    if (op.path != choice::Access::Path::Sorted || !request.site.opensPipeline) return traits;
    for (size_t i = op.keys; i < operands.size() && cells[i].type == Type::Term; ++i) {
      const auto* name = std::get_if<Var>(&operands[i]);
      const bool isFirstUse = &*std::ranges::find(operands, operands[i]) == &operands[i];
      if (!name || request.given.contains(*name) || !isFirstUse) break;
      traits.sortedBy.push_back({*name});
    }
    return traits;
  }

  Traits operator()(const choice::Constants& op) const {
    const auto& [columns, rows] = op.values;
    Traits traits{.isFree = !rows.empty()};
    for (size_t i = 0; i < columns.size(); ++i) {
      if (rows.empty() || rows.front()[i]) traits.columns.add({columns[i], {}});
    }
    return traits;
  }

  Traits operator()(const choice::CurrentRow& op) const {
    return {columnsMatching(op.read.operands, op.read.relation.cells)};
  }

  Traits operator()(const choice::Match& op) const {
    const Traits& input = op.input.traits;
    std::vector<CellType> cells;
    cells.reserve(op.columns.size());
    for (const Var& name : op.columns) cells.push_back(input.columns.typeOf(name));
    Traits traits{.columns = columnsMatching(op.operands, cells), .isSerial = input.isSerial};
    for (const VarSet& sources : input.sortedBy) {
      VarSet& names = traits.sortedBy.emplace_back();
      for (const Column& each : traits.columns) {
        const auto first = std::ranges::find(op.operands, Operand(each.name));
        if (sources.contains(op.columns[first - op.operands.begin()])) names.insert(each.name);
      }
    }
    keepOrderOf(traits, [](const Var& /*name*/) { return true; });
    return traits;
  }

  Traits operator()(const choice::Filter& op) const { return withOperator(op.input.traits); }

  Traits operator()(const choice::Extend& op) const {
    Traits traits = op.input.traits;
    traits.isFree &= isTrivial(op.value);
    keepOrderOf(traits, [&](const Var& name) { return name != op.column; });
    setColumn(traits.columns, op.column, typeOf(op.value, traits.columns));
    for (VarSet& names : traits.sortedBy) {
      const Var* source = op.value.getIf<Var>();
      if (source && names.contains(*source)) names.insert(op.column);
    }
    return traits;
  }

  Traits operator()(const choice::Project& op) const {
    const Traits& input = op.input.traits;
    Traits traits{{}, input.sortedBy, input.isSerial, input.isFree};
    for (const Var& name : op.columns) {
      if (const Column* kept = input.columns.find(name))
        setColumn(traits.columns, name, kept->cell);
    }
    keepOrderOf(traits, [&](const Var& name) { return traits.columns.has(name); });
    return traits;
  }

  Traits operator()(const choice::Unnest& op) const {
    Traits traits = withOperator(op.input.traits);
    traits.columns.add({op.position, {Type::Integer}});
    traits.columns.add({op.term, {}});
    return traits;
  }

  Traits operator()(const choice::Call& op) const {
    Traits traits = withOperator(op.input.traits);
    for (const Column& each : op.outputs) traits.columns.add(each);
    return traits;
  }

  Traits operator()(const choice::Union& op) const {
    Traits traits;
    std::vector<const Schema*> alternatives;
    for (const choice::Decision& input : op.inputs) {
      alternatives.push_back(&input.traits.columns);
      traits.isSerial |= input.traits.isSerial;
    }
    traits.columns = columnsOfAny(alternatives);
    return traits;
  }

  Traits operator()(const choice::Apply& op) const {
    Traits traits = withOperator(op.input.traits);
    for (const Var& name : op.outputs) {
      setColumn(traits.columns, name,
                op.kind == ApplyKind::Mark
                    ? CellType{Type::Value}
                    : commonType(op.body.traits.columns.typeOf(name), traits.columns.typeOf(name)));
    }
    keepOrderOf(traits, [&](const Var& name) { return std::ranges::count(op.outputs, name) == 0; });
    return traits;
  }

  Traits operator()(const choice::Limit& op) const {
    return {.columns = op.input.traits.columns,
            .isSerial = op.input.traits.isSerial || !op.per.empty()};
  }

  Traits operator()(const choice::Distinct& op) const {
    using enum choice::Distinct::Method;
    if (op.method == FirstRow) return {};
    Traits traits = withOperator(op.input.traits);
    if (op.method != SetPerRun) traits.sortedBy.clear();
    traits.isSerial |= op.method == SetOfAllRows;
    return traits;
  }

  Traits operator()(const choice::Join& op) const {
    Traits traits = traitsAtStart(op.start);
    for (const choice::JoinStep& step : op.steps) addStep(traits, step);
    return traits;
  }

  Traits operator()(const choice::Search& op) const { return {columnsOf(op.fixpoint)}; }

  Traits operator()(const choice::Walk& op) const {
    const choice::Linear& walked = op.fixpoint;
    Traits traits = withOperator(walked.seed.traits);
    traits.columns = columnsOf(walked);
    keepOrderOf(traits, [&](const Var& name) {
      const auto found = std::ranges::find(walked.columns, name);
      return found != walked.columns.end() && walked.stable[found - walked.columns.begin()];
    });
    return traits;
  }

  Traits operator()(const choice::Meet& /*op*/) const { return {}; }

  static Schema columnsOf(const choice::Linear& op) {
    return columnsMatching({op.columns.begin(), op.columns.end()}, op.earlier.cells);
  }
};

}  // namespace

Traits traitsOf(const choice::Node& node, const Request& request,
                const choice::Relations& relations) {
  Traits traits = std::visit(TraitsOf{request, relations}, node);
  for (const Var& name : request.given) setColumn(traits.columns, name, {});
  keepOrderOf(traits, [&](const Var& name) { return !request.given.contains(name); });
  traits.isFree &= request.given.empty();
  return traits;
}

Traits traitsAtStart(const VarSet& start) {
  Traits traits{.isFree = true};
  for (const Var& name : start) traits.columns.add({name, {}});
  return traits;
}

void addStep(Traits& join, const choice::JoinStep& step) {
  if (!std::holds_alternative<choice::Loop>(step.action)) join.isFree = false;
  std::visit(Overloaded{[&](const choice::Loop& op) { addLoop(join, op.input); },
                        [&](const choice::Split& op) { addSplit(join, op); },
                        [&](const choice::ShorterFirst& op) { addLoop(join, op.joins.front()); },
                        [&](const choice::Intersect& op) { join.columns.add({op.column, {}}); },
                        [&](const choice::Measure& op) {
                          for (const Var& name : op.counts)
                            join.columns.add({name, {Type::Integer}});
                        },
                        [&](const choice::Between& op) {
                          for (const Column& each : op.columns) join.columns.add(each);
                        },
                        [](const auto& /*addsNoColumn*/) {}},
             step.action);
}

}  // namespace trivium::plan
