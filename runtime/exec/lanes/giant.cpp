#include "runtime/exec/lanes/giant.h"

#include <algorithm>

namespace trivium::rt {
namespace {

constexpr int kMostSweeps = 16;
/// The pivot is the one with the most edges among the first so many nodes.
constexpr size_t kCandidates = 256;

std::span<const TermId> successorsIn(const TermId* node) {
  const TermId* end = node + 1;
  while (*end != kEndOfTerms) ++end;
  return {node + 1, end};
}

/// Drops the nodes for which `settles` is true, until that changes nothing. False if it goes on.
template <class Settles>
bool sweep(std::vector<const TermId*>& nodes, const Settles& settles) {
  for (int sweeps = 0; sweeps < kMostSweeps; ++sweeps) {
    if (std::erase_if(nodes, settles) == 0) return true;
  }
  return false;
}

}  // namespace

std::optional<Giant> Giant::find(std::span<const TermId* const> nodes, uint32_t termLimit) {
  if (nodes.empty()) return std::nullopt;
  const TermId* pivot =
      std::ranges::max(nodes.first(std::min(kCandidates, nodes.size())), {},
                       [](const TermId* node) { return successorsIn(node).size(); });
  Giant giant(termLimit);
  const auto expand = [&](const TermId* node) {
    for (const TermId* next = node + 1; *next != kEndOfTerms; ++next) insert(giant.reached_, *next);
    return true;
  };
  expand(pivot);
  std::vector<const TermId*> open(nodes.begin(), nodes.end());
  if (!sweep(open, [&](const TermId* node) { return giant.reaches(*node) && expand(node); }) ||
      !giant.reaches(*pivot))
    return std::nullopt;

  const auto leadsBack = [&](const TermId* node) {
    const TermId* next = node + 1;
    while (*next != kEndOfTerms && !giant.has(*next)) ++next;
    if (*next != kEndOfTerms) insert(giant.members_, *node);
    return *next != kEndOfTerms;
  };
  insert(giant.members_, *pivot);
  open.clear();
  std::ranges::copy_if(nodes, std::back_inserter(open),
                       [&](const TermId* node) { return giant.reaches(*node); });
  if (!sweep(open, leadsBack)) return std::nullopt;
  return giant;
}

}  // namespace trivium::rt
