// ORDER BY sorts a table, and LIMIT counts rows at the end of a pipeline.

#include <limits>

#include "plan/planner.h"

namespace trivium::plan {

using namespace ir;

Bindings Planner::emit(const Order& op, const Plan& plan, Flow& flow, const Request& request) {
  // Rows that are joined to others have no order left to keep.
  if (!flow.atStart() || op.keys.empty()) return emit(op.input, flow, {.given = request.given});

  const size_t depth = depthOf(plan);
  const std::vector<Var> columns = plan.schema().names();
  Flow input;
  const Bindings row = emit(op.input, input, {.given = request.given, .endsPipeline = true});
  Append append{.row = cellsOf(row, columns)};
  std::vector<CellType> cells;
  Layout layout;
  for (size_t i = 0; i < columns.size(); ++i) {
    cells.push_back(
        {assembler_.typeOf(append.row[i]).type, plan.schema().typeOf(columns[i]).nullable});
    layout.push_back(cells.back().type);
  }
  resource::Table table{.firstRows = request.firstRows};
  for (const SortKey& key : op.keys) {
    table.order.push_back({static_cast<uint32_t>(layout.size()), key.descending});
    append.row.push_back(cellOf(row, key.column));
    layout.push_back(assembler_.typeOf(append.row.back()).type == Type::Path ? Type::Path
                                                                             : Type::Value);
  }
  const ResourceId sorted = append.target = assembler_.addResource({std::move(table), layout});
  input.add(std::move(append));
  assembler_.addPipeline(depth, std::move(input));
  assembler_.addStep(depth, Finish{sorted});

  const Size& size = estimator_.size(plan);
  flow.serial = true;
  return readStored(addStored(sorted, std::move(cells), depth, size.rows), operandsFor(plan), size,
                    flow, request);
}

Bindings Planner::emit(const Slice& op, const Plan& plan, Flow& flow, const Request& request) {
  if (!flow.atStart() || !request.endsPipeline || !request.given.empty())
    return emitStored(plan, flow, request);

  Request below{.stopsEarly = op.limit && op.per.empty()};
  if (below.stopsEarly && *op.limit <= std::numeric_limits<uint64_t>::max() - op.offset)
    below.firstRows = op.offset + *op.limit;
  Bindings row = emit(op.input, flow, below);
  Limit limit{.offset = op.offset, .limit = op.limit, .per = cellsOf(row, op.per)};
  if (op.per.empty()) {
    limit.counter = assembler_.addResource({resource::Counter{}});
  } else {
    limit.counter = addSet(limit.per, false);
    assembler_.resource(limit.counter).kind = resource::Seen{.payloadColumns = 1};
    assembler_.resource(limit.counter).layout.push_back(Type::Integer);
    flow.serial = true;
  }
  flow.resets.push_back(limit.counter);
  flow.add(std::move(limit));
  return row;
}

}  // namespace trivium::plan
