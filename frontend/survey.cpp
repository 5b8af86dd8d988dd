#include "frontend/survey.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "frontend/sparql/check/check.h"
#include "frontend/sparql/walker.h"
#include "support/overloaded.h"
#include "support/parameter.h"
#include "support/vocabulary.h"

namespace trivium::frontend {
namespace {

using Role = Mention::Role;

class Survey final : public sparql::Walker {
 public:
  Survey(Reporter& reporter, const Options& options) : reporter_(reporter), options_(options) {}

  void add(const sparql::RecursiveQuery& query) {
    for (const sparql::Clause& clause : query.clauses) {
      define(clause.graph.term, clause.body);
      add(clause.body);
    }
    add(query.query);
  }

  void add(const std::vector<sparqal::Statement>& statements) {
    for (const sparqal::Statement& statement : statements) {
      std::visit(
          Overloaded{[&](const sparqal::Assignment& assignment) { add(assignment.select); },
                     [&](const sparqal::GraphUpdate& update) {
                       define(update.graph, update.construct.query);
                       add(update.construct);
                     },
                     [&](const sparqal::Loop& loop) {
                       add(loop.body);
                       if (const auto* question = std::get_if<sparqal::Question>(&loop.condition))
                         add(question->ask);
                     }},
          statement.form);
    }
  }

  /// Graphs may be defined after they are read, so only now is it known what the data must have.
  std::vector<Mention> finish() {
    std::vector<Mention> mentions;
    const auto isOwn = [&](const Term& graph) {
      return isParameter(graph) ? !defined_.empty() : defined_.contains(graph);
    };
    for (auto& [mention, graphs] : found_) {
      if (std::ranges::any_of(graphs, isOwn)) {
        if (mention.role == Role::Predicate && movesPredicates_) mention.role = Role::Node;
        const bool mayBeMade = mention.role != Role::Predicate && mention.role != Role::Graph &&
                               (makesIris_ || (mention.term && values_.contains(*mention.term)));
        if (!mention.term || mayBeMade || made_.contains(*mention.term)) continue;
      }
      mentions.push_back(std::move(mention));
    }
    for (const Term& term : made_)
      mentions.push_back({defined_.contains(term) ? Role::MadeGraph : Role::MadeTerm, term});
    return mentions;
  }

  void walkQuery(const sparql::Query& query) override {
    // A subquery has variables of its own.
    const Constants outer = std::exchange(constants_, {});
    for (const sparql::Values& values : query.values) {
      noteValues(values);
      addConstants(values);
    }
    Walker::walkQuery(query);
    constants_ = outer;
  }

  void walkGroup(const sparql::Group& group) override {
    const Constants outer = constants_;
    for (const sparql::Element& element : group.elements) {
      if (const auto* values = std::get_if<sparql::Values>(&element.form)) addConstants(*values);
      if (const auto* bind = std::get_if<sparql::Bind>(&element.form)) addConstant(*bind);
    }
    Walker::walkGroup(group);
    constants_ = outer;
  }

  void walkElement(const sparql::Element& element) override {
    std::visit(Overloaded{[&](const sparql::Triple& triple) { noteTriple(triple, element.span); },
                          [&](const sparql::PathPattern& pattern) {
                            noteRead(element.span);
                            note(Role::Node, pattern.subject);
                            notePath(pattern.path, element.span);
                            note(Role::Node, pattern.object);
                          },
                          [&](const sparql::Graph& graph) { walkGraph(graph); },
                          [&](const sparql::Union& either) { walkUnion(either); },
                          [&](const sparql::Values& values) { noteValues(values); },
                          [](const sparql::Labels& /*labels*/) {},
                          [&](const sparql::Guest& guest) {
                            for (Mention mention : guest.mentions) {
                              if (mention.role == Role::DefaultGraph) mention.role = place_.read;
                              found_.push_back({mention, place_.graphs});
                            }
                          },
                          // Another server has other data, and its own regular expressions.
                          [&](const sparql::Service& /*remote*/) { makesIris_ = true; },
                          [&](const auto& /*other*/) { Walker::walkElement(element); }},
               element.form);
  }

  void walkExpression(const sparql::Expression& expression) override {
    if (const auto* term = std::get_if<Term>(&expression.form)) values_.insert(*term);
    if (const auto* call = std::get_if<sparql::Call>(&expression.form)) {
      makesIris_ |= call->function == Function::Iri || call->function == Function::Datatype;
      sparql::checkPattern(*call, options_, reporter_);
    }
    Walker::walkExpression(expression);
  }

  void visitVariable(const sparql::Variable& variable) override {
    if (variable.value) values_.insert(*variable.value);
  }

 private:
  /// Where patterns are matched at the moment.
  struct Place {
    Role read = Role::DefaultGraph;
    /// A parameter stands for any of them.
    std::vector<Term> graphs;
  };
  struct Found {
    Mention mention;
    std::vector<Term> graphs;
  };

  /// By name, the variables to which VALUES or BIND gives a single term.
  using Constants = std::map<std::string, Term>;

  /// Several rows are a table to look things up in, which may well have more than the data.
  void addConstants(const sparql::Values& values) {
    if (values.rows.size() != 1) return;
    for (size_t at = 0; at < values.variables.size(); ++at) {
      if (const std::optional<Term>& cell = values.rows.front()[at])
        constants_.insert_or_assign(values.variables[at].name, *cell);
    }
  }

  void addConstant(const sparql::Bind& bind) {
    const auto* variable = std::get_if<sparql::Variable>(&bind.value.form);
    const Term* term =
        variable && variable->value ? &*variable->value : std::get_if<Term>(&bind.value.form);
    if (term) constants_.insert_or_assign(bind.variable.name, *term);
  }

  const Term* constantOf(const sparql::Node& node) const {
    if (const Term* term = termOf(node)) return term;
    const auto found = constants_.find(std::get<sparql::Variable>(node).name);
    return found == constants_.end() ? nullptr : &found->second;
  }

  void define(const Term& graph, const sparql::Query& body) {
    defined_.insert(graph);
    made_.insert(graph);
    for (const auto& [subject, predicate, object] : body.constructed) {
      movesPredicates_ |= termOf(predicate) == nullptr;
      for (const sparql::Node* node : {&subject, &predicate, &object}) {
        if (const Term* term = termOf(*node)) made_.insert(*term);
      }
    }
  }

  void add(const sparql::Query& query) {
    place_ = {query.dataset.empty() ? Role::DefaultGraph : Role::NoGraph};
    for (const sparql::From& from : query.dataset) {
      if (from.graph) found_.push_back({{Role::Graph, from.graph, from.span}, {*from.graph}});
      if (from.isNamed) continue;
      place_.read = Role::OtherGraphs;
      if (from.graph) place_.graphs.push_back(*from.graph);
    }
    for (const sparql::Node& node : query.described) {
      noteRead(placeOf(node));
      note(Role::Node, node);
    }
    walkQuery(query);
  }

  void walkGraph(const sparql::Graph& graph) {
    const Term* name = termOf(graph.name);
    const Place outer =
        std::exchange(place_, {Role::OtherGraphs, {name ? *name : parameterNamed("any")}});
    note(Role::Graph, graph.name);
    walkGroup(graph.pattern);
    place_ = outer;
  }

  /// `{ … } UNION { GRAPH ?g { … } }` is how one reads all graphs, of which any may be empty.
  void walkUnion(const sparql::Union& either) {
    const auto startsWithGraph = [](const sparql::Group& branch) {
      return !branch.elements.empty() &&
             std::holds_alternative<sparql::Graph>(branch.elements.front().form);
    };
    const Role outer = place_.read;
    if (std::ranges::any_of(either.branches, startsWithGraph) && defined_.empty())
      place_.read = Role::OtherGraphs;
    for (const sparql::Group& branch : either.branches) walkGroup(branch);
    place_.read = outer;
  }

  void noteValues(const sparql::Values& values) {
    for (const auto& row : values.rows) {
      for (const std::optional<Term>& cell : row) {
        if (cell) values_.insert(*cell);
      }
    }
  }

  void noteRead(Span span) { found_.push_back({{place_.read, std::nullopt, span}, place_.graphs}); }

  void note(Role role, const Term& term, Span span) {
    // `( … )` stands for these without naming them.
    const std::string_view iri = term.view().isIri() ? term.view().escapedContent() : "";
    if (iri == rdf::kFirst || iri == rdf::kRest || iri == rdf::kNil) return;
    found_.push_back({{role, term, span}, place_.graphs});
  }

  void note(Role role, const sparql::Node& node) {
    if (const Term* term = constantOf(node)) note(role, *term, placeOf(node));
  }

  void noteTriple(const sparql::Triple& triple, Span span) {
    const Term* predicate = constantOf(triple.predicate);
    noteRead(span);
    note(Role::Node, triple.subject);
    note(Role::Predicate, triple.predicate);
    note(predicate && *predicate == type_ ? Role::Class : Role::Node, triple.object);
  }

  void notePath(const sparql::Path& path, Span span) {
    const auto noteAll = [&](const std::vector<sparql::Path>& paths) {
      for (const sparql::Path& each : paths) notePath(each, span);
    };
    const auto isNegated = [](const sparql::Path& each) {
      return std::holds_alternative<sparql::NegatedSet>(each.form);
    };
    std::visit(
        Overloaded{[&](const sparql::Link& link) { note(Role::Predicate, link.predicate, span); },
                   [](const sparql::NegatedSet& /*excluded*/) {},
                   [&](const sparql::Sequence& sequence) { noteAll(sequence.steps); },
                   [&](const sparql::Alternatives& any) {
                     // `:x | !:x` is how one writes "any predicate".
                     if (std::ranges::none_of(any.paths, isNegated)) noteAll(any.paths);
                   },
                   [&](const auto& around) { notePath(*around.path, span); }},
        path.form);
  }

  Reporter& reporter_;
  const Options& options_;
  const Term type_ = Term::iri(rdf::kType);
  Place place_;
  Constants constants_;
  std::vector<Found> found_;

  // What can get into the graphs that the text defines: the constants of their templates, and by
  // way of variables all other constants, and IRIs that are computed.
  std::set<Term> defined_, made_, values_;
  bool movesPredicates_ = false;
  bool makesIris_ = false;
};

}  // namespace

std::vector<Mention> mentionsOf(const sparql::RecursiveQuery& query, Reading& reading) {
  Survey survey(reading.reporter, reading.names.options());
  survey.add(query);
  return survey.finish();
}

std::vector<Mention> mentionsOf(const sparql::Modify& modify, Reading& reading) {
  if (!modify.where) return {};
  std::vector<Mention> mentions = mentionsOf(*modify.where, reading);
  // An update may well ask whether something is there before it adds it.
  std::set<std::optional<Term>> inserted;
  for (const auto& [triple, graph] : modify.inserted) {
    for (const sparql::Node* node :
         {&triple.subject, &triple.predicate, &triple.object, graph ? &*graph : nullptr}) {
      if (const Term* term = node ? termOf(*node) : nullptr) inserted.insert(*term);
    }
  }
  std::erase_if(mentions, [&](const Mention& each) { return inserted.contains(each.term); });
  return mentions;
}

std::vector<Mention> mentionsOf(const sparqal::Procedure& procedure, Reading& reading) {
  Survey survey(reading.reporter, reading.names.options());
  survey.add(procedure.statements);
  return survey.finish();
}

std::vector<Mention> mentionsOf(const cube::Analysis& analysis, Reading& reading) {
  const Options& options = reading.names.options();
  Survey ofCube(reading.reporter, options);
  if (analysis.cube) {
    ofCube.walkGroup(analysis.cube->classifier);
    for (const cube::Measure& measure : analysis.cube->measures) ofCube.walkGroup(measure.pattern);
  }
  if (!analysis.schema) return ofCube.finish();

  // The cube speaks of the schema's labels, and only the views of the data.
  const auto& file = analysis.schema->file;
  Reporter& reporter = file ? file->reading.reporter : reading.reporter;
  Survey ofViews(reporter, options);
  for (const cube::View& view : analysis.schema->views) ofViews.walkGroup(view.pattern);
  std::vector<Mention> mentions = ofViews.finish();
  if (!file) return mentions;
  for (const Diagnostic& warning : reporter.warnings()) reading.reporter.warn(warning);
  for (Mention& mention : mentions) mention.span = {};
  return mentions;
}

}  // namespace trivium::frontend
