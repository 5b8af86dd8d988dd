#include "plan/choose/indexes.h"

#include "tests/catch.h"

namespace trivium::plan {
namespace {

using Order = Indexes::Order;

Indexes::Need byAnyOf(Order best, size_t keys) {
  const Indexes::Columns leads(best.begin(), best.begin() + static_cast<ptrdiff_t>(keys));
  return {std::move(best), keys, leads, 100};
}

std::set<Order> ordersFor(Indexes& indexes, const std::vector<Indexes::Need>& needs) {
  std::set<Order> orders;
  for (const Indexes::Need& need : needs) {
    const Order order = indexes.sorted(0, need);
    const auto keys = static_cast<ptrdiff_t>(need.keys);
    CHECK(std::is_permutation(order.begin(), order.begin() + keys, need.best.begin()));
    CHECK(std::ranges::is_permutation(order, need.best));
    orders.insert(order);
  }
  return orders;
}

TEST_CASE("sets of keys that lie within each other share a sorted index") {
  // Putting {0} with {0, 1} would leave {1} and {0, 2} alone.
  const std::vector needs = {byAnyOf({0, 1, 2, 3}, 2), byAnyOf({2, 0, 1, 3}, 2),
                             byAnyOf({0, 1, 2, 3}, 1), byAnyOf({1, 0, 2, 3}, 1),
                             byAnyOf({3, 2, 0, 1}, 3)};
  Indexes first;
  CHECK(ordersFor(first, needs).size() == 4);
  double rowsSaved = 0;
  Indexes second = first.fewest(rowsSaved);
  CHECK(rowsSaved == 200);
  CHECK(ordersFor(second, needs) == std::set<Order>{{1, 0, 2, 3}, {0, 2, 3, 1}});
}

TEST_CASE("a look-up keeps its own order if it needs that, or if the other starts too coarsely") {
  Indexes indexes;
  indexes.offer(0, {0, 1, 2});
  CHECK(indexes.sorted(0, byAnyOf({1, 0, 2}, 2)) == Order{0, 1, 2});
  CHECK(indexes.sorted(0, {{1, 0, 2}, 2, {1}}) == Order{1, 0, 2});
  CHECK(indexes.sorted(0, {{0, 2, 1}, 1}) == Order{0, 2, 1});
}

TEST_CASE("a growing relation starts with a column that it is asked by") {
  const bool isAskedByFirst = GENERATE(false, true);
  Indexes indexes;
  indexes.hashed(0, byAnyOf({2, 0, 1}, 1));
  if (isAskedByFirst) indexes.direct(0);
  double rowsSaved = 0;
  CHECK(indexes.fewest(rowsSaved).leadOf(0) == (isAskedByFirst ? 0 : 2));
}

}  // namespace
}  // namespace trivium::plan
