#include "driver/entail/kept/maintenance.h"

#include <algorithm>

#include "driver/entail/kept/findings.h"
#include "driver/entail/kept/graph_state.h"
#include "ir/entail/vocabulary.h"

namespace trivium {
namespace {

using Role = ir::rules::Watch::Role;

void addPairs(rt::Pairs& pairs, const rt::Pairs& more) { pairs.append(more.data(), more.size()); }

TripleSet sideOfChanges(const ChangesByPredicate& changes, rt::Pairs rt::Change::* side) {
  TripleSet triples;
  for (const auto& [predicate, change] : changes) {
    if (!(change.*side).empty()) triples[predicate] = (change.*side).copy();
  }
  return triples;
}

/// The lost matches for which no stated triple serves the rule as well.
rt::Pairs withoutStandIns(const ir::rules::Watch& watch, const rt::Partition& stated,
                          const rt::Pairs& lost) {
  rt::Pairs missed;
  for (const rt::Pair pair : lost) {
    const uint64_t others = watch.needsSubject  ? stated.rowsWith(rt::Side::Subject, pair.key)
                            : watch.needsObject ? stated.rowsWith(rt::Side::Object, pair.value)
                                                : stated.rows();
    if (others == 0) missed.push(pair);
  }
  return missed;
}

class Maintenance {
 public:
  Maintenance(rt::Dataset& data, Watchers& watchers, const MaintenanceTask& task,
              const Deriving& with)
      : data_(data),
        watchers_(watchers),
        task_(task),
        work_{data, with, data.revision(), task.mostRows} {}

  void run() {
    mirrorStatedChanges();
    for (stratum_ = 0; stratum_ < watchers_.strata(); ++stratum_) {
      const TripleSet lost = net(&rt::Change::removed), gained = net(&rt::Change::added);
      touched_.clear();
      touchConditions(lost, statedLost_, before_);
      touchConditions(gained, statedGained_, now());
      const TripleSet doubted = removeDoubtful(lost);

      TripleSet found;
      for (size_t lower = 0; lower <= stratum_; ++lower)
        follow(lower, Role::Conclusion, doubted, false, now(), found);
      follow(stratum_, Role::Conclusion, lost, false, now(), found);
      addFirstConsequences(gained, statedGained_, now(), found);
      for (TripleSet fresh = add(std::move(found)); !fresh.empty();)
        fresh = add(consequencesOf(fresh, now()));
    }
  }

 private:
  GraphState& now() {
    if (!now_) now_.emplace(work_, task_.graph, data_.layers());
    return *now_;
  }
  rt::PartitionKey saturatedKey(rt::TermId predicate) const {
    return {task_.graph, predicate, rt::Holds::Saturated};
  }
  void apply(rt::Changes changes) {
    if (data_.apply(std::move(changes), work_.with.pool)) now_.reset();
  }

  /// What the graph with all that is inferred has gained, or lost, so far.
  TripleSet net(rt::Pairs rt::Change::* side) {
    for (auto& [predicate, change] : changes_) {
      std::ranges::sort(change.added);
      std::ranges::sort(change.removed);
      rt::cancelOut(change.added, change.removed);
    }
    return sideOfChanges(changes_, side);
  }

  void mirrorStatedChanges() {
    rt::Changes mirrored;
    for (const auto& [predicate, change] : task_.stated) {
      const rt::Partition& old = before_.shown(predicate);
      for (const rt::Pair pair : change.added) {
        if (!old.contains(pair)) changes_[predicate].added.push(pair);
      }
      addPairs(changes_[predicate].removed, change.removed);
      if (old.holds == rt::Holds::Saturated) {
        mirrored.of(saturatedKey(predicate)) = {change.added.copy(), change.removed.copy()};
      } else if (isAlwaysSaturated(predicate)) {
        mirrored.of(saturatedKey(predicate)).added =
            now().stated(predicate).pairs(rt::Side::Subject);
      }
    }
    apply(std::move(mirrored));
  }

  /// The store format has it so.
  bool isAlwaysSaturated(rt::TermId predicate) const {
    const auto isIt = [&](const Term& builtIn) {
      return builtIn.text() == data_.dictionary().text(predicate);
    };
    return task_.kind == rt::KeptRules::Kind::Rdfs &&
           std::ranges::any_of(ir::rdfs::builtIns().all, isIt);
  }

  template <class Visit>
  void forEachWatcher(size_t stratum, Role role, const TripleSet& triples, bool areStated,
                      const Visit& visit) {
    for (const auto& [predicate, pairs] : triples) {
      for (Watcher* watcher : watchers_.of(stratum, role, data_.dictionary().text(predicate))) {
        if (watcher->watch.isGround == areStated) visit(*watcher, predicate, pairs);
      }
    }
  }

  /// Only OWL's rules without a head mean something: an inconsistency, if they gain a solution.
  bool matters(const Watcher& watcher, const GraphState& state) const {
    return !watcher.rule.head.empty() ||
           (task_.kind == rt::KeptRules::Kind::Owl2Rl && &state != &before_);
  }

  void follow(size_t stratum, Role role, const TripleSet& triples, bool areStated,
              GraphState& state, TripleSet& found) {
    forEachWatcher(stratum, role, triples, areStated,
                   [&](Watcher& watcher, rt::TermId predicate, const rt::Pairs& pairs) {
                     if (!matters(watcher, state)) return;
                     const auto take = [&](const Findings& rows) {
                       if (watcher.rule.head.empty() && rows.rows() > 0) throw TooMuchWork();
                       rows.addTo(found);
                     };
                     const ir::rules::Watch& watch = watcher.watch;
                     if (&state != &before_ || (watch.needsSubject && watch.needsObject))
                       return state.askAbout(watcher, predicate, pairs, take);
                     state.askAbout(watcher, predicate,
                                    withoutStandIns(watch, now().stated(predicate), pairs), take);
                   });
  }

  TripleSet consequencesOf(const TripleSet& triples, GraphState& state) {
    TripleSet found;
    follow(stratum_, Role::Premise, triples, false, state, found);
    return found;
  }

  /// `state` is the one that has the triples.
  void touchConditions(const TripleSet& triples, const TripleSet& stated, GraphState& state) {
    const auto touch = [&](Watcher& watcher, rt::TermId predicate, const rt::Pairs& pairs) {
      if (watcher.rule.head.empty()) return;
      state.askAbout(watcher, predicate, pairs, [&](const Findings& rows) {
        for (uint64_t row = 0; row < rows.rows(); ++row) {
          PackedRows& keys = touched_[&watcher];
          keys.width = rows.width();
          for (size_t column = 0; column < keys.width; ++column)
            keys.words.push(rows.at(row, column));
        }
      });
    };
    forEachWatcher(stratum_, Role::Condition, triples, false, touch);
    forEachWatcher(stratum_, Role::Condition, stated, true, touch);
  }

  /// Of what has changed before this stratum.
  void addFirstConsequences(const TripleSet& triples, const TripleSet& stated, GraphState& state,
                            TripleSet& found) {
    follow(stratum_, Role::Premise, triples, false, state, found);
    follow(stratum_, Role::Premise, stated, true, state, found);
    for (const auto& [watcher, keys] : touched_)
      state.askAboutSolutions(*watcher, keys, [&](const Findings& rows) { rows.addTo(found); });
  }

  /// Returns all that it has removed.
  TripleSet removeDoubtful(const TripleSet& lost) {
    TripleSet first, all;
    addFirstConsequences(lost, statedLost_, before_, first);
    for (TripleSet gone = remove(std::move(first)); !gone.empty();
         gone = remove(consequencesOf(gone, before_))) {
      for (const auto& [predicate, pairs] : gone) addPairs(all[predicate], pairs);
    }
    return all;
  }

  /// Of each predicate, keeps the pairs that pass the test which `testFor` gives for it.
  template <class TestFor>
  static void keepIf(TripleSet& triples, const TestFor& testFor) {
    for (auto& [predicate, pairs] : triples) {
      rt::sortAsSet(pairs);
      pairs.truncate(std::remove_if(pairs.begin(), pairs.end(), std::not_fn(testFor(predicate))) -
                     pairs.begin());
    }
    std::erase_if(triples, [](const auto& entry) { return entry.second.empty(); });
  }

  // These return the triples that have made a difference.

  TripleSet remove(TripleSet triples) {
    keepIf(triples, [&](rt::TermId predicate) {
      return [&shown = now().shown(predicate), &stated = now().stated(predicate)](rt::Pair pair) {
        return shown.contains(pair) && !stated.contains(pair);
      };
    });
    rt::Changes changes;
    for (const auto& [predicate, pairs] : triples) {
      changes.of(saturatedKey(predicate)).removed = pairs.copy();
      addPairs(changes_[predicate].removed, pairs);
    }
    apply(std::move(changes));
    return triples;
  }

  TripleSet add(TripleSet triples) {
    const auto kindOf = [&](rt::TermId term) { return data_.dictionary().value(term).tag.kind; };
    keepIf(triples, [&](rt::TermId predicate) {
      const bool isLegal =
          kindOf(predicate) == rt::Kind::Iri ||
          (kindOf(predicate) == rt::Kind::Blank && task_.kind == rt::KeptRules::Kind::Owl2Rl);
      return [isLegal, kindOf, &shown = now().shown(predicate)](rt::Pair pair) {
        return isLegal && kindOf(pair.key) <= rt::Kind::Blank && !shown.contains(pair);
      };
    });
    rt::Changes changes;
    for (const auto& [predicate, pairs] : triples) {
      rt::Pairs& added = changes.of(saturatedKey(predicate)).added;
      if (const rt::Partition& shown = now().shown(predicate); shown.holds == rt::Holds::Stated)
        added = shown.pairs(rt::Side::Subject);
      addPairs(added, pairs);
      addPairs(changes_[predicate].added, pairs);
    }
    apply(std::move(changes));
    return triples;
  }

  rt::Dataset& data_;
  Watchers& watchers_;
  const MaintenanceTask& task_;
  MaintenanceWork work_;
  const TripleSet statedLost_ = sideOfChanges(task_.stated, &rt::Change::removed);
  const TripleSet statedGained_ = sideOfChanges(task_.stated, &rt::Change::added);
  GraphState before_{work_, task_.graph, task_.before};
  std::optional<GraphState> now_;
  /// To the graph with all that is inferred. One may undo another.
  ChangesByPredicate changes_;
  size_t stratum_ = 0;
  /// In this stratum: the solutions that a change to a condition bears on.
  std::map<Watcher*, PackedRows> touched_;
};

}  // namespace

bool maintain(rt::Dataset& data, Watchers& watchers, const MaintenanceTask& task,
              const Deriving& with) try {
  Maintenance(data, watchers, task, with).run();
  return true;
} catch (const TooMuchWork&) {
  with.control.resume();
  return false;
}

}  // namespace trivium
