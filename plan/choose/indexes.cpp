#include "plan/choose/indexes.h"

#include <algorithm>
#include <optional>

namespace trivium::plan {
namespace {

using Need = Indexes::Need;

Indexes::Columns firstColumns(const Indexes::Order& order, size_t count) {
  return {order.begin(), order.begin() + static_cast<ptrdiff_t>(count)};
}

Indexes::Columns keysOf(const Need& need) { return firstColumns(need.best, need.keys); }

bool serves(const Indexes::Order& order, const Need& need) {
  return order == need.best ||
         (order.size() == need.best.size() && need.leads.contains(order.front()) &&
          firstColumns(order, need.keys) == keysOf(need));
}

/// The fewest chains of ever more keys that hold all needs. Each link saves a chain, so this is a
/// largest matching of needs with their successors.
class ChainCover {
 public:
  explicit ChainCover(const std::vector<Need>& needs) : needs_(needs), previous_(needs.size()) {
    for (size_t need = 0; need < needs.size(); ++need) {
      std::set<size_t> tried;
      findSuccessor(need, tried);
    }
  }

  std::vector<Indexes::Order> orders() const {
    std::vector<Indexes::Order> all;
    for (size_t last = 0; last < needs_.size(); ++last) {
      if (std::ranges::count(previous_, std::optional(last)) == 0) all.push_back(orderUpTo(last));
    }
    return all;
  }

 private:
  bool findSuccessor(size_t need, std::set<size_t>& tried) {
    for (size_t next = 0; next < needs_.size(); ++next) {
      const Need &fewer = needs_[need], &more = needs_[next];
      if (fewer.keys >= more.keys || !std::ranges::includes(keysOf(more), keysOf(fewer)) ||
          !more.leads.contains(fewer.best.front()) || !tried.insert(next).second)
        continue;
      if (const std::optional<size_t> rival = previous_[next];
          rival && !findSuccessor(*rival, tried))
        continue;
      previous_[next] = need;
      return true;
    }
    return false;
  }

  Indexes::Order orderUpTo(size_t last) const {
    const std::optional<size_t> before = previous_[last];
    if (!before) return needs_[last].best;
    Indexes::Order order = orderUpTo(*before);
    order.resize(needs_[*before].keys);
    for (const uint32_t column : needs_[last].best) {
      if (std::ranges::count(order, column) == 0) order.push_back(column);
    }
    return order;
  }

  const std::vector<Need>& needs_;
  std::vector<std::optional<size_t>> previous_;
};

/// Besides those that are `free`.
std::vector<Indexes::Order> fewestOrdersFor(const std::vector<Need>& needs,
                                            const std::set<Indexes::Order>& free) {
  std::vector<Indexes::Order> orders;
  const auto isServed = [&](const Need& need) {
    const auto servesIt = [&](const Indexes::Order& order) { return serves(order, need); };
    return std::ranges::any_of(free, servesIt) || std::ranges::any_of(orders, servesIt);
  };
  for (const Need& need : needs) {
    if (need.leads.empty() && !isServed(need)) orders.push_back(need.best);
  }
  std::vector<Need> open;
  for (const Need& need : needs) {
    if (!isServed(need) && std::ranges::count(open, keysOf(need), keysOf) == 0)
      open.push_back(need);
  }
  std::ranges::move(ChainCover(open).orders(), std::back_inserter(orders));
  // A long chain may start at a column that is too coarse for its end.
  for (const Need& need : needs) {
    if (!isServed(need)) orders.push_back(need.best);
  }
  return orders;
}

}  // namespace

void Indexes::offer(ResourceId relation, Order order) {
  OfSorted& known = sorted_[relation];
  known.orders.insert(known.orders.begin(), order);
  known.free.insert(std::move(order));
}

Indexes::Order Indexes::sorted(ResourceId relation, const Need& need) {
  OfSorted& known = sorted_[relation];
  auto order =
      std::ranges::find_if(known.orders, [&](const Order& each) { return serves(each, need); });
  if (!countsLookups) return order == known.orders.end() ? need.best : *order;
  if (order == known.orders.end()) order = known.orders.insert(order, need.best);
  known.needs.push_back(need);
  if (!known.free.contains(*order)) known.used.insert(*order);
  return *order;
}

Indexes::Order Indexes::hashed(ResourceId member, Need need) {
  OfMember& known = members_[member];
  if (countsLookups && need.keys == 1 && !need.leads.empty()) known.byOneColumn.push_back(need);
  std::sort(need.best.begin() + static_cast<ptrdiff_t>(need.keys), need.best.end());
  return known.orders.try_emplace(keysOf(need), need.best).first->second;
}

void Indexes::direct(ResourceId member) { members_[member].isReadByFirst |= countsLookups; }

uint32_t Indexes::leadOf(ResourceId member) const {
  const auto known = members_.find(member);
  return known == members_.end() ? 0 : known->second.lead;
}

Indexes Indexes::fewest(double& rowsSaved) const {
  Indexes better;
  for (const auto& [relation, known] : sorted_) {
    std::vector<Order> orders = fewestOrdersFor(known.needs, known.free);
    if (orders.size() >= known.used.size()) continue;
    rowsSaved += static_cast<double>(known.used.size() - orders.size()) * known.needs.front().rows;
    better.sorted_[relation].orders = std::move(orders);
  }
  for (const auto& [member, known] : members_) {
    if (known.isReadByFirst || known.byOneColumn.empty()) continue;
    rowsSaved += known.byOneColumn.front().rows;
    better.members_[member].lead = known.byOneColumn.front().best.front();
  }
  return better;
}

}  // namespace trivium::plan
