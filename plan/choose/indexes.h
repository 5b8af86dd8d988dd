#pragma once

// Serves the look-ups of a plan with few indexes. One sorted order serves all sets of keys that it
// starts with, and a growing relation is its own index by its first column. Look-ups are chosen one
// by one, so the best orders are known only afterwards, and serve a second choosing.

#include <map>
#include <set>
#include <vector>

#include "contract/resource.h"

namespace trivium::plan {

class Indexes {
 public:
  using Order = std::vector<uint32_t>;
  using Columns = std::set<uint32_t>;

  /// What a look-up asks of an index.
  struct Need {
    /// The order that suits it best, which starts with its `keys`.
    Order best;
    size_t keys = 0;
    /// The keys that have enough terms to come first. Empty if only `best` will do.
    Columns leads;
    /// Of the relation.
    double rows = 0;
  };

  /// Notes an order that costs nothing, as an earlier stratum has left it.
  void offer(ResourceId relation, Order order);
  /// The order of the sorted index that serves the look-up.
  Order sorted(ResourceId relation, const Need& need);
  /// The same for an index of a growing relation. All look-ups by the same keys share it.
  Order hashed(ResourceId member, Need need);
  /// Notes a look-up by a member's first column.
  void direct(ResourceId member);
  /// The column that a member had better start with, by its position if nothing is moved.
  uint32_t leadOf(ResourceId member) const;

  /// For choosing the same plan again. `rowsSaved` gains the rows that then need no indexing.
  Indexes fewest(double& rowsSaved) const;

  /// Not for ways that may never run, since an index is built only when it is read.
  bool countsLookups = true;

 private:
  struct OfSorted {
    std::vector<Order> orders;
    std::set<Order> free, used;
    std::vector<Need> needs;
  };
  struct OfMember {
    std::map<Columns, Order> orders;
    uint32_t lead = 0;
    bool isReadByFirst = false;
    /// Look-ups by one column that could come first.
    std::vector<Need> byOneColumn;
  };

  std::map<ResourceId, OfSorted> sorted_;
  std::map<ResourceId, OfMember> members_;
};

}  // namespace trivium::plan
