// Each random statement is evaluated as it is written, straight from the language's definition.

#include <algorithm>
#include <catch2/catch.hpp>
#include <functional>
#include <map>

#include "tests/frontend/definitions/world.h"

namespace trivium::definitions {
namespace {

using Words = std::map<Triple, Sequence>;

struct Relation {
  std::string name;
  Words words;
  bool hasProvenance = false;
};

/// One or two triples, with their words.
struct Match {
  const Words::value_type &left, &right;

  /// What a position, `r1`, `r2` or a constant stands for.
  Sequence valueOf(const std::string& item) const {
    const size_t letter = std::string_view("spor").find(item.front());
    if (letter == std::string_view::npos) return {item};
    const auto& [triple, word] = item.back() == '1' ? left : right;
    return letter == triple.size() ? word : Sequence{triple[letter]};
  }

  Sequence spell(const std::vector<std::string>& items) const {
    Sequence terms;
    for (const std::string& item : items)
      std::ranges::copy(valueOf(item), std::back_inserter(terms));
    return terms;
  }
};

struct Comparison {
  std::string left, comparator, right;

  std::string text() const { return joined({left, comparator, right}, " "); }
  bool holds(const Match& match, bool isInOn) const {
    const TermText a = match.valueOf(left).front(), b = match.valueOf(right).front();
    if (isInOn && (comparator == "=" || comparator == "!=")) return (a == b) == (comparator == "=");
    return compareByValue(a, comparator, b);
  }
};

void keepLeast(Words& words, const Triple& triple, const Sequence& word) {
  Sequence& known = words.try_emplace(triple, word).first->second;
  known = std::min(known, word, isLess);
}

std::string listed(const std::string& keyword, const std::vector<Comparison>& comparisons,
                   const std::string& separator) {
  std::vector<std::string> texts;
  texts.reserve(comparisons.size());
  for (const Comparison& each : comparisons) texts.push_back(each.text());
  return texts.empty() ? "" : keyword + joined(texts, separator);
}

std::string withClause(const std::vector<std::string>& word) {
  return word.empty() ? "" : " WITH " + joined(word, " ");
}

struct Rule {
  std::vector<std::string> terms, word;
  std::vector<Comparison> on, anyOf;

  std::string head() const { return "SELECT " + joined(terms, ", ") + withClause(word) + " FROM "; }
  std::string tail() const { return listed(" ON ", on, ", ") + listed(" FILTER ", anyOf, " OR "); }

  void apply(const Match& match, Words& results) const {
    const auto joins = [&](const Comparison& each) { return each.holds(match, true); };
    const auto passes = [&](const Comparison& each) { return each.holds(match, false); };
    if (!std::ranges::all_of(on, joins)) return;
    if (!anyOf.empty() && std::ranges::none_of(anyOf, passes)) return;
    const Sequence triple = match.spell(terms);
    keepLeast(results, {triple[0], triple[1], triple[2]}, match.spell(word));
  }

  Words join(const Words& left, const Words& right) const {
    Words results;
    for (const auto& a : left) {
      for (const auto& b : right) apply({a, b}, results);
    }
    return results;
  }
};

class Generator {
 public:
  Generator(Dice& dice, const Graph& graph) : dice_(dice), relations_{{"E"}} {
    for (const Triple& triple : graph) relations_.front().words[triple];
  }

  const std::string& text() const { return text_; }
  const Relation& result() const { return relations_.back(); }

  void addStatement() {
    const Relation left = dice_.oneIn(3) ? dice_.pick(relations_) : relations_.back();
    const Relation right = dice_.pick(relations_);
    Relation made{"t" + std::to_string(relations_.size())};
    text_ += made.name + " = ";
    switch (dice_.below(4)) {
      case 0: select(made, left); break;
      case 1: join(made, left, right); break;
      case 2: close(made, left); break;
      default: combine(made, left, right);
    }
    text_ += ";\n";
    relations_.push_back(std::move(made));
  }

 private:
  std::string digit(bool hasTwoSides) { return hasTwoSides && dice_.oneIn(2) ? "2" : "1"; }

  std::string term(bool hasTwoSides) {
    if (dice_.oneIn(6)) return dice_.term();
    const std::string letter = dice_.pick({"s", "s", "p", "o", "o"});
    return letter + digit(hasTwoSides);
  }

  std::vector<std::string> word(bool hasTwoSides) {
    std::vector<std::string> items;
    while (items.size() < 3 && !dice_.oneIn(4)) {
      items.push_back(dice_.pick({"s", "p", "o", "r", "r"}));
      items.back() += digit(hasTwoSides);
    }
    return items;
  }

  Comparison comparison(bool hasTwoSides) {
    return {term(hasTwoSides), dice_.comparator(), term(hasTwoSides)};
  }

  Rule rule(Relation& made, bool hasTwoSides) {
    Rule rule{{"s1", "p1", hasTwoSides ? "o2" : "o1"}, word(hasTwoSides)};
    for (std::string& each : rule.terms) {
      if (dice_.oneIn(4)) each = term(hasTwoSides);
    }
    if (hasTwoSides) rule.on = {dice_.oneIn(4) ? comparison(true) : Comparison{"o1", "=", "s2"}};
    if (hasTwoSides && dice_.oneIn(4)) rule.on.push_back(comparison(true));
    while (dice_.oneIn(3)) rule.anyOf.push_back(comparison(hasTwoSides));
    made.hasProvenance = !rule.word.empty();
    return rule;
  }

  void select(Relation& made, const Relation& source) {
    const Rule selection = rule(made, false);
    text_ += selection.head() + source.name + selection.tail();
    for (const auto& each : source.words) selection.apply({each, each}, made.words);
  }

  void join(Relation& made, const Relation& left, const Relation& right) {
    const Rule pairing = rule(made, true);
    text_ += pairing.head() + left.name + " JOIN " + right.name + pairing.tail();
    made.words = pairing.join(left.words, right.words);
  }

  void close(Relation& made, const Relation& base) {
    const Rule step = rule(made, true);
    const bool addsOnRight = dice_.oneIn(2);
    const Range levels = Range::random(dice_);
    text_ += step.head() + base.name + step.tail() +
             (addsOnRight ? " USING right(" : " USING left(") + levels.text + ")";
    Words level = base.words;
    for (size_t n = 0; n <= levels.most; ++n) {
      if (n >= levels.least) {
        const size_t before = made.words.size();
        made.words.insert(level.begin(), level.end());
        if (made.words.size() == before) break;
      }
      level = addsOnRight ? step.join(level, base.words) : step.join(base.words, level);
    }
    if (made.hasProvenance) return;
    for (auto& [triple, terms] : made.words) terms.clear();
  }

  void combine(Relation& made, const Relation& left, const Relation& right) {
    const std::string operation = dice_.pick({"UNION", "MINUS", "INTERSECT"});
    const std::vector<std::string> items = word(true);
    const bool keepsWords = dice_.oneIn(3);
    text_ += joined({left.name, operation, right.name}, " ") +
             (keepsWords ? " WITH PROVENANCE" : withClause(items));
    made.hasProvenance = keepsWords || !items.empty();

    const auto sideOf = [](const Relation& relation, const Triple& triple) {
      const auto found = relation.words.find(triple);
      return found == relation.words.end() ? Words::value_type{triple, {}} : *found;
    };
    const auto add = [&](const Triple& triple, const Sequence& own) {
      const Sequence spelt = Match{sideOf(left, triple), sideOf(right, triple)}.spell(items);
      keepLeast(made.words, triple, keepsWords ? own : spelt);
    };
    for (const auto& [triple, own] : left.words) {
      if (operation != (right.words.contains(triple) ? "MINUS" : "INTERSECT")) add(triple, own);
    }
    if (operation != "UNION") return;
    for (const auto& [triple, own] : right.words) add(triple, own);
  }

  Dice& dice_;
  std::vector<Relation> relations_;
  std::string text_;
};

}  // namespace

TEST_CASE("random TriAL-QL programs give what the definition says") {
  const unsigned seed = GENERATE(range(0U, caseCount()));
  CAPTURE(seed);
  Dice dice(seed);
  const Graph graph = dice.graph();
  Generator program(dice, graph);
  for (size_t count = 1 + dice.below(3); count > 0; --count) program.addStatement();

  Rows rows;
  for (const auto& [triple, word] : program.result().words) {
    Sequence cells(triple.begin(), triple.end());
    if (program.result().hasProvenance) cells.push_back(sequenceLiteral(word));
    rows.insert(joined(cells, "\t"));
  }
  checkAnswer(graph, program.text(), rows);
}

}  // namespace trivium::definitions
