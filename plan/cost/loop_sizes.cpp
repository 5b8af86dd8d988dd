// The size of a table that a loop carries: two passes are tried on the estimates, and a table that
// still grows in the second is taken to spread over all that the pass reads.

#include <algorithm>

#include "ir/analysis/loop.h"
#include "ir/rename.h"
#include "ir/traverse.h"
#include "plan/cost/estimator.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The most terms that a column has among the data and the outer relations that a pass reads. A
/// table that grows from nothing but itself gets the `least`.
double domainOf(const Loop& loop, Estimator& estimator, double least) {
  RelationSet outside = loop.pass.freeRelations();
  for (const Carried& each : loop.carried) outside.erase(each.relation.name);
  double domain = least;
  forEachPlan(loop.pass, [&](const Plan& part) {
    const auto* scan = part.getIf<Scan>();
    const auto* read = part.getIf<Read>();
    if (!scan && !(read && outside.contains(read->relation.name))) return;
    // The least, since an edge that is written as a node is no node of the graph.
    const auto& counts = estimator.size(part).distinct;
    const auto fewest =
        std::ranges::min_element(counts, {}, [](const auto& each) { return each.second; });
    if (fewest != counts.end()) domain = std::max(domain, fewest->second);
  });
  return domain;
}

}  // namespace

std::vector<Size> Estimator::sizesOfCarried(const Loop& loop) {
  const auto after = [&](const std::vector<Size>& before) {
    for (size_t i = 0; i < before.size(); ++i)
      define(loop.carried[i].relation.name, before[i], loop.carried[i].columns);
    const Plan pass = freshCopyOf(loop.pass);
    size(pass);
    std::vector<Size> sizes;
    for (size_t i = 0; i < before.size(); ++i) {
      const auto& [columns, value] = nextOf(pass)->replacements[i];
      Size& next = sizes.emplace_back(Size{size(value).rows});
      for (size_t at = 0; at < columns.size(); ++at)
        next.distinct[loop.carried[i].columns[at]] = size(value).distinctIn(columns[at]);
    }
    // Nested loops would otherwise keep a copy of each inner pass for each loop around it.
    forEachPlan(pass, [&](const Plan& part) {
      known_.erase(part.identity());
      properties_.forget(part);
    });
    return sizes;
  };
  std::vector<Size> sizes;
  for (const Carried& each : loop.carried) {
    sizes.push_back(size(each.initial));
    sizes.back().rows = std::max(1.0, sizes.back().rows);
  }
  // Each trial of a pass tries those of its inner loops twice.
  if (trials_ == costs_.effort.nestedTrials) return sizes;
  ++trials_;
  const std::vector<Size> first = after(sizes);
  const std::vector<Size> second = after(first);
  --trials_;

  const double domain = domainOf(loop, *this, costs_.thresholds.smallRelation);
  for (size_t i = 0; i < sizes.size(); ++i) {
    const bool startsSmall = sizes[i].rows < domain;
    if (second[i].rows > sizes[i].rows && startsSmall) sizes[i] = second[i];
    if (second[i].rows <= costs_.ratios.growth * first[i].rows || !startsSmall) continue;
    for (auto& [name, distinct] : sizes[i].distinct) {
      const bool spreads = distinct > costs_.ratios.growth * first[i].distinctIn(name);
      distinct = spreads ? std::max(distinct, domain) : distinct;
    }
    sizes[i].rows = std::max(sizes[i].rows, domain);
  }
  return sizes;
}

}  // namespace trivium::plan
