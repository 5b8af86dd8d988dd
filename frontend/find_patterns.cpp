#include "frontend/find_patterns.h"

#include <algorithm>

#include "frontend/common/reporter.h"
#include "frontend/sparql/walker.h"
#include "support/overloaded.h"

namespace trivium::frontend {
namespace {

class PatternFinder final : public sparql::Walker {
 public:
  explicit PatternFinder(std::string_view text) : text_(text) {}

  void add(const std::vector<sparqal::Statement>& statements) {
    for (const sparqal::Statement& statement : statements) {
      std::visit(
          Overloaded{[&](const sparqal::Assignment& each) { add(each.select); },
                     [&](const sparqal::GraphUpdate& each) { add(each.construct); },
                     [&](const sparqal::Loop& loop) {
                       add(loop.body);
                       if (const auto* until = std::get_if<sparqal::Question>(&loop.condition))
                         add(until->ask);
                     }},
          statement.form);
    }
  }

  void add(const sparql::RecursiveQuery& query) {
    for (const sparql::Clause& clause : query.clauses) walkQuery(clause.body);
    walkQuery(query.query);
  }

  void walkElement(const sparql::Element& element) override {
    const Span span = element.span;
    std::visit(
        Overloaded{[&](const sparql::Triple& triple) {
                     PatternPlace& found = addPattern(Kind::Triple, triple, span);
                     if (const Term* term = termOf(triple.predicate)) {
                       found.predicates.insert(*term);
                     } else {
                       found.words.insert(wordFor(triple.predicate));
                     }
                   },
                   [&](const sparql::PathPattern& pattern) {
                     addLinks(pattern.path, addPattern(Kind::Path, pattern, span));
                   },
                   [&](const sparql::Values& values) {
                     PatternPlace& found = found_.emplace_back(PatternPlace{Kind::Values, span});
                     for (const sparql::Variable& each : values.variables)
                       found.words.insert(each.name);
                   },
                   [&](const sparql::Filter& filter) { addExpression(filter.condition, span); },
                   [&](const sparql::Bind& bind) {
                     addExpression(bind.value, span).words.insert(bind.variable.name);
                   },
                   [](const auto& /*other*/) {}},
        element.form);
    if (!std::holds_alternative<sparql::Service>(element.form)) Walker::walkElement(element);
  }

  std::vector<PatternPlace> finish() && {
    std::ranges::sort(found_, {}, [](const PatternPlace& each) { return each.span.offset; });
    return std::move(found_);
  }

 private:
  using Kind = PatternPlace::Kind;

  static std::string wordFor(const sparql::Node& node) {
    const Term* term = termOf(node);
    return term ? term->text() : std::get<sparql::Variable>(node).name;
  }

  bool areNeighbours(Span first, Span second) const {
    return text_.find_first_not_of(" \t", first.offset + first.length) == second.offset;
  }

  /// After `;` or `,`, its place is only what it does not share with the pattern before.
  template <class Pattern>
  PatternPlace& addPattern(Kind kind, const Pattern& pattern, Span verb) {
    const Span subject = placeOf(pattern.subject), object = placeOf(pattern.object);
    const Span own = between(areNeighbours(subject, verb) ? subject : verb,
                             areNeighbours(verb, object) ? object : verb);
    return found_.emplace_back(
        PatternPlace{kind, own, {}, wordFor(pattern.subject), wordFor(pattern.object)});
  }

  static void addLinks(const sparql::Path& path, PatternPlace& found) {
    const auto addAll = [&](const std::vector<sparql::Path>& paths) {
      for (const sparql::Path& each : paths) addLinks(each, found);
    };
    std::visit(
        Overloaded{[&](const sparql::Link& link) { found.predicates.insert(link.predicate); },
                   [](const sparql::NegatedSet& /*excluded*/) {},
                   [&](const sparql::Sequence& sequence) { addAll(sequence.steps); },
                   [&](const sparql::Alternatives& any) { addAll(any.paths); },
                   [&](const auto& around) { addLinks(*around.path, found); }},
        path.form);
  }

  PatternPlace& addExpression(const sparql::Expression& expression, Span span) {
    PatternPlace& found = found_.emplace_back(PatternPlace{Kind::Expression, span});
    addWords(expression, found);
    return found;
  }

  static void addWords(const sparql::Expression& expression, PatternPlace& found) {
    if (const auto* term = std::get_if<Term>(&expression.form)) found.words.insert(term->text());
    if (const auto* variable = std::get_if<sparql::Variable>(&expression.form))
      found.words.insert(wordFor(*variable));
    // The items of a list become a table.
    if (const auto* list = std::get_if<sparql::Membership>(&expression.form))
      return addWords(list->operands.front(), found);
    for (const sparql::Expression& operand : operandsOf(expression)) addWords(operand, found);
  }

  std::string_view text_;
  std::vector<PatternPlace> found_;
};

}  // namespace

std::vector<PatternPlace> patternsOf(const sparql::RecursiveQuery& query, std::string_view text) {
  PatternFinder finder(text);
  finder.add(query);
  return std::move(finder).finish();
}

std::vector<PatternPlace> patternsOf(const sparqal::Procedure& procedure, std::string_view text) {
  PatternFinder finder(text);
  finder.add(procedure.statements);
  return std::move(finder).finish();
}

}  // namespace trivium::frontend
