#include "frontend/rules/parse.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/sparql/syntax/builder.h"
#include "frontend/sparql/syntax/syntax.h"
#include "frontend/sparql/walker.h"
#include "ir/schema.h"
#include "support/text.h"

namespace trivium::frontend::rules {
namespace {

using sparql::Parser;

Wording wording() {
  return sparql::withSparqlPhrases(
      {.descriptions = {{"Assign", "`:=`"}},
       .hints = {
           {"AS", "assign with `SET (?name := …)`"},
           {"BIND", "assign with `SET (?name := …)`"},
           {"CONSTRUCT", "write `RULE { … } WHERE { … }`"},
           {"EXISTS", "write `NOT { … }` for what must be absent"},
           {"FunctionName", "call a function in FILTER or in `SET (?name := …)`"},
           {"GRAPH", "rules read and extend the default graph only"},
           {"MINUS", "write `NOT { … }` for what must be absent"},
           {"OPTIONAL", "write one rule with the pattern, and one with it in `NOT { … }`"},
           {"SELECT", "put the query in a file of its own, and give the rules with `--rules`"},
           {"UNION", "write a rule for each alternative"},
           {"VALUES", "state the values in `DATA { … }`, or test with `FILTER (?x IN (…))`"}}});
}

void markSigns(Lexemes& lexemes, const Reporter& reporter) {
  Lexemes marked;
  for (const Lexeme& lexeme : lexemes) {
    if (!marked.empty()) {
      const Span both = between(marked.back().span, lexeme.span);
      if (reporter.text(both) == ":=") {
        marked.back() = {Parser::Assign, both};
        continue;
      }
    }
    marked.push_back(lexeme);
  }
  lexemes = std::move(marked);
}

class RuleBuilder final : sparql::Builder {
 public:
  using Builder::Builder;

  Document document(Parser::RuleSetContext* tree) {
    Document result;
    chain_.forEachBranch(tree->ruleSetItem(), [&](Parser::RuleSetItemContext* item) {
      if (item->declaration() && !item->declaration()->VERSION()) declare({item->declaration()});
      if (item->IMPORTS()) result.imports.push_back({iri(item->iri()), spanOf(item->iri())});
      if (item->DATA()) addFacts(result.facts, item->triplesTemplate());
      if (item->inference()) result.rules.push_back(rule(item->inference()));
    });
    return result;
  }

 private:
  enum class Within { Body, Group, Not };

  void addTemplate(std::vector<Triple>& triples, Parser::TriplesTemplateContext* tree,
                   TripleRules rules) {
    std::vector<sparql::Element> elements;
    Block block{elements, rules, 0};
    if (tree->triplesBlock()) addTriples(block, tree->triplesBlock());
    for (sparql::Element& each : elements)
      triples.push_back(std::get<Triple>(std::move(each.form)));
  }

  void addFacts(std::vector<Triple>& facts, Parser::TriplesTemplateContext* tree) {
    labels_ = std::move(labelsOfFacts_);
    addTemplate(facts, tree, {.place = "DATA", .allowsVariables = false});
    labelsOfFacts_ = std::move(labels_);
  }

  Rule rule(Parser::InferenceContext* tree) {
    Rule result{.span = spanOf(tree->RULE()), .isGround = tree->ground() != nullptr};
    if (tree->iri()) result.name = iri(tree->iri());
    labels_.clear();
    addTemplate(result.head, tree->triplesTemplate(), {.place = "the head of a rule"});
    for (const Triple& each : result.head) chain_.addLink(sparql::placeOf(each.predicate));
    labels_.clear();
    result.body = steps(tree->ruleBody(), Within::Body);
    return result;
  }

  Steps steps(Parser::RuleBodyContext* tree, Within within) {
    Steps result;
    for (antlr4::tree::ParseTree* child : tree->children) {
      if (auto* triples = dynamic_cast<Parser::TriplesBlockContext*>(child)) {
        addPatterns(result, triples);
      } else if (auto* other = dynamic_cast<Parser::RuleStepContext*>(child)) {
        result.push_back(step(other, within));
        result.back().extent = spanOf(other);
      }
    }
    return result;
  }

  void addPatterns(Steps& steps, Parser::TriplesBlockContext* tree) {
    std::vector<sparql::Element> elements;
    Block block{elements, {.place = "a pattern", .isPattern = true}, 0};
    addTriples(block, tree);
    for (const auto& [form, span] : elements) {
      if (const auto* way = std::get_if<sparql::PathPattern>(&form)) {
        addPath(steps, way->subject, way->path, way->object, span);
      } else {
        steps.push_back({std::get<Triple>(form), span});
      }
    }
  }

  void addPath(Steps& steps, const sparql::Node& from, const sparql::Path& way,
               const sparql::Node& to, Span span) {
    if (const auto* link = std::get_if<sparql::Link>(&way.form))
      return steps.push_back({Triple{from, sparql::Constant{link->predicate, span}, to}, span});
    if (const auto* inverse = std::get_if<sparql::Inverse>(&way.form))
      return addPath(steps, to, *inverse->path, from, span);
    const auto* sequence = std::get_if<sparql::Sequence>(&way.form);
    if (!sequence) {
      reporter_.fail(span, "a path in a rule may have only `/`, `^` and parentheses",
                     "write a rule for each alternative, and a recursive one for a repetition");
    }
    sparql::Node start = from;
    for (const sparql::Path& part : sequence->steps) {
      sparql::Node end = &part == &sequence->steps.back() ? to : sparql::Node(blank({}, span));
      addPath(steps, start, part, end, span);
      start = std::move(end);
    }
  }

  Step step(Parser::RuleStepContext* tree, Within within) {
    const Span span = spanOf(tree->getStart());
    chain_.addLink(span);
    if (tree->FILTER()) return {sparql::Filter{constraint(tree->constraint())}, span};
    if (within == Within::Not || (within == Within::Group && !tree->SET())) {
      reporter_.fail(span,
                     fmt::format("{} cannot stand inside {}", asciiUpper(reporter_.text(span)),
                                 within == Within::Not ? "NOT" : "GROUP"),
                     "infer the inner part by a rule of its own, and match what that infers");
    }
    if (tree->SET())
      return {sparql::Bind{expression(tree->expression()), variable(tree->Variable(0))}, span};
    if (tree->NOT())
      return {Negation{steps(tree->ruleBody(), Within::Not), tree->ground() != nullptr}, span};
    Grouping grouping;
    for (antlr4::tree::TerminalNode* key : tree->Variable()) {
      chain_.addLink(spanOf(key));
      grouping.keys.push_back(variable(key));
    }
    grouping.inside = steps(tree->ruleBody(), Within::Group);
    for (Parser::ReductionContext* each : tree->reduction())
      grouping.reductions.push_back(reduction(each));
    return {std::move(grouping), span};
  }

  Reduction reduction(Parser::ReductionContext* tree) {
    constexpr std::array kReducers = {Reducer::Count, Reducer::Sum, Reducer::Min, Reducer::Max};
    const Span name = spanOf(tree->FunctionName());
    const std::optional<Reducer> reducer = sparql::aggregateSpelt(reporter_.text(name));
    if (!reducer || std::ranges::count(kReducers, *reducer) == 0) {
      reporter_.fail(name, fmt::format("{} is no aggregate of a rule", reporter_.quote(name)),
                     "use COUNT, SUM, MIN or MAX, and compute the rest in a SET after the GROUP");
    }
    const auto folded =
        std::get<sparql::Aggregate>(aggregate(*reducer, name, tree->arguments()).form);
    if (folded.isDistinct && reducer != Reducer::Count)
      reporter_.fail(spanOf(tree->arguments()->DISTINCT()), "in a rule only COUNT takes DISTINCT");
    Reduction result{variable(tree->Variable()), *reducer, std::nullopt, folded.isDistinct};
    if (folded.arguments.empty()) return result;
    const auto* input = std::get_if<Variable>(&folded.arguments.front().form);
    if (!input) {
      reporter_.fail(spanOf(tree->arguments()->expression(0)),
                     "an aggregate of a rule takes a variable",
                     "compute the value with SET inside the GROUP");
    }
    result.input = *input;
    return result;
  }

  /// They hold in all DATA blocks of the text.
  std::map<std::string, Label> labelsOfFacts_;
};

}  // namespace

Document parse(const Reporter& reporter, Names& names) {
  const auto adjust = [&](Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary) {
    markSigns(lexemes, reporter);
    sparql::markWords(lexemes, vocabulary, Language::Rules, reporter);
  };
  Parsing<Parser> parsing(reporter, sparql::scanSparql(reporter.source().text), adjust);
  return RuleBuilder(reporter, names)
      .document(parsing.run(&Parser::ruleSet, Parser::RuleRuleSet, wording()));
}

}  // namespace trivium::frontend::rules
