#include "driver/entail/kept/graph_state.h"

#include <algorithm>

#include "driver/query/arguments.h"
#include "runtime/exec/execution.h"

namespace trivium {

using rt::TermId;

GraphState::GraphState(MaintenanceWork& work, TermId graph, const rt::Layers& layers)
    : work_(work),
      graph_(graph),
      view_(work.data.viewForRules(graph, layers, rt::Holds::Saturated)) {}

const rt::Partition& GraphState::at(TermId predicate, rt::Holds holds) {
  const auto [entry, isNew] = partitions_.try_emplace({graph_, predicate, holds});
  if (isNew) entry->second = view_->partitionAt(entry->first);
  return entry->second;
}

const rt::Partition& GraphState::shown(TermId predicate) {
  const rt::Partition& saturated = at(predicate, rt::Holds::Saturated);
  return saturated.rows() > 0 ? saturated : stated(predicate);
}

std::optional<TermId> GraphState::idOf(const ir::Operand& operand, const Settled& settled) const {
  if (const auto* term = std::get_if<Term>(&operand)) return view_->dictionary().find(term->text());
  const auto* name = std::get_if<ir::Var>(&operand);
  return name && settled.contains(*name) ? std::optional(settled.at(*name)) : std::nullopt;
}

bool GraphState::mayHaveSolutions(const Watcher& watcher, const Settled& settled) {
  return std::ranges::all_of(watcher.premises, [&](const ir::rules::Pattern& pattern) {
    const std::optional<TermId> predicate = idOf(pattern[1], settled);
    if (!predicate || *predicate == TermId::Unbound) return !predicate;
    const rt::Partition& triples = shown(*predicate);
    const auto mayHave = [&](rt::Side side, const ir::Operand& end) {
      const std::optional<TermId> term = idOf(end, settled);
      return !term || triples.rowsWith(side, *term) > 0;
    };
    return triples.rows() > 0 && mayHave(rt::Side::Subject, pattern[0]) &&
           mayHave(rt::Side::Object, pattern[2]);
  });
}

bool GraphState::onlyRestatesPremises(const Watcher& watcher, const Settled& settled) const {
  const auto areSame = [&](const ir::Operand& one, const ir::Operand& other) {
    const TermId term = idOf(one, settled).value_or(TermId::Unbound);
    return one == other || (term != TermId::Unbound && term == idOf(other, settled));
  };
  const auto isPremise = [&](const ir::rules::Pattern& head) {
    return std::ranges::any_of(watcher.premises, [&](const ir::rules::Pattern& premise) {
      return std::ranges::equal(head, premise, areSame);
    });
  };
  return !watcher.rule.head.empty() && std::ranges::all_of(watcher.rule.head, isPremise);
}

void GraphState::askAbout(Watcher& watcher, TermId predicate, const rt::Pairs& pairs,
                          const Take& take) {
  const ir::rules::Watch& watch = watcher.watch;
  const ir::rules::Pattern& pattern = watch.pattern;
  const bool isCondition = watch.role == ir::rules::Watch::Role::Condition;
  if (!isCondition && !mayHaveSolutions(watcher, {})) return;
  std::array<std::optional<TermId>, 3> constants;
  std::array<size_t, 3> firstUse{};
  std::array<bool, 3> isSettled{};
  for (size_t i = 0; i < pattern.size(); ++i) {
    constants[i] = idOf(pattern[i], {});
    const auto* name = std::get_if<ir::Var>(&pattern[i]);
    firstUse[i] = name ? std::ranges::find(pattern, pattern[i]) - pattern.begin() : i;
    isSettled[i] = name && std::ranges::count(watch.settled, *name) > 0;
  }
  // By the terms at the settled positions.
  std::map<std::array<TermId, 3>, PackedRows> groups;
  for (const auto [subject, object] : pairs) {
    const std::array triple = {subject, predicate, object};
    std::array<TermId, 3> key{};
    bool matches = true;
    for (size_t i = 0; i < triple.size(); ++i) {
      matches &= triple[i] == constants[i].value_or(triple[firstUse[i]]);
      if (isSettled[i]) key[i] = triple[i];
    }
    if (!matches) continue;
    PackedRows& rows = groups.try_emplace(key, 2).first->second;
    rows.words.push(raw(subject));
    rows.words.push(raw(object));
  }
  const auto query = [&] {
    return isCondition ? solutionsTouched(watcher.rule, watch)
                       : triplesThrough(watcher.rule, watch);
  };
  for (auto& [key, rows] : groups) {
    Settled settled;
    for (size_t i = 0; i < key.size(); ++i) {
      if (isSettled[i]) settled.emplace(std::get<ir::Var>(pattern[i]), key[i]);
    }
    if (isCondition ||
        (!onlyRestatesPremises(watcher, settled) && mayHaveSolutions(watcher, settled)))
      run(watcher.ofMatches, query, std::move(rows), settled, take);
  }
}

void GraphState::askAboutSolutions(Watcher& watcher, const PackedRows& solutions,
                                   const Take& take) {
  if (!mayHaveSolutions(watcher, {})) return;
  run(
      watcher.ofSolutions, [&] { return triplesOfSolutions(watcher.rule, watcher.watch); },
      {solutions.width, solutions.words.copy()}, {}, take);
}

void GraphState::run(ChangeQuery& compiled, const std::function<ir::Query()>& query,
                     PackedRows changed, const Settled& settled, const Take& take) {
  const auto& [pool, jit, control] = work_.with;
  control.throwIfCancelled();
  view_->relations().byName.insert_or_assign(
      ir::kChanged, rt::StoredRelation::ofBag(changed.width, std::move(changed.words), pool));
  Substitution arguments;
  for (const auto& [name, id] : settled)
    arguments.emplace(parameterNamed(name),
                      Term::fromText(std::string(view_->dictionary().text(id))));
  codegen::CompiledProgram& code = compiled.codeFor(query, *view_, jit, work_.change);
  const rt::Manifest manifest = withArguments(code.manifest(), arguments);
  Findings found(work_.rowsLeft);
  rt::Execution(manifest, code, *view_, pool, found, control).run();
  // Starting a run costs about as much as following so many rows.
  constexpr uint64_t kRowsPerRun = 16;
  if (found.rows() + kRowsPerRun > work_.rowsLeft) throw TooMuchWork();
  work_.rowsLeft -= found.rows() + kRowsPerRun;
  found.settleIn(work_.data.dictionary());
  take(found);
}

}  // namespace trivium
