#include "frontend/rdfpath/automaton.h"

#include <algorithm>

#include "frontend/rdfpath/conditions.h"
#include "frontend/rdfpath/hops.h"

namespace trivium::frontend::rdfpath {
namespace {

constexpr size_t kLargestAutomaton = 20'000;

template <class Item>
std::vector<Item> bothOf(std::vector<Item> first, const std::vector<Item>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// The copies of a repetition's body have their parts in common.
bool isSamePart(const Path& a, const Path& b) { return &a.node() == &b.node(); }

Term stateNumbered(size_t number) { return Term::integer(static_cast<int64_t>(number)); }

}  // namespace

std::optional<Automaton> Automaton::of(const Path& path, const PlanLimit& limit) {
  if (!std::ranges::all_of(edgesOf(path), &Edge::linksNodes)) return std::nullopt;
  Automaton automaton(path, limit);
  Fragment whole = automaton.build(path);
  automaton.connect({{.state = 0}}, whole.entries);
  automaton.exits_ = std::move(whole.exits);
  return automaton.affords(0) ? std::optional(std::move(automaton)) : std::nullopt;
}

bool Automaton::affords(size_t parts) { return (size_ += parts) <= kLargestAutomaton; }

Automaton::Fragment Automaton::build(const Path& path) {
  if (!affords(1)) return {};
  if (isHop(path)) {
    hops_.push_back(path);
    return {{{.state = hops_.size()}}, {{.state = hops_.size()}}, {}};
  }
  if (isTest(path)) return {.bypasses = {Guard{path}}};
  if (const auto* repeated = path.getIf<Repetition>()) return buildRepetition(*repeated);
  if (const auto* optional = path.getIf<OptionalPart>()) {
    Fragment taken = build(optional->path);
    taken.bypasses.push_back({test({Connective{Function::Not, {{Leads{optional->path}}}}})});
    return taken;
  }
  const bool isSequence = path.getIf<Sequence>() != nullptr;
  Fragment all{.bypasses = std::vector<Guard>(isSequence ? 1 : 0)};
  for (const Path& part : partsOf(path)) {
    const Fragment own = build(part);
    all = isSequence ? concatenated(all, own)
                     : Fragment{bothOf(all.entries, own.entries), bothOf(all.exits, own.exits),
                                bothOf(all.bypasses, own.bypasses)};
  }
  return all;
}

/// From the last copy to the first. Without an upper bound, the last leads back to itself.
Automaton::Fragment Automaton::buildRepetition(const Repetition& repeated) {
  const auto [least, most] = repeated.bounds;
  const uint64_t copies = most.value_or(std::max<uint64_t>(least, 1));
  Fragment rest{.bypasses = {Guard()}};
  for (uint64_t number = copies; number > 0 && affords(1); --number) {
    const Fragment copy = build(repeated.body);
    if (!most && number == copies) connect(copy.exits, copy.entries);
    rest = concatenated(copy, rest);
    if (number > least) rest.bypasses = {Guard()};
  }
  return rest;
}

Automaton::Fragment Automaton::concatenated(const Fragment& first, const Fragment& second) {
  if (!affords(first.bypasses.size() * (second.entries.size() + second.bypasses.size()) +
               first.exits.size() * second.bypasses.size()))
    return {};
  connect(first.exits, second.entries);
  Fragment both{first.entries, second.exits, {}};
  for (const Guard& bypass : first.bypasses) {
    for (const auto& [guard, state] : second.entries)
      both.entries.push_back({bothOf(bypass, guard), state});
    for (const Guard& next : second.bypasses) both.bypasses.push_back(bothOf(bypass, next));
  }
  for (const Guard& bypass : second.bypasses) {
    for (const auto& [guard, state] : first.exits)
      both.exits.push_back({bothOf(guard, bypass), state});
  }
  return both;
}

void Automaton::connect(const std::vector<Gate>& exits, const std::vector<Gate>& entries) {
  if (!affords(exits.size() * entries.size())) return;
  for (const Gate& from : exits) {
    for (const Gate& to : entries) {
      const Guard guard = bothOf(from.guard, to.guard);
      const Path& hop = hops_[to.state - 1];
      auto alike = std::ranges::find_if(moves_, [&](const Moves& each) {
        return isSamePart(each.hop, hop) && std::ranges::equal(each.guard, guard, isSamePart);
      });
      if (alike == moves_.end()) alike = moves_.insert(alike, {guard, hop, {{kState, kNextState}}});
      alike->states.rows.push_back({stateNumbered(from.state), stateNumbered(to.state)});
    }
  }
}

Plan Automaton::guarded(Plan walks, const Guard& guard) const {
  for (const Path& each : guard)
    walks = keepWhere(walks, kLast, *each.getIf<Test>()->condition, *limit_);
  return walks;
}

Plan Automaton::start(const TermSet& context) const {
  const Plan terms =
      context.isAll ? sourcesOf(edgesOf(path_), kFirst)
                    : ir::distinct(valuesOf(kFirst, {context.terms.begin(), context.terms.end()}));
  return ir::join(
      {ir::extend(terms, kLast, ir::column(kFirst)), valuesOf(kState, {stateNumbered(0)})});
}

Plan Automaton::moves(const Plan& walks) const {
  const auto moved = [&](const Plan& rows, const Operand& predicate, const Operand& node) {
    Selection columns = unchanged(walks.schema().names());
    columns.insert(
        columns.end(),
        {{kVia, valueOf(predicate)}, {kNext, valueOf(node)}, {kNextState, ir::column(kNextState)}});
    return ir::select(rows, columns);
  };
  std::vector<Plan> parts;
  for (const auto& [guard, hop, states] : moves_) {
    const auto [triples, appended] = lowerHop(hop, kLast, *limit_);
    parts.push_back(moved(ir::join({guarded(ir::join({walks, Plan(states)}), guard), triples}),
                          appended.front(), appended.back()));
    limit_->check(ir::unionOf(parts));
  }
  return parts.empty() ? moved(ir::join({walks, valuesOf(kNextState, {})}), kLast, kLast)
                       : ir::unionOf(parts);
}

Plan Automaton::accepted(const Plan& walks) const {
  std::vector<Plan> parts = {ir::nothing(walks.schema())};
  for (auto gate = exits_.begin(); gate != exits_.end(); ++gate) {
    const auto isAlike = [&](const Gate& other) {
      return std::ranges::equal(other.guard, gate->guard, isSamePart);
    };
    if (std::any_of(exits_.begin(), gate, isAlike)) continue;
    std::vector<Term> states;
    for (const Gate& other : exits_) {
      if (isAlike(other)) states.push_back(stateNumbered(other.state));
    }
    parts.push_back(guarded(ir::join({walks, valuesOf(kState, states)}), gate->guard));
  }
  return ir::unionOf({parts.begin() + (parts.size() > 1 ? 1 : 0), parts.end()});
}

}  // namespace trivium::frontend::rdfpath
