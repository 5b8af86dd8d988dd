#pragma once

#include <SparqlParser.h>

#include <map>
#include <stdexcept>

#include "frontend/common/limits.h"
#include "frontend/common/names.h"
#include "frontend/common/parsing.h"
#include "frontend/sparql/ast.h"
#include "frontend/sparql/syntax/functions.h"

namespace trivium::frontend::sparql {

using Parser = SparqlParser;

/// Turns the parse tree into the AST, and refuses what the grammar is too generous about.
/// Procedures and cubes extend it.
class Builder {
 public:
  Builder(const Reporter& reporter, Names& names)
      : reporter_(reporter), names_(names), chain_(reporter) {}
  virtual ~Builder() = default;

  Request request(Parser::RequestContext* tree);
  Term constant(Parser::ConstantContext* tree);

 protected:
  /// Only a procedure has the token that starts one.
  virtual Values tableRead(Parser::TableReadContext* /*tree*/) {
    throw std::logic_error("QVALUES outside a procedure");
  }
  virtual bool isProcedure() const { return false; }

  /// What triples are written for, which decides what they may hold.
  struct TripleRules {
    std::string_view place;  ///< For messages.
    bool isPattern = false;  ///< Only patterns have paths.
    bool allowsVariables = true;
    bool allowsBlanks = true;
  };
  /// Where triples go. A blank node label belongs to one block.
  struct Block {
    std::vector<Element>& elements;
    TripleRules rules;
    size_t id;
  };
  struct Label {
    Variable variable;
    size_t block;
  };

  // build_request.cpp
  void declare(const std::vector<Parser::DeclarationContext*>& trees);
  RecursiveQuery recursiveQuery(const std::vector<Parser::ClauseContext*>& clauses,
                                Parser::QueryContext* tree);
  std::vector<Clause> clauseList(const std::vector<Parser::ClauseContext*>& trees);
  Clause clause(Parser::ClauseContext* tree);
  uint64_t roundLimit(Parser::RoundLimitContext* tree);
  Query select(Parser::SelectQueryContext* tree);
  std::shared_ptr<const Query> subquery(Parser::SubqueryContext* tree);
  Query select(Parser::ProjectionContext* tree, Parser::WhereContext* where,
               Parser::ModifiersContext* modifiers);
  Query construct(Parser::ConstructQueryContext* tree, bool isClauseBody);
  Query ask(Parser::AskQueryContext* tree);
  Query describe(Parser::DescribeQueryContext* tree);
  std::vector<From> dataset(const std::vector<Parser::FromContext*>& trees);
  void addModifiers(Query& query, Parser::ModifiersContext* tree);
  void addAfterGrouping(Query& query, Parser::AfterGroupingContext* tree);
  std::vector<SortKey> sortKeys(Parser::OrderingContext* tree);
  void addSlice(Query& query, Parser::LimitContext* limit, Parser::OffsetContext* offset);

  // build_triple_term.cpp
  Node tripleTerm(Block& block, Parser::TripleTermContext* tree);
  /// Gives the reifier.
  Node reified(Block& block, Parser::ReifiedContext* tree);
  void annotate(Block& block, const Triple& triple, Parser::AnnotatedContext* tree);
  /// Adds the triple by which the reifier, or a new blank node without one, reifies `triple`.
  Node reify(Block& block, const Triple& triple, Parser::ReifierContext* reifier, Span span);
  Triple innerTriple(Block& block, const std::vector<Parser::ObjectContext*>& ends,
                     Parser::VerbContext* verb, bool mayBeReified);
  Node quoted(Triple triple, Span span);
  Term tripleInValues(Parser::TripleTermContext* tree);
  Expression tripleInExpression(Parser::TripleTermContext* tree);

  // build_wikidata.cpp
  /// From here on INCLUDE can name these, and no others.
  std::vector<NamedQuery> namedQueries(const std::vector<Parser::NamedQueryContext*>& trees);
  const Query& namedQuery(antlr4::tree::TerminalNode* name);
  Values include(antlr4::tree::TerminalNode* name);
  /// Absent if `endpoint` is none of Wikidata's own services.
  std::optional<Labels> wikidataService(const Term& endpoint, Parser::ElementContext* tree);

  // build_update.cpp
  Update update(const std::vector<Parser::ClauseContext*>& clauses, Parser::UpdateContext* tree);
  Operation operation(const std::vector<Parser::ClauseContext*>& clauses,
                      Parser::OperationContext* tree);
  void addModify(Modify& modify, Parser::ModifyContext* tree);
  GraphCommand graphCommand(Parser::OperationContext* tree);
  /// Triples, and Graph elements of triples.
  Group quads(Parser::QuadsContext* tree, TripleRules rules);

  // build_pattern.cpp
  Group group(Parser::GroupContext* tree);
  Element element(Parser::ElementContext* tree);
  Values values(Parser::ValuesContext* tree);
  std::vector<Element> triplesTemplate(Parser::TriplesTemplateContext* tree, TripleRules rules);
  void addTriples(Block& block, Parser::TriplesBlockContext* tree);
  void addProperties(Block& block, const Node& subject, Parser::PropertiesContext* tree);
  void add(Block& block, Element element);
  Node object(Block& block, Parser::ObjectContext* tree);
  Node compound(Block& block, Parser::CompoundContext* tree);
  Node term(Block& block, Parser::TermContext* tree);
  Variable labelled(Block& block, antlr4::tree::TerminalNode* token);
  Variable variable(const TripleRules& rules, antlr4::tree::TerminalNode* token);
  Variable blank(const TripleRules& rules, Span span);
  Path path(Parser::PathContext* tree);
  Path pathStep(Parser::PathStepContext* tree);
  Path negatedSet(Parser::PathPrimaryContext* tree);
  Bounds bounds(Parser::RepetitionContext* tree);
  Term predicate(Parser::PredicateContext* tree);

  // build_service.cpp
  Element service(Parser::ElementContext* tree);
  /// Appends the text of `tree` to the pattern of `call`.
  void spell(antlr4::tree::ParseTree* tree, EndpointCall& call);
  ApiService apiService(Parser::ApiCallContext* tree, bool isSilent);
  std::string urlTemplate(Span span, std::vector<Variable>& inputs);

  // build_expression.cpp
  Expression constraint(Parser::ConstraintContext* tree);
  /// `value` where its truth is wanted.
  Expression condition(Expression value) const;
  Expression expression(Parser::ExpressionContext* tree);
  std::vector<Expression> expressions(const std::vector<Parser::ExpressionContext*>& trees);
  Expression comparison(Parser::ComparisonContext* tree);
  Expression sum(Parser::SumContext* tree);
  Expression product(Expression first, const std::vector<Parser::FactorContext*>& factors);
  Expression operand(Parser::OperandContext* tree);
  Expression primary(Parser::PrimaryContext* tree);
  Expression call(Parser::CallContext* tree);
  Expression builtIn(Parser::BuiltInContext* tree);
  Expression aggregate(Reducer reducer, Span name, Parser::ArgumentsContext* tree);
  Expression iriCall(Parser::IriContext* name, Parser::ArgumentsContext* tree);
  void refuseAggregateSyntax(Span name, Parser::ArgumentsContext* tree);
  void checkArgumentCount(Span name, size_t count, size_t least, size_t most);

  // build_term.cpp
  Variable variable(antlr4::tree::TerminalNode* token);
  Variable variable(std::string name, Span span);
  Node variableOrIri(Parser::VariableOrIriContext* tree);
  Term literal(Parser::LiteralContext* tree);
  Term iri(Parser::IriContext* tree);
  /// Of a part of an IRI, without its brackets.
  std::string iriText(Span span);
  std::string iriReference(antlr4::tree::TerminalNode* token);
  /// Of a variable or a prefixed name.
  std::string nameAt(Span span) const;

  template <class Tree>
  std::string_view text(Tree* tree) const {
    return reporter_.text(spanOf(tree));
  }

  const Reporter& reporter_;
  Names& names_;
  ChainLimit chain_;
  std::map<std::string, Label> labels_;
  size_t blockCount_ = 0;
  /// Where the versions differ, a text means what 1.1 says unless it declares 1.2.
  bool declaresVersion12_ = false;
  /// Whether the IRIs of names are needed at once, also for an executable.
  bool needsIrisNow_ = false;
  /// Within the pattern of a SERVICE, which another server evaluates.
  bool isRemote_ = false;
  /// The text has used what only Wikidata's service offers.
  bool isForWikidata_ = false;
  /// The named subqueries that are not built yet. One that is being built has no tree.
  std::map<std::string, Parser::NamedQueryContext*> unbuilt_;
  std::vector<NamedQuery> named_;
};

}  // namespace trivium::frontend::sparql
