// Each random expression comes with its meaning, written straight from the language's definition.

#include <algorithm>
#include <catch2/catch.hpp>
#include <functional>
#include <map>

#include "support/term.h"
#include "tests/frontend/definitions/world.h"

namespace trivium::definitions {
namespace {

using PathSet = std::set<Sequence>;

/// Inside a filter the cycle rule is off, and only the last term of a path is kept.
enum class Mode { Paths, Ends };

struct Expression {
  std::string text;
  std::function<PathSet(const Sequence&, Mode)> extend;

  PathSet extendAll(const PathSet& paths, Mode mode) const {
    constexpr size_t kMostPaths = 2000;
    PathSet all;
    for (const Sequence& path : paths) all.merge(extend(path, mode));
    if (all.size() > kMostPaths) throw std::length_error("too many paths");
    return all;
  }
};

struct Condition {
  std::string text;
  std::function<bool(const TermText&)> holds;
};

bool isCycleFree(const Sequence& path) {
  std::set<std::pair<TermText, TermText>> pairs;
  for (size_t i = 1; i < path.size(); ++i) pairs.emplace(path[i - 1], path[i]);
  return pairs.size() + 1 == path.size();
}

Expression followedBy(const Expression& first, const Expression& second) {
  return {first.text + " " + second.text, [=](const Sequence& path, Mode mode) {
            return second.extendAll(first.extend(path, mode), mode);
          }};
}

Expression either(const Expression& a, const Expression& b) {
  return {"/(" + a.text + " || " + b.text + ")", [=](const Sequence& path, Mode mode) {
            PathSet paths = a.extend(path, mode);
            paths.merge(b.extend(path, mode));
            return paths;
          }};
}

Expression optionally(const Expression& part) {
  return {"?(" + part.text + ")", [=](const Sequence& path, Mode mode) {
            const PathSet paths = part.extend(path, mode);
            return paths.empty() ? PathSet{path} : paths;
          }};
}

Expression repeated(const Expression& body, const Range& range) {
  return {body.text + "(" + range.text + ")", [=](const Sequence& path, Mode mode) {
            PathSet all, level = {path};
            for (size_t n = 0; n <= range.most; ++n, level = body.extendAll(level, mode)) {
              if (n < range.least) continue;
              if (std::ranges::includes(all, level)) break;
              all.insert(level.begin(), level.end());
            }
            return all;
          }};
}

Expression filtered(const Expression& step, const Condition& condition) {
  return {step.text + "[" + condition.text + "]", [=](const Sequence& path, Mode mode) {
            PathSet paths = step.extend(path, mode);
            std::erase_if(paths,
                          [&](const Sequence& each) { return !condition.holds(each.back()); });
            return paths;
          }};
}

Condition comparedWith(const std::string& comparator, const TermText& value) {
  return {comparator + " " + value,
          [=](const TermText& term) { return compareByValue(term, comparator, value); }};
}

class Generator {
 public:
  Generator(Dice& dice, const Graph& graph) : dice_(dice), graph_(graph) {}

  Expression path(size_t depth) {
    Expression steps = step(depth);
    while (dice_.oneIn(3)) steps = followedBy(steps, step(depth));
    return steps;
  }

 private:
  Expression step(size_t depth) {
    Expression made = atom(depth);
    if (dice_.oneIn(6)) made = filtered(made, condition(depth));
    while (dice_.below(5) < 2) made = repeated(made, Range::random(dice_));
    if (dice_.oneIn(6)) made = filtered(made, condition(depth));
    return made;
  }

  Expression atom(size_t depth) {
    if (depth == 0 || !dice_.oneIn(3)) return edge();
    const Expression inner = path(depth - 1);
    if (dice_.oneIn(4)) return optionally(inner);
    if (dice_.oneIn(3)) return {"/(" + inner.text + ")", inner.extend};
    return either(inner, path(depth - 1));
  }

  Expression edge() {
    const bool isInverse = dice_.oneIn(5), stopsAtPredicate = dice_.oneIn(10);
    std::vector<TermText> predicates;
    if (!dice_.oneIn(8)) predicates.push_back(dice_.predicate());
    if (!predicates.empty() && dice_.oneIn(4)) predicates.push_back(dice_.predicate());
    const std::string text = std::string(stopsAtPredicate ? "\\" : "/") + (isInverse ? "^" : "") +
                             (predicates.empty() ? "*" : "{" + joined(predicates, ",") + "}");
    return {text, [=, &graph = graph_](const Sequence& path, Mode mode) {
              PathSet paths;
              for (const auto& [s, p, o] : graph) {
                if ((isInverse ? o : s) != path.back()) continue;
                if (!predicates.empty() && std::ranges::count(predicates, p) == 0) continue;
                Sequence longer = path;
                longer.push_back(p);
                if (!stopsAtPredicate) longer.push_back(isInverse ? s : o);
                if (mode == Mode::Ends) longer = {longer.back()};
                if (isCycleFree(longer)) paths.insert(longer);
              }
              return paths;
            }};
  }

  Condition condition(size_t depth) {
    if (dice_.oneIn(4)) return comparedWith("=", dice_.node());
    if (depth == 0 || dice_.oneIn(4)) {
      const std::string comparator = dice_.comparator();
      return comparedWith(comparator, dice_.term());
    }
    if (dice_.oneIn(4)) return connective(depth - 1);
    const Expression left = path(depth - 1);
    if (dice_.oneIn(4)) return endComparison(left, path(depth - 1));
    const Condition end =
        dice_.oneIn(3) ? Condition{"", [](const TermText&) { return true; }} : condition(0);
    return {left.text + " " + end.text, [=](const TermText& term) {
              return !filtered(left, end).extend({term}, Mode::Ends).empty();
            }};
  }

  Condition connective(size_t depth) {
    const Condition a = condition(depth + 1), b = condition(depth);
    const bool needsBoth = dice_.oneIn(2);
    return {"(" + a.text + (needsBoth ? ") && (" : ") || (") + b.text + ")",
            [=](const TermText& term) {
              return needsBoth ? a.holds(term) && b.holds(term) : a.holds(term) || b.holds(term);
            }};
  }

  Condition endComparison(const Expression& left, const Expression& right) {
    const std::string comparator = dice_.comparator();
    return {joined({left.text, comparator, right.text}, " "), [=](const TermText& term) {
              const PathSet rightEnds = right.extend({term}, Mode::Ends);
              return std::ranges::any_of(left.extend({term}, Mode::Ends), [&](const Sequence& a) {
                return std::ranges::any_of(rightEnds, [&](const Sequence& b) {
                  return compareByValue(a.back(), comparator, b.back());
                });
              });
            }};
  }

  Dice& dice_;
  const Graph& graph_;
};

std::pair<std::string, PathSet> randomStart(Dice& dice, const Graph& graph) {
  PathSet starts;
  if (dice.oneIn(2)) {
    for (const Triple& triple : graph) {
      for (const TermText& term : triple) starts.insert({term});
    }
    return {"*", starts};
  }
  std::vector<TermText> terms = {dice.node()};
  if (dice.oneIn(3)) terms.push_back(dice.predicate());
  for (const TermText& term : terms) starts.insert({term});
  return {"{" + joined(terms, ",") + "}", starts};
}

PathSet shortestOf(const PathSet& paths) {
  std::map<std::pair<TermText, TermText>, Sequence> best;
  for (const Sequence& path : paths) {
    Sequence& known = best.try_emplace({path.front(), path.back()}, path).first->second;
    known = std::min(known, path, isLess);
  }
  PathSet shortest;
  for (const auto& [ends, path] : best) shortest.insert(path);
  return shortest;
}

Rows rowsOf(const PathSet& paths, const std::string& function) {
  if (function == ".count()") return {integerText(paths.size())};
  std::set<std::string> rows;
  for (const Sequence& path : paths) {
    const auto at = [&](size_t i) { return i <= path.size() ? path[i - 1] : ""; };
    const std::map<std::string, Sequence> cells = {
        {"", {at(1), path.back(), sequenceLiteral(path)}},
        {".nodes()", {path.back()}},
        {".triple()", {at(1), at(2), path.back()}},
        {".project(1)", {at(1)}},
        {".project(5,3)", {at(5), at(3)}}};
    rows.insert(joined(cells.at(function), "\t"));
  }
  rows.erase("\t");
  return {rows.begin(), rows.end()};
}

}  // namespace

TEST_CASE("random RDFPath queries give what the definition says") {
  const unsigned seed = GENERATE(range(0U, caseCount()));
  CAPTURE(seed);
  Dice dice(seed);
  const Graph graph = dice.graph();
  const auto [context, starts] = randomStart(dice, graph);
  std::string text;
  PathSet paths;
  while (text.empty()) {
    const Expression path = Generator(dice, graph).path(dice.below(3));
    try {
      paths = path.extendAll(starts, Mode::Paths);
      text = context + " :" + path.text;
    } catch (const std::length_error&) {
      continue;
    }
  }
  std::erase_if(paths, [](const Sequence& path) { return path.size() == 1; });
  if (dice.oneIn(3)) {
    paths = shortestOf(paths);
    text += ".shortest()";
  }
  const std::string function =
      dice.pick({"", "", ".nodes()", ".triple()", ".count()", ".project(1)", ".project(5,3)"});
  checkAnswer(graph, text + function, rowsOf(paths, function));
}

}  // namespace trivium::definitions
