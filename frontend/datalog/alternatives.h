#pragma once

#include <cstddef>
#include <vector>

namespace trivium::frontend::datalog {

/// A disjunction of conjunctions.
template <class Item>
using Alternatives = std::vector<std::vector<Item>>;

/// The items, and one more for each conjunction.
template <class Item>
std::size_t sizeOf(const Alternatives<Item>& alternatives) {
  std::size_t size = alternatives.size();
  for (const auto& conjunction : alternatives) size += conjunction.size();
  return size;
}

/// Makes `left` the conjunction of both, unless that multiplies to a size above `limit`.
template <class Item>
bool conjoin(Alternatives<Item>& left, const Alternatives<Item>& right, std::size_t limit) {
  const std::size_t size =
      sizeOf(left) * right.size() + (sizeOf(right) - right.size()) * left.size();
  if (size > limit) return false;
  Alternatives<Item> product;
  for (auto& first : left) {
    for (const auto& second : right) {
      auto& both = product.emplace_back();
      if (&second == &right.back()) {
        both.swap(first);
      } else {
        both = first;
      }
      both.insert(both.end(), second.begin(), second.end());
    }
  }
  left = std::move(product);
  return true;
}

}  // namespace trivium::frontend::datalog
