#include <fmt/core.h>

#include <set>

#include "frontend/sparql/syntax/builder.h"
#include "frontend/sparql/syntax/guests.h"
#include "frontend/sparql/wikidata/wikidata.h"
#include "ir/schema.h"
#include "support/vocabulary.h"

namespace trivium::frontend::sparql {
namespace {

Path inverted(Path path) { return {Inverse{std::make_shared<const Path>(std::move(path))}}; }

/// `Form` of the parts, or the only part itself.
template <class Form>
Path combined(std::vector<Path> parts) {
  return parts.size() == 1 ? std::move(parts.front()) : Path{Form{std::move(parts)}};
}

}  // namespace

Group Builder::group(Parser::GroupContext* tree) {
  Group result;
  if (auto* inner = tree->subquery()) {
    result.elements.push_back({Subquery{subquery(inner)}, spanOf(inner->getStart())});
    return result;
  }
  Block block{result.elements, {.place = "a pattern", .isPattern = true}, ++blockCount_};
  for (antlr4::tree::ParseTree* child : tree->children) {
    if (auto* triples = dynamic_cast<Parser::TriplesBlockContext*>(child)) {
      addTriples(block, triples);
    } else if (auto* other = dynamic_cast<Parser::ElementContext*>(child)) {
      add(block, element(other));
      // The triples on both sides of a filter are one basic graph pattern.
      if (!other->FILTER()) block.id = ++blockCount_;
    }
  }
  std::erase_if(result.elements, wikidata::isHint);
  return result;
}

Element Builder::element(Parser::ElementContext* tree) {
  const Span span = spanOf(tree->getStart());
  switch (tree->getStart()->getType()) {
    case Parser::OPTIONAL: return {Optional{group(tree->group(0))}, span};
    case Parser::MINUS: return {Minus{group(tree->group(0))}, span};
    case Parser::GRAPH:
      return {Graph{variableOrIri(tree->variableOrIri()), group(tree->group(0))}, span};
    case Parser::SERVICE: return service(tree);
    case Parser::FILTER: return {Filter{condition(constraint(tree->constraint()))}, span};
    case Parser::BIND:
      return {Bind{expression(tree->expression()), variable(tree->Variable(0))}, span};
    case Parser::VALUES: return {values(tree->values()), span};
    case Parser::Include: return {include(tree->QueryName()), span};
    case Parser::Lateral: return {Lateral{group(tree->group(0))}, span};
    case Parser::Unnest:
      return {Unnest{variable(tree->Variable(0)), variable(tree->Variable(1)),
                     variable(tree->Variable(2))},
              span};
    case Parser::Guest: {
      if (isRemote_)
        reporter_.fail(span, fmt::format("{} cannot stand inside SERVICE", reporter_.quote(span)));
      Guest guest = parseGuest(span, spanOf(tree->GuestText()), names_);
      for (Variable& output : guest.outputs) output = variable(output.name, span);
      return {std::move(guest), span};
    }
    case Parser::QValues: return {tableRead(tree->tableRead()), span};
    default: {
      Union either;
      chain_.forEachBranch(tree->group(),
                           [&](auto* branch) { either.branches.push_back(group(branch)); });
      return {std::move(either), span};
    }
  }
}

Values Builder::values(Parser::ValuesContext* tree) {
  Values table;
  std::set<std::string> seen;
  for (antlr4::tree::TerminalNode* token : tree->Variable()) {
    const Variable& column = table.variables.emplace_back(variable(token));
    chain_.addLink(column.span);
    if (!seen.insert(column.name).second) {
      reporter_.fail(column.span, fmt::format("VALUES lists `?{}` twice", column.name));
    }
  }
  const auto valueOf = [&](Parser::CellContext* cell) {
    if (auto* token = cell->Variable()) {
      const Variable parameter = variable(token);
      if (!parameter.value) {
        reporter_.fail(parameter.span, "a variable cannot stand among the values of VALUES",
                       "write a term or UNDEF, or give it a value as a parameter");
      }
      return parameter.value;
    }
    if (auto* triple = cell->tripleTerm()) return std::optional(tripleInValues(triple));
    auto* term = cell->constant();
    return term ? std::optional(constant(term)) : std::nullopt;
  };
  for (Parser::CellContext* cell : tree->cell()) table.rows.push_back({valueOf(cell)});
  for (Parser::RowContext* row : tree->row()) {
    auto& cells = table.rows.emplace_back();
    for (Parser::CellContext* cell : row->cell()) cells.push_back(valueOf(cell));
    if (cells.size() != table.variables.size()) {
      reporter_.fail(
          spanOf(row),
          fmt::format("this row has {} value{}, but VALUES lists {} variable{}", cells.size(),
                      cells.size() == 1 ? "" : "s", seen.size(), seen.size() == 1 ? "" : "s"),
          "write UNDEF for a value that is missing");
    }
  }
  return table;
}

std::vector<Element> Builder::triplesTemplate(Parser::TriplesTemplateContext* tree,
                                              TripleRules rules) {
  std::vector<Element> elements;
  Block block{elements, rules, blockCount_};
  if (tree->triplesBlock()) addTriples(block, tree->triplesBlock());
  return elements;
}

void Builder::addTriples(Block& block, Parser::TriplesBlockContext* tree) {
  bool followsDot = false;
  for (antlr4::tree::ParseTree* child : tree->children) {
    auto* triples = dynamic_cast<Parser::TriplesContext*>(child);
    if (!triples && followsDot) {
      reporter_.fail(spanOf(dynamic_cast<antlr4::tree::TerminalNode*>(child)),
                     "expected a triple pattern or `}`, but found a second `.`");
    }
    followsDot = !triples;
    if (!triples) continue;

    const size_t countBefore = block.elements.size();
    const Node subject =
        triples->term() ? term(block, triples->term()) : compound(block, triples->compound());
    if (triples->properties()) addProperties(block, subject, triples->properties());
    if (block.elements.size() == countBefore) {
      reporter_.fail(spanOf(triples), fmt::format("expected a predicate and an object after {}",
                                                  reporter_.quote(spanOf(triples))));
    }
  }
}

void Builder::addProperties(Block& block, const Node& subject, Parser::PropertiesContext* tree) {
  for (Parser::PropertyContext* property : tree->property()) {
    Parser::VerbContext* verb = property->verb();
    const Span span = spanOf(verb);
    if (!block.rules.isPattern && verb->getStart() != verb->getStop()) {
      reporter_.fail(span, fmt::format("a property path cannot stand in {}", block.rules.place));
    }
    for (Parser::AnnotatedContext* each : property->annotated()) {
      const auto addTriple = [&](Node predicate) {
        const Triple triple{subject, std::move(predicate), object(block, each->object())};
        add(block, {triple, span});
        annotate(block, triple, each);
      };
      if (verb->Variable()) {
        addTriple(variable(block.rules, verb->Variable()));
        continue;
      }
      if (verb->getStart() != verb->getStop() && each->annotation(0)) {
        reporter_.fail(spanOf(each->annotation(0)),
                       "a property path is no triple, so it cannot be annotated",
                       "write the annotated step as a triple pattern of its own");
      }
      Path way = path(verb->path());
      if (const auto* link = std::get_if<Link>(&way.form)) {
        addTriple(Constant{link->predicate, span});
      } else {
        add(block, {PathPattern{subject, std::move(way), object(block, each->object())}, span});
      }
    }
  }
}

void Builder::add(Block& block, Element element) {
  if (block.rules.isPattern) chain_.addLink(element.span);
  block.elements.push_back(std::move(element));
}

Node Builder::object(Block& block, Parser::ObjectContext* tree) {
  return tree->term() ? term(block, tree->term()) : compound(block, tree->compound());
}

Node Builder::compound(Block& block, Parser::CompoundContext* tree) {
  if (tree->reified()) return reified(block, tree->reified());
  const Span span = spanOf(tree->getStart());
  if (!tree->collection) {
    Node node = blank(block.rules, span);
    if (tree->properties()) addProperties(block, node, tree->properties());
    return node;
  }
  const auto named = [&](std::string_view iri) { return Node(Constant{names_.iri(iri), span}); };
  const std::vector<Parser::ObjectContext*> items = tree->object();
  const auto cellFor = [&](size_t i) {
    return i < items.size() ? Node(blank(block.rules, span)) : named(rdf::kNil);
  };
  Node head = cellFor(0);
  Node cell = head;
  for (size_t i = 0; i < items.size(); ++i) {
    Node next = cellFor(i + 1);
    add(block, {Triple{cell, named(rdf::kFirst), object(block, items[i])}, spanOf(items[i])});
    add(block, {Triple{cell, named(rdf::kRest), next}, spanOf(items[i])});
    cell = std::move(next);
  }
  return head;
}

Node Builder::term(Block& block, Parser::TermContext* tree) {
  if (tree->Variable()) return variable(block.rules, tree->Variable());
  if (tree->constant()) return Constant{constant(tree->constant()), spanOf(tree)};
  if (tree->tripleTerm()) return tripleTerm(block, tree->tripleTerm());
  return labelled(block, tree->BlankLabel());
}

Variable Builder::labelled(Block& block, antlr4::tree::TerminalNode* token) {
  const Span span = spanOf(token);
  const Label& label =
      labels_.try_emplace(std::string(text(token)), Label{blank(block.rules, span), block.id})
          .first->second;
  if (label.block != block.id) {
    reporter_.fail(
        span,
        fmt::format("the blank node {} is already used in another {}", reporter_.quote(span),
                    block.rules.isPattern ? "basic graph pattern" : "operation"),
        block.rules.isPattern ? "use a variable to connect the two" : "",
        {label.variable.span, "first used here"});
  }
  return label.variable;
}

Variable Builder::variable(const TripleRules& rules, antlr4::tree::TerminalNode* token) {
  if (!rules.allowsVariables) {
    reporter_.fail(spanOf(token), fmt::format("a variable cannot stand in {}", rules.place));
  }
  return variable(token);
}

Variable Builder::blank(const TripleRules& rules, Span span) {
  if (!rules.allowsBlanks) {
    reporter_.fail(span, fmt::format("a blank node cannot stand in {}", rules.place));
  }
  return {.name = ir::freshName("blank"), .span = span, .isBlank = true};
}

Path Builder::path(Parser::PathContext* tree) {
  std::vector<Path> alternatives;
  chain_.forEachBranch(tree->pathSequence(), [&](Parser::PathSequenceContext* sequence) {
    std::vector<Path> steps;
    for (Parser::PathStepContext* step : sequence->pathStep()) {
      if (!steps.empty()) chain_.addLink(spanOf(step));
      steps.push_back(pathStep(step));
    }
    alternatives.push_back(combined<Sequence>(std::move(steps)));
  });
  return combined<Alternatives>(std::move(alternatives));
}

Path Builder::pathStep(Parser::PathStepContext* tree) {
  Parser::PathPrimaryContext* atom = tree->pathPrimary();
  Path step = [&] {
    if (atom->predicate()) return Path{Link{predicate(atom->predicate())}};
    return atom->path() ? path(atom->path()) : negatedSet(atom);
  }();
  if (tree->repetition()) {
    step = {Repetition{std::make_shared<const Path>(std::move(step)), bounds(tree->repetition())}};
  }
  return tree->inverse ? inverted(std::move(step)) : std::move(step);
}

Path Builder::negatedSet(Parser::PathPrimaryContext* tree) {
  NegatedSet forward, backward;
  for (Parser::ExcludedContext* each : tree->excluded()) {
    (each->inverse ? backward : forward).predicates.push_back(predicate(each->predicate()));
  }
  std::vector<Path> directions;
  if (!forward.predicates.empty() || backward.predicates.empty()) directions.push_back({forward});
  if (!backward.predicates.empty()) directions.push_back(inverted({backward}));
  return combined<Alternatives>(std::move(directions));
}

Bounds Builder::bounds(Parser::RepetitionContext* tree) {
  if (text(tree) == "?") return {0, 1};
  if (text(tree) == "*") return {0, std::nullopt};
  if (text(tree) == "+") return {1, std::nullopt};
  Bounds range{.least = tree->least ? countOf(text(tree->least)) : 0};
  if (tree->most) range.most = countOf(text(tree->most));
  if (!tree->comma) range.most = range.least;
  return checkedBounds(reporter_, spanOf(tree), range);
}

Term Builder::predicate(Parser::PredicateContext* tree) {
  return tree->iri() ? iri(tree->iri()) : names_.iri(rdf::kType);
}

}  // namespace trivium::frontend::sparql
