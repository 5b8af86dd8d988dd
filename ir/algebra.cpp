#include "ir/algebra.h"

#include <algorithm>
#include <map>

#include "ir/traverse.h"
#include "support/control/checkpoint.h"

namespace trivium::ir {
namespace {

/// Adds a column as a join does: it is bound if either side binds it.
void joinColumn(Schema& schema, const Column& column) {
  Column* known = schema.find(column.name);
  if (!known) return schema.add(column);
  if (known->cell.type != column.cell.type) known->cell.type = Type::Term;
  known->cell.nullable &= column.cell.nullable;
}

/// Adds a column as a union does: it holds the cells of both sides.
void widenColumn(Schema& schema, const Column& column) {
  Column* known = schema.find(column.name);
  if (!known) return schema.add(column);
  known->cell = commonType(known->cell, column.cell);
}

Schema select(const Schema& input, const std::vector<Var>& names) {
  Schema schema;
  for (const Var& name : names) schema.add({name, input.typeOf(name)});
  return schema;
}

CellType typeOf(const Reduction& reduction, const Aggregate& aggregate) {
  if (reduction.reducer == Reducer::Count) return {Type::Integer, false};
  const CellType input = aggregate.input.schema().typeOf(reduction.input.value_or(""));
  if (input.type == Type::Path) return input;
  if (!picksAnInput(reduction.reducer)) return {Type::Value, true};
  return {input.type == Type::Term ? Type::Term : Type::Value,
          input.nullable || aggregate.keys.empty()};
}

struct SchemaOf {
  Schema operator()(const Scan& scan) const {
    Schema schema;
    for (const Operand& operand : operandsOf(scan)) {
      if (const auto* name = std::get_if<Var>(&operand)) joinColumn(schema, {*name, {}});
    }
    return schema;
  }
  Schema operator()(const Graphs& graphs) const {
    Schema schema;
    schema.add({graphs.column, {}});
    return schema;
  }
  Schema operator()(const Read& read) const {
    Schema schema;
    for (size_t i = 0; i < read.operands.size(); ++i) {
      if (const auto* name = std::get_if<Var>(&read.operands[i])) {
        joinColumn(schema, {*name, read.relation.cells.at(i)});
      }
    }
    return schema;
  }
  Schema operator()(const Values& values) const {
    Schema schema;
    for (size_t i = 0; i < values.columns.size(); ++i) {
      const bool nullable = std::any_of(values.rows.begin(), values.rows.end(),
                                        [&](const auto& row) { return !row.at(i); });
      schema.add({values.columns[i], {Type::Term, nullable}});
    }
    return schema;
  }
  Schema operator()(const Join& join) const {
    Schema schema;
    for (const Plan& input : join.inputs) {
      for (const Column& column : input.schema()) joinColumn(schema, column);
    }
    return schema;
  }
  Schema operator()(const Union& all) const {
    Schema schema;
    std::map<Var, size_t> holders;
    for (const Plan& input : all.inputs) {
      for (const Column& column : input.schema()) {
        ++holders[column.name];
        widenColumn(schema, column);
      }
    }
    for (const auto& [name, count] : holders) {
      if (count < all.inputs.size()) widenColumn(schema, {name, {Type::Term, true}});
    }
    return schema;
  }
  Schema operator()(const Filter& filter) const {
    Schema schema = filter.input.schema();
    for (const Expr& conjunct : conjunctsOf(filter.condition)) {
      const auto* tested = conjunct.argumentsOf(Function::Bound);
      const Var* name = tested ? tested->front().getIf<Var>() : nullptr;
      if (Column* column = name ? schema.find(*name) : nullptr) column->cell.nullable = false;
    }
    return schema;
  }
  Schema operator()(const Extend& extend) const {
    Schema schema = extend.input.schema();
    schema.add({extend.column, typeOf(extend.value, schema)});
    return schema;
  }
  Schema operator()(const Project& project) const {
    return select(project.input.schema(), project.columns);
  }
  Schema operator()(const Unnest& unnest) const {
    Schema schema = unnest.input.schema();
    schema.add({unnest.position, {Type::Integer, false}});
    schema.add({unnest.term, {}});
    return schema;
  }
  Schema operator()(const External& external) const {
    Schema schema = external.input.schema();
    const bool bindsAll =
        std::holds_alternative<ApiCall>(external.call.target) && !external.call.isSilent;
    for (const Var& name : external.outputs) schema.add({name, {Type::Term, !bindsAll}});
    return schema;
  }
  Schema operator()(const Apply& apply) const {
    Schema schema = apply.input.schema();
    if (apply.kind == ApplyKind::Mark) schema.add({apply.mark, {Type::Value, false}});
    if (apply.kind != ApplyKind::Optional) return schema;
    for (const auto& [name, cell] : apply.body.schema())
      widenColumn(schema, {name, commonType(cell, apply.input.schema().typeOf(name))});
    return schema;
  }
  Schema operator()(const Aggregate& aggregate) const {
    Schema schema = select(aggregate.input.schema(), aggregate.keys);
    for (const Reduction& reduction : aggregate.reductions) {
      schema.add({reduction.output, typeOf(reduction, aggregate)});
    }
    return schema;
  }
  Schema operator()(const Distinct& distinct) const { return distinct.input.schema(); }
  Schema operator()(const Order& order) const { return order.input.schema(); }
  Schema operator()(const Slice& slice) const { return slice.input.schema(); }
  Schema operator()(const Let& let) const { return let.body.schema(); }
  Schema operator()(const Fixpoint& fixpoint) const { return fixpoint.body.schema(); }
  Schema operator()(const Loop& loop) const { return loop.body.schema(); }
  Schema operator()(const Next& /*next*/) const { return {}; }
};

}  // namespace

struct Plan::Facts {
  Node node;
  Schema schema;
  RelationSet freeRelations;
  bool isVolatile = false;
  bool makesCalls = false;
  size_t size = 1;
  /// Absent without a Read.
  std::optional<Origin> origin;
};

Plan::Plan(Node node) {
  checkpoint();
  Facts facts{.node = std::move(node)};
  facts.schema = std::visit(SchemaOf{}, facts.node);
  for (const Plan& child : childrenOf(facts.node)) {
    facts.freeRelations.insert(child.freeRelations().begin(), child.freeRelations().end());
    facts.isVolatile |= child.isVolatile();
    facts.makesCalls |= child.makesCalls();
    facts.size += child.size();
    if (const std::optional<Origin> origin = child.facts_->origin)
      facts.origin = facts.origin.value_or(*origin) == origin ? *origin : 0;
  }
  for (const RelationName& name : relationsDefinedBy(facts.node)) facts.freeRelations.erase(name);
  if (const auto* read = std::get_if<Read>(&facts.node)) {
    facts.freeRelations.insert(read->relation.name);
    facts.origin = read->origin;
  } else if (const auto* filter = std::get_if<Filter>(&facts.node)) {
    facts.isVolatile |= ir::isVolatile(filter->condition);
  } else if (const auto* extend = std::get_if<Extend>(&facts.node)) {
    facts.isVolatile |= ir::isVolatile(extend->value);
  }
  facts.makesCalls |= std::holds_alternative<External>(facts.node);
  facts_ = std::make_shared<const Facts>(std::move(facts));
}

const Node& Plan::node() const { return facts_->node; }
const Schema& Plan::schema() const { return facts_->schema; }
const RelationSet& Plan::freeRelations() const { return facts_->freeRelations; }
bool Plan::isVolatile() const { return facts_->isVolatile; }
bool Plan::makesCalls() const { return facts_->makesCalls; }
Origin Plan::origin() const { return facts_->origin.value_or(0); }
size_t Plan::size() const { return facts_->size; }

}  // namespace trivium::ir
