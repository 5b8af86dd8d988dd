// Triple terms, and the reifiers and annotations that come down to them.

#include <fmt/core.h>

#include "frontend/sparql/syntax/builder.h"
#include "ir/schema.h"
#include "support/vocabulary.h"

namespace trivium::frontend::sparql {

Node Builder::tripleTerm(Block& block, Parser::TripleTermContext* tree) {
  return quoted(innerTriple(block, tree->object(), tree->verb(), /*mayBeReified=*/false),
                spanOf(tree));
}

Node Builder::reified(Block& block, Parser::ReifiedContext* tree) {
  return reify(block, innerTriple(block, tree->object(), tree->verb(), /*mayBeReified=*/true),
               tree->reifier(), spanOf(tree));
}

void Builder::annotate(Block& block, const Triple& triple, Parser::AnnotatedContext* tree) {
  std::optional<Node> reifier;
  for (Parser::AnnotationContext* each : tree->annotation()) {
    if (each->reifier() || !reifier) reifier = reify(block, triple, each->reifier(), spanOf(each));
    if (!each->properties()) continue;
    addProperties(block, *reifier, each->properties());
    reifier.reset();
  }
}

Node Builder::reify(Block& block, const Triple& triple, Parser::ReifierContext* reifier,
                    Span span) {
  Node node = [&]() -> Node {
    Parser::VariableOrIriContext* name = reifier ? reifier->variableOrIri() : nullptr;
    if (name)
      return name->Variable() ? variable(block.rules, name->Variable()) : variableOrIri(name);
    return reifier && reifier->BlankLabel() ? labelled(block, reifier->BlankLabel())
                                            : blank(block.rules, span);
  }();
  add(block, {Triple{node, Constant{names_.iri(rdf::kReifies), span}, quoted(triple, span)}, span});
  return node;
}

Triple Builder::innerTriple(Block& block, const std::vector<Parser::ObjectContext*>& ends,
                            Parser::VerbContext* verb, bool mayBeReified) {
  const std::string_view place = mayBeReified ? "a reified triple" : "a triple term";
  const auto end = [&](Parser::ObjectContext* tree) {
    Parser::CompoundContext* inner = tree->compound();
    if (inner && (inner->reified() ? !mayBeReified : inner->collection || inner->properties())) {
      const char* what = inner->reified()    ? "a reified triple"
                         : inner->collection ? "a list"
                                             : "a blank node with properties";
      reporter_.fail(spanOf(tree), fmt::format("{} cannot stand in {}", what, place),
                     "write it outside, and connect the two with a variable or a label");
    }
    return object(block, tree);
  };
  const Span span = spanOf(verb);
  if (verb->getStart() != verb->getStop())
    reporter_.fail(span, fmt::format("a property path cannot stand in {}", place));
  return {end(ends.front()),
          verb->Variable()
              ? Node(variable(block.rules, verb->Variable()))
              : Node(Constant{std::get<Link>(path(verb->path()).form).predicate, span}),
          end(ends.back())};
}

Node Builder::quoted(Triple triple, Span span) {
  const auto known = [&](const Node& node) {
    const Term* term = termOf(node);
    return term && !names_.isOpen(*term) ? term : nullptr;
  };
  const Term *subject = known(triple.subject), *predicate = known(triple.predicate),
             *object = known(triple.object);
  if (subject && predicate && object && subject->view().isNode() && predicate->view().isIri()) {
    try {
      return Constant{Term::triple(*subject, *predicate, *object), span};
    } catch (const Error& error) {
      reporter_.exceedLimit(span, error.diagnostic().message, error.diagnostic().help);
    }
  }
  chain_.addLink(span);
  return Variable{.name = ir::freshName("triple"),
                  .span = span,
                  .isBlank = true,
                  .quoted = std::make_shared<const Triple>(std::move(triple))};
}

Term Builder::tripleInValues(Parser::TripleTermContext* tree) {
  std::vector<Element> none;
  Block block{none, {.place = "VALUES", .allowsBlanks = false}, 0};
  const bool outer = std::exchange(needsIrisNow_, true);
  const Node node = tripleTerm(block, tree);
  needsIrisNow_ = outer;
  if (const Term* term = termOf(node)) return *term;
  reporter_.fail(spanOf(tree),
                 "in VALUES a triple term holds only constants, and its subject is an IRI");
}

Expression Builder::tripleInExpression(Parser::TripleTermContext* tree) {
  std::vector<Element> none;
  Block block{none, {.place = "an expression", .allowsBlanks = false}, 0};
  const auto valueOf = [&](const auto& self, const Node& node) -> Expression {
    const Triple* triple = quotedBy(node);
    if (const auto* constant = std::get_if<Constant>(&node))
      return {constant->term, constant->span};
    if (!triple) return {std::get<Variable>(node), placeOf(node)};
    const auto* subject = std::get_if<Constant>(&triple->subject);
    if (quotedBy(triple->subject) || (subject && !subject->term.view().isIri()))
      reporter_.fail(placeOf(triple->subject),
                     "the subject of a triple term is an IRI or a variable");
    return {Call{Function::Triple,
                 {self(self, triple->subject), self(self, triple->predicate),
                  self(self, triple->object)}},
            placeOf(node)};
  };
  return valueOf(valueOf, tripleTerm(block, tree));
}

}  // namespace trivium::frontend::sparql
