#pragma once

// What counts of rows and of distinct terms cannot tell: skew, correlation, and how far a search
// gets. Samples are drawn at fixed places, so the same data always gets the same plan.

#include <map>
#include <optional>

#include "ir/statistics.h"

namespace trivium::plan {

/// Of the join of two scans on one column.
struct Overlap {
  double rows;
  /// For each scan, the share of its rows that have a partner.
  std::array<double, 2> matched;
};

/// Of searches along some edges.
struct Reach {
  /// The share that had not ended when the sample gave up.
  double open;
  /// The mean of the nodes that they had reached by then.
  double nodes;
};

class Sampler {
 public:
  explicit Sampler(const ir::Statistics& statistics) : statistics_(statistics) {}

  /// Nothing unless both plans are scans that can be sampled.
  std::optional<Overlap> overlap(const ir::Plan& first, const ir::Plan& second,
                                 const ir::Var& column);
  /// Nothing unless each of `edges` is a chain of such scans between the two columns.
  std::optional<Reach> reach(const std::vector<ir::Plan>& edges, const ir::Var& from,
                             const ir::Var& to);
  /// The width of the range of ids in which a sample of the scan's terms in `column` lies.
  std::optional<double> spread(const ir::Plan& scan, const ir::Var& column);

 private:
  /// The links of a scan, entered at one end.
  struct Hop {
    const ir::Links* links;
    ir::Links::End end;

    auto operator<=>(const Hop&) const = default;
  };
  using Route = std::vector<Hop>;

  std::optional<Hop> hopOf(const ir::Plan& plan, const ir::Var& column);
  std::optional<Route> routeOf(const ir::Plan& plan, ir::Var from, const ir::Var& to);
  static Overlap draw(const std::array<Hop, 2>& hops);
  static Reach search(const std::vector<Route>& routes);

  const ir::Statistics& statistics_;
  /// By the constants of a scan.
  std::map<std::vector<std::optional<Term>>, std::unique_ptr<ir::Links>> links_;
  std::map<std::array<Hop, 2>, Overlap> overlaps_;
  std::map<std::vector<Route>, Reach> reaches_;
};

}  // namespace trivium::plan
