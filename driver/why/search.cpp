#include "driver/why/search.h"

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>
#include <ranges>
#include <unordered_map>

#include "driver/why/rounds.h"
#include "support/control/checkpoint.h"

namespace trivium::proofs {
namespace {

using Number = uint32_t;
constexpr Number kNone = ~Number{0};

class Search {
 public:
  Search(const Theory& theory, Compiler& compiler)
      : theory_(theory), waysOf_(theory.widths.size()) {
    for (const Way& way : theory.ways) {
      for (const size_t relation : way.relations) waysOf_[relation].push_back(lookUps_.size());
      lookUps_.emplace_back(compiler, *way.data, way.instances);
      premisesOf_.push_back(way.premises());
    }
  }

  /// Throws TooManyRows if the instances far outnumber the facts.
  std::vector<Inference> run(size_t relation, Cells fact) && {
    const Number goal = numberOf(relation, fact);
    markStated(goal);
    std::vector<Number> level;
    enlist(goal, level);
    size_t weighed = 0;
    for (size_t walked = 1; !level.empty(); ++walked) {
      level = walkBackFrom(level);
      // Weighing passes over all instances, which a long thin proof must not do on each level.
      constexpr size_t kFewInstances = 256;
      if (weighed > kFewInstances && instances_.size() < weighed + weighed / 4) continue;
      weighed = instances_.size();
      if (leastHeights()[goal] <= walked + 1) break;
    }
    return inferencesFor(goal, leastHeights());
  }

  /// Keeps only one instance for each fact of the proof.
  std::vector<Inference> follow(const Heights& known, size_t relation, Cells fact) && {
    isBounded_ = false;
    const Number goal = numberOf(relation, fact);
    std::vector<Number> heights = {known.at(*facts_[goal].key)};
    const auto keepIfLower = [&](Way::Kind kind) {
      return [&, kind](Number way, Number conclusion, Cells rest) {
        if (facts_[conclusion].isSettled) return;
        const Number step = kind == Way::Kind::Rule ? 1 : 0;
        Cells cells = rest;
        for (const size_t premise : premisesOf_[way]) {
          const auto found = known.find(keyOf(premise, cells.first(theory_.widths[premise])));
          if (found == known.end() || found->second + step > heights[conclusion]) return;
          cells = cells.subspan(theory_.widths[premise]);
        }
        facts_[conclusion].isSettled = true;
        if (step == 0) facts_[conclusion].firstChoice = instances_.size();
        add(way, conclusion, rest);
        while (heights.size() < facts_.size())
          heights.push_back(known.at(*facts_[heights.size()].key));
      };
    };
    for (Number first = 0; first < facts_.size();) {
      markStated(first);
      std::vector<Number> level = factsFrom(std::exchange(first, facts_.size()));
      std::erase_if(level, [&](Number each) { return facts_[each].statedBy != kNone; });
      for (const Way::Kind kind : {Way::Kind::Rule, Way::Kind::Projection})
        lookUp(level, kind, keepIfLower(kind));
    }
    return inferencesFor(goal, heights);
  }

 private:
  struct Fact {
    const Key* key;
    /// The way in which it is stated, if it is.
    Number statedBy = kNone;
    bool isWalked = false;
    /// It has an instance that no other can beat, such as one of stated facts alone.
    bool isSettled = false;
    /// Of a projection: where its instances start. They follow each other.
    Number firstChoice = kNone;
  };

  struct Instance {
    Number way, conclusion;
    /// Where `words_` has the numbers of its premises, and then its values.
    size_t start, end;
  };

  Number numberOf(size_t relation, Cells cells) {
    const auto [entry, isNew] =
        numbers_.try_emplace(keyOf(relation, cells), static_cast<Number>(facts_.size()));
    if (isNew) facts_.push_back({&entry->first});
    return entry->second;
  }

  size_t relationOf(Number fact) const { return facts_[fact].key->front(); }

  bool isProjection(Number fact) const { return facts_[fact].firstChoice != kNone; }
  bool hasNoHeight(Number fact) const {
    return isProjection(fact) ? facts_[fact].isSettled : facts_[fact].statedBy != kNone;
  }

  std::vector<TermId> cellsOf(Number fact) const {
    std::vector<TermId> cells;
    for (const char32_t cell : std::u32string_view(*facts_[fact].key).substr(1))
      cells.push_back(TermId{cell});
    return cells;
  }

  std::span<const Number> premisesOf(const Instance& instance) const {
    return std::span(words_).subspan(instance.start, premisesOf_[instance.way].size());
  }

  /// Gives `take` the instances for `facts` of each way of this kind.
  template <class Take>
  void lookUp(const std::vector<Number>& facts, Way::Kind kind, const Take& take) {
    std::map<size_t, Rows> byRelation;
    for (const Number fact : facts) byRelation[relationOf(fact)].add(cellsOf(fact));
    for (auto& [relation, all] : byRelation) {
      all.width = theory_.widths[relation];
      for (const Number way : waysOf_[relation]) {
        if (theory_.ways[way].kind != kind) continue;
        const Rows wanted = fitting(all, theory_.ways[way]);
        if (wanted.count == 0) continue;
        const Rows found = lookUps_[way].rowsFor(wanted, mostInstances());
        for (const size_t row : inOrder(found)) {
          checkpoint();
          take(way, numberOf(relation, found[row].first(all.width)), found[row].subspan(all.width));
        }
      }
    }
  }

  /// For one more look-up. Rounds would be slow on a long thin proof, so that may go on growing.
  size_t mostInstances() const {
    constexpr size_t kAlwaysAllowed = 250'000, kForEachFact = 8;
    const size_t most = kAlwaysAllowed + kForEachFact * facts_.size();
    return isBounded_ ? most - std::min(most, instances_.size()) : SIZE_MAX;
  }

  static Rows fitting(const Rows& all, const Way& way) {
    Rows rows{all.width};
    for (size_t row = 0; row < all.count; ++row) {
      if (way.mayConclude(all[row])) rows.add(all[row]);
    }
    return rows;
  }

  /// So that the proof does not depend on how threads were scheduled.
  static std::vector<size_t> inOrder(const Rows& rows) {
    std::vector<size_t> order(rows.count);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, [&](size_t one, size_t other) {
      return std::ranges::lexicographical_compare(rows[one], rows[other]);
    });
    return order;
  }

  std::vector<Number> factsFrom(Number first) const {
    std::vector<Number> facts(facts_.size() - first);
    std::iota(facts.begin(), facts.end(), first);
    return facts;
  }

  void markStated(Number first) {
    lookUp(factsFrom(first), Way::Kind::Stated, [&](Number way, Number fact, Cells /*rest*/) {
      facts_[fact].statedBy = std::min(facts_[fact].statedBy, way);
    });
  }

  void enlist(Number fact, std::vector<Number>& level) {
    if (hasNoHeight(fact) || std::exchange(facts_[fact].isWalked, true)) return;
    if (!isProjection(fact)) return level.push_back(fact);
    for (size_t at = facts_[fact].firstChoice;
         at < instances_.size() && instances_[at].conclusion == fact; ++at)
      enlist(premisesOf(instances_[at]).front(), level);
  }

  void add(Number way, Number conclusion, Cells rest) {
    const size_t start = words_.size();
    for (const size_t relation : premisesOf_[way]) {
      const size_t width = theory_.widths[relation];
      words_.push_back(numberOf(relation, rest.first(width)));
      rest = rest.subspan(width);
      if (words_.back() == conclusion) return words_.resize(start);
    }
    for (const TermId value : rest) words_.push_back(raw(value));
    instances_.push_back({way, conclusion, start, words_.size()});
  }

  /// Returns the next level.
  std::vector<Number> walkBackFrom(const std::vector<Number>& level) {
    const size_t knownInstances = instances_.size();
    const auto knownFacts = static_cast<Number>(facts_.size());
    lookUp(level, Way::Kind::Rule,
           [&](Number way, Number fact, Cells rest) { add(way, fact, rest); });
    const size_t ofRules = instances_.size() - knownInstances;
    lookUp(factsFrom(knownFacts), Way::Kind::Projection, [&](Number way, Number fact, Cells rest) {
      facts_[fact].firstChoice = std::min<size_t>(facts_[fact].firstChoice, instances_.size());
      add(way, fact, rest);
    });
    markStated(knownFacts);

    const auto added = std::span(instances_).subspan(knownInstances);
    for (const Instance& each : std::views::reverse(added)) {
      facts_[each.conclusion].isSettled |=
          std::ranges::all_of(premisesOf(each), [&](Number fact) { return hasNoHeight(fact); });
    }
    std::vector<Number> next;
    for (const Instance& each : added.first(ofRules)) {
      if (facts_[each.conclusion].isSettled) continue;
      for (const Number premise : premisesOf(each)) enlist(premise, next);
    }
    return next;
  }

  uint64_t heightAbove(Number height, Number conclusion) const {
    return uint64_t{height} + (isProjection(conclusion) ? 0 : 1);
  }

  /// By fact, as far as the instances so far show. Facts are reached in the order of their heights,
  /// so an instance's last premise is its highest.
  std::vector<Number> leastHeights() const {
    std::vector<size_t> ends(facts_.size() + 1);
    for (const Instance& each : instances_) {
      for (const Number premise : premisesOf(each)) ++ends[premise + 1];
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<size_t> readers(ends.back());
    std::vector<Number> missing(instances_.size());
    for (size_t at = 0; at < instances_.size(); ++at) {
      for (const Number premise : premisesOf(instances_[at])) readers[ends[premise]++] = at;
      missing[at] = premisesOf(instances_[at]).size();
    }

    std::vector<Number> heights(facts_.size(), kNone);
    std::deque<Number> reached;
    const auto reach = [&](Number fact, Number height) {
      if (heights[fact] != kNone) return;
      heights[fact] = height;
      isProjection(fact) ? reached.push_front(fact) : reached.push_back(fact);
    };
    for (Number fact = 0; fact < facts_.size(); ++fact) {
      if (facts_[fact].statedBy != kNone) reach(fact, 0);
    }
    for (const Instance& each : instances_) {
      if (premisesOf(each).empty()) reach(each.conclusion, 1);
    }
    while (!reached.empty()) {
      checkpoint();
      const Number fact = reached.front();
      reached.pop_front();
      for (size_t at = fact == 0 ? 0 : ends[fact - 1]; at < ends[fact]; ++at) {
        const Number conclusion = instances_[readers[at]].conclusion;
        if (--missing[readers[at]] == 0) reach(conclusion, heightAbove(heights[fact], conclusion));
      }
    }
    return heights;
  }

  std::vector<Inference> inferencesFor(Number goal, const std::vector<Number>& heights) const {
    if (heights[goal] == kNone) throw std::logic_error("a fact holds, and no rule concludes it");
    std::vector<const Instance*> chosen(facts_.size());
    for (const Instance& each : instances_) {
      const auto isLower = [&](Number fact) {
        return heightAbove(heights[fact], each.conclusion) <= heights[each.conclusion];
      };
      if (!chosen[each.conclusion] && std::ranges::all_of(premisesOf(each), isLower))
        chosen[each.conclusion] = &each;
    }
    std::vector<Inference> inferences;
    std::vector<Number> needed = {goal}, positions(facts_.size(), kNone);
    while (inferences.size() < needed.size()) {
      const Number fact = needed[inferences.size()];
      Inference& inference = inferences.emplace_back(
          Inference{relationOf(fact), cellsOf(fact), facts_[fact].statedBy, heights[fact]});
      if (heights[fact] == 0) continue;
      const Instance& instance = *chosen[fact];
      inference.way = instance.way;
      for (Number premise : premisesOf(instance)) {
        if (isProjection(premise)) premise = premisesOf(*chosen[premise]).front();
        if (positions[premise] == kNone) {
          positions[premise] = needed.size();
          needed.push_back(premise);
        }
        inference.premises.push_back(positions[premise]);
      }
      for (size_t at = instance.start + inference.premises.size(); at < instance.end; ++at)
        inference.values.push_back(TermId{words_[at]});
    }
    return inferences;
  }

  const Theory& theory_;
  /// By relation.
  std::vector<std::vector<Number>> waysOf_;
  /// By way: its look-up, and the relations of its premises.
  std::vector<LookUp> lookUps_;
  std::vector<std::vector<size_t>> premisesOf_;

  std::unordered_map<Key, Number> numbers_;
  std::vector<Fact> facts_;
  std::vector<Instance> instances_;
  std::vector<Number> words_;
  bool isBounded_ = true;
};

}  // namespace

std::vector<Inference> leastInferences(const Theory& theory, size_t relation, Cells fact,
                                       Compiler& compiler) {
  try {
    if (compiler.options.fixpoints != FixpointMethod::Rounds)
      return Search(theory, compiler).run(relation, fact);
  } catch (const TooManyRows&) {
    // The failure has stopped a pipeline, and would stop the next.
    compiler.control.resume();
    compiler.control.forgetResultRows();
  }
  const Heights heights = heightsByRounds(theory, relation, fact, compiler);
  return Search(theory, compiler).follow(heights, relation, fact);
}

}  // namespace trivium::proofs
