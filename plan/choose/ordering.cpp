// ORDER BY sorts a table, and LIMIT counts rows at the end of a pipeline.

#include <algorithm>
#include <cmath>
#include <limits>

#include "plan/choose/access.h"
#include "plan/choose/storing.h"

namespace trivium::plan {

using namespace ir;

Decision chooseOrder(Chooser& chooser, const Plan& plan, const Request& request) {
  const Order& op = *plan.getIf<Order>();
  // Rows that are joined to others have no order left to keep.
  if (!request.site.opensPipeline || op.keys.empty())
    return chooser.choose(op.input, {request.site, request.given});

  const size_t depth = chooser.catalog.depthOf(plan);
  const Site site = request.firstRows == 1U ? Site().asSet() : Site();
  Decision rows = chooser.choose(op.input, {.site = site, .endsPipeline = true});
  std::vector<Var> columns = plan.schema().names();
  resource::Table table{.firstRows = request.firstRows};
  for (const SortKey& key : op.keys) {
    const auto column =
        static_cast<uint32_t>(std::ranges::find(columns, key.column) - columns.begin());
    if (column == columns.size()) columns.push_back(key.column);
    table.order.push_back({column, key.descending});
  }
  const Placed sorted = chooser.catalog.declare(std::move(table), cellTypesOf(rows, columns), depth,
                                                chooser.size(plan).rows);
  chooser.catalog.add(depth, choice::Fill{std::move(rows), {{sorted.id, expressionsFor(columns)}}});
  return readPlaced(chooser, sorted, plan, request);
}

Decision chooseSlice(Chooser& chooser, const Plan& plan, const Request& request) {
  const Slice& op = *plan.getIf<Slice>();
  if (!request.standsAlone() || !request.endsPipeline) return chooseStored(chooser, plan, request);

  Request below{.site = {request.site.calls}, .stopsEarly = op.limit && op.per.empty()};
  if (below.stopsEarly && *op.limit <= std::numeric_limits<uint64_t>::max() - op.offset)
    below.firstRows = op.offset + *op.limit;
  // Only a share of the work is done, if the rows are as many as expected. As there may be none,
  // the plan is made for a share half-way between that and all, on a logarithmic scale.
  if (below.firstRows)
    below.site.calls *=
        std::sqrt(std::min(1.0, (*below.firstRows + 1.0) / chooser.size(op.input).rows));
  below.site.duplicatesMatter = below.firstRows != 1U;
  return chooser.decide(
      choice::Limit{chooser.choose(op.input, below), op.offset, op.limit, op.per, op.counts},
      request);
}

}  // namespace trivium::plan
