#include "frontend/frontend.h"

#include "frontend/common/reading.h"
#include "frontend/cube/lower.h"
#include "frontend/cube/parse.h"
#include "frontend/find_patterns.h"
#include "frontend/rdfpath/lower.h"
#include "frontend/rdfpath/parse.h"
#include "frontend/rules/gather.h"
#include "frontend/sparqal/lower.h"
#include "frontend/sparqal/parse.h"
#include "frontend/sparql/check/check.h"
#include "frontend/sparql/given_dataset.h"
#include "frontend/sparql/given_values.h"
#include "frontend/sparql/lower/lower.h"
#include "frontend/sparql/lower/lower_update.h"
#include "frontend/sparql/syntax/parse.h"
#include "frontend/survey.h"
#include "frontend/trial/kept.h"
#include "frontend/trial/lower.h"
#include "frontend/trial/parse.h"
#include "ir/entail/default_graph.h"
#include "ir/entail/vocabulary.h"
#include "ir/rename.h"
#include "ir/rules/inference.h"
#include "ir/terms.h"
#include "ir/text/parse.h"
#include "ir/traverse.h"

namespace trivium::frontend {
namespace {

[[noreturn]] void refuseValues() {
  throw Error({.message = "only a SPARQL query can be given a table of values",
               .help = "load the table as data, or pass single terms as parameters"});
}

sparql::Request readSparql(Reading& reading) {
  sparql::Request request = sparql::parse(reading.reporter, reading.names);
  if (const auto& dataset = reading.names.options().dataset)
    sparql::useDataset(request, *dataset, reading.reporter);
  if (const ValueTable* values = reading.names.options().values) {
    auto* query = std::get_if<sparql::RecursiveQuery>(&request);
    if (!query) refuseValues();
    sparql::useValues(query->query, *values, reading);
  }
  sparql::checkScopes(request, reading.reporter);
  if (const auto* query = std::get_if<sparql::RecursiveQuery>(&request)) {
    sparql::checkRecursion(*query, reading.reporter);
    reading.mentions = mentionsOf(*query, reading);
    reading.patterns = patternsOf(*query, reading.source.text);
  }
  return request;
}

/// None for a query.
std::vector<std::vector<Mention>> mentionsOfOperations(const sparql::Request& request,
                                                       Reading& reading) {
  std::vector<std::vector<Mention>> mentions;
  const auto* update = std::get_if<sparql::Update>(&request);
  if (!update) return mentions;
  for (const sparql::Operation& operation : update->operations) {
    const auto* modify = std::get_if<sparql::Modify>(&operation);
    mentions.push_back(modify ? mentionsOf(*modify, reading) : std::vector<Mention>());
  }
  return mentions;
}

LoweredUpdate readSparqlUpdate(Reading& reading) {
  const sparql::Request request = readSparql(reading);
  LoweredUpdate update = sparql::lowerUpdate(request, reading.reporter);
  std::vector<std::vector<Mention>> mentions = mentionsOfOperations(request, reading);
  for (size_t at = 0; at < mentions.size(); ++at) {
    if (auto* modification = std::get_if<Modification>(&update.operations[at]))
      modification->mentions = std::move(mentions[at]);
  }
  return update;
}

template <class Parsed>
Parsed surveyed(Parsed parsed, Reading& reading) {
  reading.mentions = mentionsOf(parsed, reading);
  return parsed;
}

/// Those of the views and relations that the result does not depend on.
void dropUnusedMentions(Lowered& lowered) {
  const std::set<Term> used = ir::termsOf(lowered.query.plan);
  std::erase_if(lowered.mentions, [&](const Mention& each) {
    return each.term && each.role != Mention::Role::InputName && !used.contains(*each.term);
  });
}

ir::Query seeingRules(ir::Query query, const ir::rules::RuleSet& set,
                      std::vector<Mention>& mentions) {
  rules::excuseInferred(mentions, set);
  return ir::rules::withRules(std::move(query), set);
}

/// The same query on the default graph that the options choose.
ir::Query onChosenGraphs(ir::Query query, const Options& options, std::vector<Mention>& mentions) {
  if (!options.mergesAllGraphs && options.defaultGraphs.empty()) return query;
  for (Mention& mention : mentions) {
    if (mention.role == Mention::Role::DefaultGraph) mention.role = Mention::Role::OtherGraphs;
  }
  if (std::ranges::count(mentions, Mention::Role::OtherGraphs, &Mention::role) == 0)
    mentions.push_back({Mention::Role::OtherGraphs});
  for (const Term& graph : options.defaultGraphs) mentions.push_back({Mention::Role::Graph, graph});
  query.plan = options.mergesAllGraphs
                   ? ir::withAllGraphsAsDefault(query.plan)
                   : ir::withDefaultGraph(
                         query.plan, {options.defaultGraphs.begin(), options.defaultGraphs.end()});
  return query;
}

ir::Query readAndLower(Language language, Reading& reading, const Options& options) {
  Reporter& reporter = reading.reporter;
  if (language == Language::Sparql) return sparql::lower(readSparql(reading), reporter);
  if (options.dataset) reporter.fail({}, "only a SPARQL query can be given a dataset");
  if (language == Language::Rules) return ir::rules::inferredTriples(rules::rulesIn(reading));
  if (language == Language::Sparqal) {
    const sparqal::Procedure procedure = surveyed(sparqal::parse(reporter, reading.names), reading);
    reading.patterns = patternsOf(procedure, reading.source.text);
    return sparqal::lower(procedure, reporter);
  }
  if (language == Language::Cube)
    return cube::lower(surveyed(cube::parse(reading, options), reading), options.cubePlan,
                       reporter);
  if (language == Language::Trial) {
    const trial::Program program = trial::parse(reporter, reading.names, options.relations);
    reading.mentions = program.mentions();
    return trial::lower(program, options.wantsTriples);
  }
  const rdfpath::Query query = rdfpath::parse(reporter, reading.names);
  reading.mentions = query.mentions;
  return rdfpath::lower(query, options.wantsTriples, reporter);
}

Lowered readIr(const Source& source, const Options& options, Names::Parameters parameters) {
  Reading reading(source, options, parameters);
  ir::Query query = ir::withFreshNames(ir::parse(reading.source));
  Substitution arguments;
  for (const Term& term : ir::termsOf(query.plan)) {
    if (!isParameter(term)) continue;
    const Span span{reading.source.text.find(term.text()), term.text().size()};
    arguments.emplace(term, reading.names.parameter(span));
  }
  ir::forEachPlan(query.plan, [&](const ir::Plan& part) {
    const auto* scan = part.getIf<ir::Scan>();
    const Term* predicate = scan ? std::get_if<Term>(&scan->predicate) : nullptr;
    // The text may be what entailment has made of a query.
    if (predicate && !ir::rdfs::builtIns().has(*predicate))
      reading.mentions.push_back({Mention::Role::Predicate, substituted(*predicate, arguments)});
  });
  query = seeingRules(std::move(query), rules::rulesFor(reading), reading.mentions);
  Lowered lowered = reading.finish(onChosenGraphs(std::move(query), options, reading.mentions));
  lowered.arguments = std::move(arguments);
  return lowered;
}

}  // namespace

Lowered lower(Language language, const Source& source, const Options& options) {
  if (options.values && language != Language::Sparql) refuseValues();
  if (language == Language::Ir) return readIr(source, options, Names::Parameters::Required);
  Reading reading(source, options, Names::Parameters::Required);
  // Which rules a pattern needs can be told only from its IRIs.
  if (!options.rules.empty()) reading.names.stopWaiting();
  ir::Query query = readAndLower(language, reading, options);
  if (language != Language::Rules)
    query = seeingRules(std::move(query), rules::rulesFor(reading), reading.mentions);
  Lowered lowered = reading.finish(onChosenGraphs(std::move(query), options, reading.mentions));
  lowered.prefersEntailment = language == Language::Cube;
  if (language == Language::Cube || language == Language::Trial) dropUnusedMentions(lowered);
  return lowered;
}

LoweredUpdate lowerUpdate(Language language, const Source& source, const Options& options) {
  Reading reading(source, options, Names::Parameters::Required);
  LoweredUpdate update = language == Language::Trial
                             ? trial::lowerUpdate(trial::parseUpdate(
                                   reading.reporter, reading.names, options.relations))
                             : readSparqlUpdate(reading);
  update.source = reading.source;
  const ir::rules::RuleSet set = rules::rulesFor(reading);
  for (auto& operation : update.operations) {
    auto* modification = std::get_if<Modification>(&operation);
    if (!modification) continue;
    if (std::optional<ir::Query>& where = modification->where)
      where = onChosenGraphs(seeingRules(*where, set, modification->mentions), options,
                             modification->mentions);
  }
  reading.names.warnOfUnusedParameters();
  update.warnings = reading.reporter.warnings();
  return update;
}

std::vector<Diagnostic> check(Language language, const Source& source, const Options& options) {
  Reading reading(source, options, Names::Parameters::MayBeMissing);
  switch (language) {
    case Language::Sparql: mentionsOfOperations(readSparql(reading), reading); break;
    case Language::RdfPath:
      rdfpath::lower(rdfpath::parse(reading.reporter, reading.names), false, reading.reporter);
      break;
    case Language::Trial: trial::parse(reading.reporter, reading.names, options.relations); break;
    case Language::Sparqal:
      surveyed(sparqal::parse(reading.reporter, reading.names), reading);
      break;
    case Language::Cube: surveyed(cube::parse(reading, options), reading); break;
    case Language::Ir: return readIr(source, options, Names::Parameters::MayBeMissing).warnings;
    case Language::Rules: rules::rulesIn(reading); break;
  }
  if (language != Language::Rules) rules::rulesFor(reading);
  reading.names.warnOfUnusedParameters();
  return reading.reporter.warnings();
}

std::vector<ir::rules::Rule> readRules(const Source& source) {
  const Options options;
  Reading reading(source, options, Names::Parameters::Required);
  return rules::rulesIn(reading).rules;
}

}  // namespace trivium::frontend
