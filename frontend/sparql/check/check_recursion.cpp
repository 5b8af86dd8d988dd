#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "frontend/sparql/check/check.h"
#include "frontend/sparql/walker.h"
#include "support/parameter.h"
#include "support/text.h"

namespace trivium::frontend::sparql {
namespace {

/// Counts the patterns of a clause's body whose active graph can be the clause's own. A construct
/// reads that graph if the count grows while it is walked.
class ReadCounter : public Walker {
 public:
  explicit ReadCounter(const Clause& clause)
      : graph_(clause.graph.term),
        variableReaches_(clause.body.dataset.empty() || lists(clause, /*asNamed=*/true)),
        isActive_(lists(clause, /*asNamed=*/false)) {}

  size_t reads() const { return reads_; }

  void walkElement(const Element& element) override {
    if (const auto* graph = std::get_if<Graph>(&element.form)) {
      const Term* name = termOf(graph->name);
      walkWithin(graph->pattern, name ? *name == graph_ : variableReaches_);
    } else if (std::holds_alternative<Triple>(element.form) ||
               std::holds_alternative<PathPattern>(element.form) ||
               std::holds_alternative<Guest>(element.form)) {
      reads_ += isActive_ ? 1 : 0;
      if (isActive_) onRead();
    } else if (!std::holds_alternative<Service>(element.form)) {
      Walker::walkElement(element);
    }
  }

 protected:
  virtual void onRead() {}

 private:
  static bool lists(const Clause& clause, bool asNamed) {
    return std::any_of(clause.body.dataset.begin(), clause.body.dataset.end(),
                       [&](const From& from) {
                         return from.isNamed == asNamed && from.graph == clause.graph.term;
                       });
  }

  void walkWithin(const Group& pattern, bool isActive) {
    const bool outer = std::exchange(isActive_, isActive);
    walkGroup(pattern);
    isActive_ = outer;
  }

  const Term& graph_;
  bool variableReaches_;
  bool isActive_;
  size_t reads_ = 0;
};

bool isComputed(const Expression& expression) {
  return !std::holds_alternative<Variable>(expression.form) &&
         !std::holds_alternative<Term>(expression.form);
}

struct Construct {
  Span span;
  std::string_view word;
};

/// Finds what keeps a body from being monotone in its own graph, or makes new terms from it.
/// Without any, rounds only add triples, out of finitely many.
class ConvergenceChecker final : public ReadCounter {
 public:
  explicit ConvergenceChecker(const Clause& clause) : ReadCounter(clause) {
    walkQuery(clause.body);
  }

  /// The first such construct.
  const std::optional<Construct>& obstacle() const { return obstacle_; }
  /// Whether the graph is read under negations, even if those cancel out.
  bool negatesGraph() const { return negatesGraph_; }

 private:
  void walkQuery(const Query& query) override {
    const size_t before = reads();
    Walker::walkQuery(query);
    if (reads() == before) return;
    if (const auto grouping = findGrouping(query)) note({*grouping, "aggregate"});
    if (query.slice) note({*query.slice, "LIMIT or OFFSET"});
    for (const Selected& selected : query.selected) {
      if (selected.value && isComputed(*selected.value)) note({selected.value->span, "SELECT"});
    }
    for (const Variable& blank : blanksIn(query.constructed)) note({blank.span, "blank node"});
    for (const Variable& term : tripleTermsIn(query.constructed)) note({term.span, "triple term"});
  }

  void walkGroup(const Group& group) override {
    bool hasRead = false;
    for (const Element& element : group.elements) {
      if (const auto* filter = std::get_if<Filter>(&element.form)) {
        walkCondition(filter->condition, false);
        continue;
      }
      const auto* bind = std::get_if<Bind>(&element.form);
      if (bind && hasRead && isComputed(bind->value)) note({element.span, "BIND"});
      if (hasRead && (std::holds_alternative<ApiService>(element.form) ||
                      std::holds_alternative<Labels>(element.form)))
        note({element.span, "SERVICE"});
      const size_t before = reads();
      const bool isMinus = std::holds_alternative<Minus>(element.form);
      if (isMinus) negations_.push_back({element.span, "MINUS"});
      walkElement(element);
      if (isMinus) negations_.pop_back();
      if (hasRead || reads() > before) {
        if (std::holds_alternative<Lateral>(element.form)) note({element.span, "LATERAL"});
        if (std::holds_alternative<Guest>(element.form)) note({element.span, "RDFPATH or TRIAL"});
      }
      if (reads() == before) continue;
      if (std::holds_alternative<Optional>(element.form)) note({element.span, "OPTIONAL"});
      hasRead = true;
    }
  }

  void walkExpression(const Expression& expression) override {
    const size_t before = reads();
    Walker::walkExpression(expression);
    const auto* exists = std::get_if<Exists>(&expression.form);
    if (exists && reads() > before) note(constructOf(expression, *exists));
  }

  /// Below `&&`, `||` and `!` alone, an EXISTS that turns true moves the condition one way only.
  void walkCondition(const Expression& condition, bool isNegated) {
    const auto* call = std::get_if<Call>(&condition.form);
    if (call && (call->function == Function::And || call->function == Function::Or)) {
      for (const Expression& operand : call->arguments) walkCondition(operand, isNegated);
    } else if (call && call->function == Function::Not) {
      walkCondition(call->arguments.front(), !isNegated);
    } else if (const auto* exists = std::get_if<Exists>(&condition.form)) {
      const bool negates = isNegated != exists->isNegated;
      if (negates) negations_.push_back(constructOf(condition, *exists));
      walkGroup(exists->pattern);
      if (negates) negations_.pop_back();
    } else {
      walkExpression(condition);
    }
  }

  void onRead() override {
    negatesGraph_ |= !negations_.empty();
    if (negations_.size() % 2 == 1) note(negations_.back());
  }

  static Construct constructOf(const Expression& expression, const Exists& exists) {
    return {expression.span, exists.isNegated ? "NOT EXISTS" : "EXISTS"};
  }

  void note(Construct construct) {
    if (!obstacle_) obstacle_ = construct;
  }

  /// Those around the place that is being walked.
  std::vector<Construct> negations_;
  std::optional<Construct> obstacle_;
  bool negatesGraph_ = false;
};

class VolatileCallChecker final : public Walker {
 public:
  VolatileCallChecker(const Term& graph, const Reporter& reporter)
      : graph_(graph), reporter_(reporter) {}

  void walkExpression(const Expression& expression) override {
    const auto* call = std::get_if<Call>(&expression.form);
    if (call && signatureOf(call->function).isVolatile) {
      reporter_.fail(expression.span,
                     fmt::format("{} cannot be used in the recursive definition of {}",
                                 asciiUpper(reporter_.text(expression.span)), graph_.text()),
                     "it differs in every round; call it in an earlier clause or the final query");
    }
    Walker::walkExpression(expression);
  }

 private:
  const Term& graph_;
  const Reporter& reporter_;
};

/// Refuses the names of graphs that are still to be defined.
class OrderChecker final : public Walker {
 public:
  OrderChecker(const std::map<Term, Span>& later, const Reporter& reporter)
      : later_(later), reporter_(reporter) {}

  void walkQuery(const Query& query) override {
    for (const From& from : query.dataset) {
      if (from.graph) checkName(*from.graph, from.span);
    }
    Walker::walkQuery(query);
  }

  void walkElement(const Element& element) override {
    const auto* graph = std::get_if<Graph>(&element.form);
    if (const Term* name = graph ? termOf(graph->name) : nullptr) {
      checkName(*name, placeOf(graph->name));
    }
    Walker::walkElement(element);
  }

 private:
  void checkName(const Term& name, Span span) const {
    // Whether the clause is recursive, and whether it converges, would depend on the value.
    if (isParameter(name)) {
      reporter_.fail(span,
                     fmt::format("{} names a graph inside WITH RECURSIVE, so it cannot be a "
                                 "parameter of an executable",
                                 reporter_.quote(span)),
                     "write the graph's name in the query");
    }
    const auto found = later_.find(name);
    if (found == later_.end()) return;
    reporter_.fail(span, fmt::format("graph {} is used before its definition", name.text()),
                   "reorder the clauses; for mutual recursion, use several predicates in one graph",
                   {found->second, "defined here"});
  }

  const std::map<Term, Span>& later_;
  const Reporter& reporter_;
};

}  // namespace

bool isRecursive(const Clause& clause) {
  ReadCounter counter(clause);
  counter.walkQuery(clause.body);
  return counter.reads() > 0;
}

std::optional<Diagnostic> warningAtBound(const Clause& clause, const Reporter& reporter) {
  const ConvergenceChecker checker(clause);
  if (!checker.obstacle() && !checker.negatesGraph()) return std::nullopt;
  return Diagnostic{
      .message = fmt::format("graph {} was still growing when MAXRECURSION {} ended it, so the "
                             "result may be incomplete",
                             clause.graph.term.text(), *clause.maxRounds),
      .location = reporter.source().locate(clause.graph.span),
      .help = checker.obstacle() ? "raise the bound until a round adds nothing"
                                 : "remove the bound: this clause converges without one",
      .severity = Severity::Warning};
}

void checkRecursion(const RecursiveQuery& query, const Reporter& reporter) {
  std::map<Term, Span> undefined;
  for (const Clause& clause : query.clauses) {
    const auto& [name, span] = clause.graph;
    if (const auto [first, isNew] = undefined.emplace(name, span); !isNew) {
      reporter.fail(span, fmt::format("graph {} is defined twice", name.text()),
                    "give each clause its own graph", {first->second, "first defined here"});
    }
  }
  for (const Clause& clause : query.clauses) {
    undefined.erase(clause.graph.term);
    OrderChecker(undefined, reporter).walkQuery(clause.body);
    if (!isRecursive(clause)) continue;
    VolatileCallChecker(clause.graph.term, reporter).walkQuery(clause.body);
    if (clause.maxRounds) continue;
    if (const std::optional<Construct> obstacle = ConvergenceChecker(clause).obstacle()) {
      reporter.fail(
          obstacle->span,
          fmt::format("{} over the recursive graph {} may never converge; add MAXRECURSION",
                      obstacle->word, clause.graph.term.text()));
    }
  }
}

}  // namespace trivium::frontend::sparql
