#pragma once

// Small random graphs, on which compiled queries are compared with their languages' definitions.

#include <array>
#include <random>
#include <set>
#include <string>
#include <vector>

namespace trivium::definitions {

/// In N-Triples.
using TermText = std::string;
using Triple = std::array<TermText, 3>;
using Graph = std::set<Triple>;
using Sequence = std::vector<TermText>;
/// The lines of a TSV result after its header.
using Rows = std::multiset<std::string>;

/// Gives the same choices on every platform, which the standard's distributions do not.
class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  size_t below(size_t bound) { return engine_() % bound; }
  bool oneIn(size_t odds) { return below(odds) == 0; }
  template <class T = std::string>
  T pick(const std::vector<T>& options) {
    return options[below(options.size())];
  }

  TermText node();
  TermText predicate();
  /// Mostly a node, but also a predicate or a literal.
  TermText term();
  std::string comparator();
  /// Has cycles and self loops, and now and then predicates as nodes.
  Graph graph();

 private:
  std::mt19937 engine_;
};

/// A range of counts, and one way to write it.
struct Range {
  static constexpr size_t kEndless = ~size_t{0};

  static Range random(Dice& dice);

  std::string text;
  size_t least, most;
};

bool compareByValue(const TermText& a, const std::string& comparator, const TermText& b);
/// Fewer terms first, and then by their texts.
bool isLess(const Sequence& a, const Sequence& b);

TermText integerText(size_t value);
TermText sequenceLiteral(const Sequence& terms);
std::string joined(const std::vector<std::string>& parts, const std::string& separator);

/// Fails the test unless `query` gives `expected` on `graph`, with and without the optimiser.
void checkAnswer(const Graph& graph, const std::string& query, const Rows& expected);

/// How many seeds to try: TRIVIUM_RANDOM_CASES if that is set.
unsigned caseCount();

}  // namespace trivium::definitions
