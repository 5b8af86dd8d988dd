#include "plan/choose/gathering.h"

#include <algorithm>

#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

std::optional<choice::Access::Path> gatheringOf(Chooser& chooser, const Plan& plan,
                                                const Request& request) {
  const auto* scan = plan.getIf<Scan>();
  const auto isOpen = [](const Operand& each) { return !std::holds_alternative<Term>(each); };
  // With a constant end, the index holds only the triples that have it.
  if (!scan || !isOpen(scan->subject) || !isOpen(scan->object)) return std::nullopt;

  Scan all{Var("subject"), scan->predicate, Var("object"), scan->graph};
  std::vector<Var> places;
  VarSet givenPlaces;
  const auto open = [&](Operand& operand, const Var& name) {
    if (!isOpen(operand)) return;
    if (isKnown(operand, request.given)) givenPlaces.insert(name);
    operand = places.emplace_back(name);
  };
  open(all.predicate, "predicate");
  if (all.graph) open(*all.graph, "graph");
  if (places.empty()) return std::nullopt;

  const Size size = chooser.size(Plan(all));
  const RowCosts& perRow = chooser.costs.perRow;
  double partitions = 1;
  for (const Var& name : places)
    partitions = std::min(size.rows, partitions * size.distinctIn(name));
  const double perPartition = perRow.lookup + perRow.cacheMiss;
  const double sorting = size.rows * perRow.store + partitions * perPartition;
  if (sorting < chooser.costs.thresholds.morePipelines) return std::nullopt;

  const auto hasEndIn = [&](const VarSet& names) {
    return isKnown(scan->subject, names) || isKnown(scan->object, names);
  };
  const double calls = request.site.calls;
  if (hasEndIn(request.given)) {
    // An index finds one row among those of a hub, which gathering would copy whole.
    const bool wantsOneRow =
        request.given.size() == plan.schema().size() ||
        (isKnown(scan->subject, request.given) && isKnown(scan->object, request.given));
    const double unwanted = wantsOneRow ? perRow.gather * size.rows / partitions : 0;
    const double matches =
        size.rowsPer({isKnown(scan->subject, request.given) ? "subject" : "object"});
    const double asked = std::min(partitions, chooser.estimator.partitionsAskedInVain() + matches);
    const bool pays =
        chooser.options.expectsLittleWork || calls * (asked * perPartition + unwanted) < sorting;
    return pays ? std::optional(choice::Access::Path::Gathered) : std::nullopt;
  }
  // An index serves every round, and brings together the rows of a subject or an object.
  if (chooser.catalog.depth() > 0 || (hasEndIn(request.together) && !request.stopsEarly))
    return std::nullopt;
  const bool pays = calls * (partitions + perRow.gather * size.rowsPer(givenPlaces)) < sorting;
  return pays ? std::optional(choice::Access::Path::Stretches) : std::nullopt;
}

}  // namespace trivium::plan
