#include "frontend/sparqal/parse.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/sparqal/scan.h"
#include "frontend/sparql/check/check.h"
#include "frontend/sparql/syntax/builder.h"
#include "frontend/sparql/syntax/syntax.h"
#include "frontend/sparql/walker.h"

namespace trivium::frontend::sparqal {
namespace {

using sparql::Parser;

Wording wording() {
  return sparql::withSparqlPhrases(
      {.descriptions = {{"TableName", "the name of a table"},
                        {"QValues", "`QVALUES`"},
                        {"Arrow", "`<-`"}},
       .hints = {
           {"FunctionName",
            "read a table with `QVALUES(name)`; call a function in FILTER, in BIND or as "
            "`(… AS ?name)`"},
           {"SELECT", "a query stands in `LET name = ( … )`, and a subquery in braces of its own"},
           {"CONSTRUCT", "update a graph with `LET GRAPH iri = ( CONSTRUCT … )`"},
           {"QValues", "QVALUES stands inside the braces of a pattern"}}});
}

Columns columnsOf(const sparql::Query& query) {
  Columns columns;
  for (const sparql::Variable& variable : sparql::resultVariables(query).asWritten())
    columns.push_back(variable.name);
  return columns;
}

std::string listed(const Columns& columns) {
  std::string list;
  for (const std::string& name : columns) list += (list.empty() ? "?" : " ?") + name;
  return fmt::format("({})", list);
}

/// Marks the last assignment of `table` in the text, which is also the last to run.
bool markReturned(std::vector<Statement>& statements, const std::string& table) {
  for (size_t at = statements.size(); at-- > 0;) {
    auto* assignment = std::get_if<Assignment>(&statements[at].form);
    if (assignment && assignment->table == table) return assignment->isReturned = true;
    auto* loop = std::get_if<Loop>(&statements[at].form);
    if (loop && markReturned(loop->body, table)) return true;
  }
  return false;
}

/// Follows the text, and so knows at each place which tables and graphs have been assigned.
class ProcedureBuilder final : sparql::Builder {
 public:
  ProcedureBuilder(Reporter& reporter, Names& names)
      : Builder(reporter, names), warner_(reporter) {}

  Procedure procedure(Parser::ProcedureContext* tree) {
    declare(tree->declaration());
    Procedure result;
    const auto trees = tree->statements() ? tree->statements()->statement()
                                          : std::vector<Parser::StatementContext*>();
    for (Parser::StatementContext* each : trees) {
      if (!each->outcome()) {
        result.statements.push_back(statement(each));
        continue;
      }
      if (each != trees.back()) {
        reporter_.fail(spanOf(each), "RETURN must be the last statement of a procedure");
      }
      result.returned = text(each->outcome()->TableName());
      result.columns = assigned(each->outcome()->TableName()).columns;
      markReturned(result.statements, result.returned);
      return result;
    }
    reporter_.fail(spanOf(tree->EOF()), "the procedure ends without RETURN",
                   "name the table that is its result: `RETURN(name)`");
  }

 private:
  struct Table {
    Columns columns;
    Span assignedAt;
  };

  bool isProcedure() const override { return true; }

  sparql::Values tableRead(Parser::TableReadContext* tree) override {
    const Span span = spanOf(tree);
    sparql::Values values{.table = std::string(text(tree->TableName()))};
    for (const std::string& column : assigned(tree->TableName()).columns) {
      values.variables.push_back(
          {.name = column, .span = span, .value = names_.findParameter(column, span)});
    }
    return values;
  }

  const Table& assigned(antlr4::tree::TerminalNode* name) const {
    const auto found = tables_.find(std::string(text(name)));
    if (found != tables_.end()) return found->second;
    std::vector<std::string> known;
    known.reserve(tables_.size());
    for (const auto& [each, table] : tables_) known.push_back(each);
    const std::string likely = suggestName(text(name), known);
    reporter_.fail(spanOf(name),
                   fmt::format("solution variable `{}` is used before it is assigned", text(name)),
                   likely.empty() ? "assign it with an earlier LET; `SELECT ?x { VALUES ?x { } }` "
                                    "gives an empty table"
                                  : likely);
  }

  Statement statement(Parser::StatementContext* tree) {
    // Each statement is the body of the one before, and may be inlined in a later one.
    chain_.addLink(spanOf(tree->getStart()));
    if (tree->assignment()) return {assignment(tree->assignment())};
    if (tree->graphValue()) return {graphUpdate(iri(tree->iri()), tree->graphValue())};
    if (tree->loop()) return {loop(tree->loop())};
    reporter_.fail(spanOf(tree), "RETURN cannot stand inside a loop",
                   "end the loop by its condition, and return the table after it");
  }

  sparql::RecursiveQuery checked(sparql::RecursiveQuery query) {
    labels_.clear();
    sparql::checkScopes(query, warner_);
    sparql::checkRecursion(query, reporter_);
    return query;
  }

  Assignment assignment(Parser::AssignmentContext* tree) {
    const Span span = spanOf(tree->TableName());
    const std::string name(reporter_.text(span));
    if (std::ranges::any_of(name, [](char c) { return (c & 0x80) != 0 || c == '\\'; })) {
      reporter_.fail(span, fmt::format("{} cannot name a table", reporter_.quote(span)),
                     "use ASCII letters, digits and `_`");
    }
    Assignment result{name, checked({clauseList(tree->clause()), select(tree->selectQuery())})};
    const Columns columns = columnsOf(result.select.query);
    tables_.insert_or_assign(name, Table{columns, span});
    for (Loop* each : openLoops_) each->tables[name] = columns;
    return result;
  }

  GraphUpdate graphUpdate(const Term& graph, Parser::GraphValueContext* tree) {
    GraphUpdate result{graph, checked({clauseList(tree->clause()),
                                       construct(tree->constructQuery(), /*isClauseBody=*/false)})};
    graphs_.insert(graph);
    for (Loop* each : openLoops_) each->graphs.insert(graph);
    return result;
  }

  Loop loop(Parser::LoopContext* tree) {
    Loop result{.line = reporter_.source().locate(spanOf(tree->DO())).line};
    const std::map<std::string, Table> before = tables_;
    openLoops_.push_back(&result);
    for (Parser::StatementContext* each : tree->statements()->statement()) {
      result.body.push_back(statement(each));
    }
    openLoops_.pop_back();
    for (const auto& [name, table] : before) requireSameColumns(name, table, tables_.at(name));
    result.condition = condition(tree->condition(), tree->WHILE() != nullptr);
    return result;
  }

  void requireSameColumns(const std::string& name, const Table& before, const Table& after) const {
    if (std::ranges::is_permutation(before.columns, after.columns)) return;
    reporter_.fail(after.assignedAt,
                   fmt::format("the loop changes the columns of `{}` from {} to {}", name,
                               listed(before.columns), listed(after.columns)),
                   "the next pass reads it too; select the same variables, or use another table",
                   {before.assignedAt, "assigned before the loop here"});
  }

  Condition condition(Parser::ConditionContext* tree, bool isWhile) {
    if (tree->TIMES()) return Times{countOf(text(tree->Integer()))};
    if (tree->FIXPOINT()) return unchanged(tree->watched());
    Parser::QuestionContext* question = tree->question();
    return Question{checked({clauseList(question->clause()), ask(question->askQuery())}),
                    isWhile == (tree->negated == nullptr)};
  }

  Unchanged unchanged(Parser::WatchedContext* tree) {
    if (tree->TableName()) {
      assigned(tree->TableName());
      return {std::string(text(tree))};
    }
    const Term graph = iri(tree->iri());
    if (!graphs_.contains(graph)) {
      reporter_.fail(spanOf(tree),
                     fmt::format("graph {} is used in FIXPOINT before it is updated",
                                 names_.isOpen(graph) ? text(tree) : graph.text()),
                     fmt::format("update it with `LET GRAPH {} = ( CONSTRUCT … )`", text(tree)));
    }
    return {graph};
  }

  Reporter& warner_;
  std::map<std::string, Table> tables_;
  std::set<Term> graphs_;
  std::vector<Loop*> openLoops_;
};

}  // namespace

Procedure parse(Reporter& reporter, Names& names) {
  const auto adjust = [&](Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary) {
    markProcedure(lexemes, vocabulary, reporter);
  };
  Parsing<Parser> parsing(reporter, scanProcedure(reporter), adjust);
  return ProcedureBuilder(reporter, names)
      .procedure(parsing.run(&Parser::procedure, Parser::RuleProcedure, wording()));
}

}  // namespace trivium::frontend::sparqal
