#include "ir/rules/relations.h"

#include <algorithm>
#include <cctype>

#include "support/vocabulary.h"

namespace trivium::ir::rules {
namespace {

/// More classes in a stratum share a relation, in which rules that look alike become one table.
constexpr size_t kMostClassRelations = 32;

Shape shapeOf(const Pattern& head) {
  const auto* predicate = std::get_if<Term>(&head[1]);
  const auto* object = std::get_if<Term>(&head[2]);
  if (!predicate) return {};
  if (object && *predicate == Term::iri(rdf::kType)) return {*predicate, *object};
  return {*predicate};
}

/// So that no two shapes of a stratum overlap.
std::map<Shape, std::vector<Conclusion>> byShape(const std::vector<Conclusion>& conclusions,
                                                 const std::vector<Rule>& rules) {
  const auto ownShape = [&](Conclusion each) {
    return shapeOf(rules[each.rule].head[each.triple]);
  };
  std::set<Shape> shapes;
  for (const Conclusion& each : conclusions) shapes.insert(ownShape(each));
  if (shapes.contains({})) return {{Shape{}, conclusions}};
  const auto isClass = [](const Shape& shape) { return shape.object.has_value(); };
  const bool classesShare =
      shapes.contains({Term::iri(rdf::kType)}) ||
      static_cast<size_t>(std::ranges::count_if(shapes, isClass)) > kMostClassRelations;
  std::map<Shape, std::vector<Conclusion>> groups;
  for (const Conclusion& each : conclusions) {
    Shape shape = ownShape(each);
    if (classesShare) shape.object.reset();
    groups[shape].push_back(each);
  }
  return groups;
}

/// Named after the end of its class or predicate, if that is a word.
Relation relationOf(const Shape& shape) {
  const std::optional<Term>& term = shape.object ? shape.object : shape.predicate;
  const std::string_view text = term ? term->view().escapedContent() : "";
  size_t start = text.size();
  while (start > 0 && std::isalpha(static_cast<unsigned char>(text[start - 1])) != 0) --start;
  return {freshName(start == text.size() ? "inferred" : std::string(text.substr(start))),
          std::vector<CellType>(shape.openIn({}).size())};
}

}  // namespace

bool Shape::covers(const Pattern& pattern) const { return filledFrom(pattern) == pattern; }

Pattern Shape::filledFrom(const Pattern& pattern) const {
  return {pattern[0], predicate ? Operand(*predicate) : pattern[1],
          object ? Operand(*object) : pattern[2]};
}

std::vector<Operand> Shape::openIn(const Pattern& pattern) const {
  std::vector<Operand> operands = {pattern[0]};
  if (!predicate) operands.push_back(pattern[1]);
  if (!object) operands.push_back(pattern[2]);
  return operands;
}

DerivedRelations::DerivedRelations(const RuleSet& set, std::vector<Pattern> wanted)
    : heads_(set.rules) {
  std::set<Conclusion> needed;
  std::set<size_t> neededRules;
  while (!wanted.empty()) {
    const std::vector<Conclusion> found = heads_.unifyingWith(wanted.back());
    wanted.pop_back();
    for (const Conclusion& each : found) {
      needed.insert(each);
      if (!neededRules.insert(each.rule).second) continue;
      for (const Premise& premise : premisesOf(set.rules[each.rule].body))
        wanted.push_back(premise.pattern);
    }
  }
  std::map<size_t, std::vector<Conclusion>> byStratum;
  for (const Conclusion& each : needed) byStratum[set.strata[each.rule]].push_back(each);
  std::map<Shape, std::optional<size_t>> latest;
  for (const auto& [stratum, ofStratum] : byStratum) {
    for (const auto& [shape, conclusions] : byShape(ofStratum, set.rules)) {
      for (const Conclusion& each : conclusions) homes_.emplace(each, relations_.size());
      relations_.push_back({shape, relationOf(shape), conclusions, latest[shape]});
      latest[shape] = relations_.size() - 1;
    }
  }
}

std::vector<size_t> DerivedRelations::sourcesOf(const Pattern& pattern) const {
  std::map<Shape, size_t> latest;
  for (const Conclusion& each : heads_.unifyingWith(pattern)) {
    const size_t home = homes_.at(each);
    size_t& known = latest[relations_[home].shape];
    known = std::max(known, home);
  }
  std::vector<size_t> sources;
  sources.reserve(latest.size());
  for (const auto& [shape, number] : latest) sources.push_back(number);
  return sources;
}

}  // namespace trivium::ir::rules
