#include "driver/compile/executable.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "driver/compile/image.h"
#include "driver/compile/linked.h"
#include "driver/database/database_state.h"
#include "driver/entail/data_facts.h"
#include "driver/entail/owl/cell_collector.h"
#include "driver/entail/saturate.h"
#include "driver/query/arguments.h"
#include "driver/query/hints.h"
#include "driver/query/traffic.h"
#include "driver/results/rdf_formats.h"
#include "driver/results/result_writer.h"
#include "frontend/settle.h"
#include "runtime/exec/execution.h"
#include "support/control/stopwatch.h"
#include "support/text.h"

namespace trivium {
namespace {

const Lowering& loweringFor(const Image& image, const std::string& format) {
  if (!wantsTriples(format)) return image.asTable;
  if (const auto* refusal = std::get_if<Refusal>(&image.asRdf))
    throw Error(refusal->diagnostic, refusal->failure);
  return std::get<Lowering>(image.asRdf);
}

/// `trivium query` would bind any variable, so to pass over one would answer another query.
[[noreturn]] void refuseParameter(const Image& image, const std::string& name) {
  std::vector<std::string> known;
  known.reserve(image.parameters.size());
  for (const auto& [each, value] : image.parameters) known.push_back(each);
  const std::optional<std::string> near = nearMiss(name, known);
  throw Error({.message = fmt::format("this executable has no parameter `{}`", name),
               .help = near ? fmt::format("did you mean `{}`?", *near)
                            : fmt::format("compile the query with `--param {}`", name)},
              Failure::Usage);
}

frontend::Values valuesFor(const Image& image, const QueryOptions& options) {
  frontend::Values values = options.parameters;
  for (const auto& [name, value] : values) {
    if (!image.parameters.contains(name)) refuseParameter(image, name);
  }
  for (const auto& [name, byDefault] : image.parameters) {
    if (byDefault) values.emplace(name, *byDefault);
  }
  return values;
}

size_t programFor(const Programs& programs, const Lowering& lowering, const Substitution& arguments,
                  const rt::Dataset& data) {
  const bool hasSeeds = std::ranges::any_of(lowering.seedGraphs, [&](const Term& graph) {
    return !data.partitionsOf({.inNamedGraphs = true, .graph = substituted(graph, arguments)})
                .empty();
  });
  return hasSeeds ? programs.general : programs.usual;
}

owl::Scopes scopesFor(const Lowering& lowering, const Substitution& arguments) {
  const owl::Scopes& open = lowering.scopes;
  owl::Scopes scopes{.hasDefault = open.hasDefault, .hasAllNamed = open.hasAllNamed};
  for (const Term& name : open.named) scopes.named.insert(substituted(name, arguments));
  for (const owl::Merge& merge : open.merges) {
    owl::Merge& graphs = scopes.merges.emplace_back();
    for (const std::optional<Term>& name : merge)
      graphs.insert(name ? std::optional(substituted(*name, arguments)) : name);
  }
  return scopes;
}

owl::LinkedClosure closeByLinkedCode(const Image& image, const owl::Scopes& scopes,
                                     const rt::Dataset& stated, rt::ThreadPool& pool,
                                     RunControl& control) {
  const auto run = [&](size_t program, const Substitution& terms, const rt::Dataset& data) {
    LinkedCode code(program);
    const rt::Manifest manifest = withArguments(image.programs[program], terms);
    owl::CellCollector rows;
    rt::Execution(manifest, code, data, pool, rows, control).run();
    control.forgetResultRows();
    return std::move(rows.cells);
  };
  return owl::closeByLinkedRules(image.owlRules, run, stated, scopes, pool);
}

void saturateByLinkedCode(const Image& image, rt::Dataset& data, rt::ThreadPool& pool,
                          RunControl& control) {
  std::deque<LinkedCode> codes;
  const auto codeFor = [&](ir::rdfs::Derivation derivation) {
    if (image.derivations.empty()) {
      throw Error({.message = "the files beside this saturated store need the rules of RDFS, and "
                              "this executable was compiled without them",
                   .help = "compile the query with `--entail rdfs`, or load the files into the "
                           "store"});
    }
    const size_t program = image.derivations[static_cast<size_t>(derivation)];
    return DerivationCode{image.programs[program], codes.emplace_back(program)};
  };
  saturate(data, pool, codeFor, control);
}

/// Whether a run sees what its store holds of OWL 2 RL or of its own rules.
bool readsKept(const rt::Dataset& data, const Image& image) {
  return !image.entailment && data.keepsSaturation() &&
         data.keptRules()->kind != rt::KeptRules::Kind::Rdfs;
}

/// That which the run has to see to.
Entailment entailmentOn(rt::Dataset& data, const Image& image) {
  const rt::KeptRules::Kind kept = data.keptRules()->kind;
  const auto refuse = [](const char* message, const char* help) {
    throw Error({.message = message, .help = help});
  };
  if (kept == rt::KeptRules::Kind::Rdfs && !image.entailment && image.mergesAllGraphs)
    refuse("an executable cannot entail the merge of all graphs",
           "compile the query with `--entail none`, or name the graphs with `--graph`");
  if (kept == rt::KeptRules::Kind::Rdfs) return image.entailment.value_or(Entailment::Rdfs);
  if (readsKept(data, image) && !data.isSaturated()) {
    refuse("an executable cannot apply the rules that this store keeps to files beside it",
           "load the files into the store");
  }
  if (readsKept(data, image) && kept == rt::KeptRules::Kind::Owl2Rl && !data.graphNames().empty()) {
    refuse("this store keeps OWL 2 RL for its default graph only, and has named graphs",
           "compile the query with `--entail owl2-rl`");
  }
  const Entailment wanted = image.entailment.value_or(Entailment::None);
  if (wanted != Entailment::None && kept == rt::KeptRules::Kind::Own) {
    refuse("an executable cannot apply the rules that this store keeps to entailed triples",
           "compile the query without `--entail`");
  }
  if (wanted != Entailment::None) data.keep({});
  return wanted;
}

/// The same data, with the rows as the relation that the query reads for its values.
std::shared_ptr<rt::Dataset> withValues(const rt::Dataset& data, const frontend::TermRows& rows,
                                        size_t columns, rt::ThreadPool& pool) {
  std::shared_ptr<rt::Dataset> shown = data.successor(rt::Dataset::Terms::Copied);
  rt::GrowingArray<uint32_t> words;
  for (size_t number = 0; number < rows.size(); ++number) {
    for (const std::optional<Term>& cell : rows[number])
      words.push(cell ? raw(shown->dictionary().intern(cell->text())) : 0);
    words.push(raw(shown->dictionary().intern(Term::integer(number).text())));
  }
  shown->relations().byName.emplace(frontend::kGivenValuesName,
                                    rt::StoredRelation::ofBag(columns + 1, std::move(words), pool));
  return shown;
}

}  // namespace

Executable::Executable() : image_(std::make_unique<Image>(linkedImage<Image>())) {}

Executable::~Executable() = default;

const Source& Executable::source() const { return image_->asTable.open.source; }

const std::map<std::string, std::optional<std::string>>& Executable::parameters() const {
  return image_->parameters;
}

std::set<std::string> Executable::openPrefixes() const {
  return frontend::openPrefixes(image_->asTable.open);
}

void Executable::check(const QueryOptions& options) const {
  requireCpu(image_->cpu, image_->cpuFeatures);
  frontend::checkValues(loweringFor(*image_, options.format).open, valuesFor(*image_, options));
}

struct ExecutableQuery::Bound {
  const Image& image;
  /// This process has no other query.
  rt::Dataset& data;
  unsigned threads;
  Entailment entailment;
  const Lowering& lowering;
  Substitution arguments;
  Prefixes prefixes;
  frontend::TermRows values;
};

ExecutableQuery::ExecutableQuery(const Executable& executable, Database& database,
                                 const QueryOptions& options)
    : network_(options.network) {
  const Stopwatch stopwatch;
  const Image& image = *executable.image_;
  requireCpu(image.cpu, image.cpuFeatures);
  const Lowering& lowering = loweringFor(image, options.format);
  Prefixes outside = options.prefixes;
  DatabaseState& state = *DatabaseState::of(database);
  rt::Dataset& data = *state.alone();
  for (const Prefixes* next : {&data.prefixes(), &image.prefixesOfSample})
    outside.insert(next->begin(), next->end());
  Substitution arguments = frontend::settleNames(lowering.open, outside);
  arguments.merge(
      frontend::settleParameters(lowering.open, valuesFor(image, options), outside, image.baseIri));
  const Entailment entailment = entailmentOn(data, image);
  bound_ = std::make_unique<Bound>(
      Bound{image, data, state.threads, entailment, lowering, arguments,
            frontend::prefixesInForce(lowering.open, outside),
            frontend::settleValues(lowering.open, options.values.get(), outside, image.baseIri)});
  std::vector<frontend::Mention> mentions = lowering.mentions;
  for (frontend::Mention& mention : mentions) {
    if (mention.term) mention.term = Term(substituted(*mention.term, arguments));
  }
  std::erase_if(mentions, [&](const frontend::Mention& each) {
    return each.term && image.owlRules.vocabulary.contains(*each.term);
  });
  hints_ = hintsFor(mentions, lowering.open.source, data,
                    entailment != Entailment::None || readsKept(data, image));
  timings_.parseSeconds = stopwatch.seconds();
}

ExecutableQuery::~ExecutableQuery() = default;

uint64_t ExecutableQuery::run(const WriteOptions& options, RunControl* control) {
  const auto& [image, data, threads, entailment, lowering, arguments, prefixes, values] = *bound_;
  const std::unique_ptr<rt::ResultSink> writer = writerFor(lowering.form, prefixes, options);
  const Stopwatch stopwatch;
  const bool saturates = entailment == Entailment::Rdfs || entailment == Entailment::RdfsSaturate;
  rt::ThreadPool pool(threads);
  owl::LinkedClosure closure;
  const Programs* programs = &lowering.onStatedData;
  if (entailment == Entailment::Owl2Rl) {
    closure = closeByLinkedCode(image, scopesFor(lowering, arguments), data, pool, *control);
    programs = closure.hasEquals ? &lowering.onAnyData : &lowering.onPlainData;
  } else if (entailment != Entailment::None) {
    programs = DataFacts::ofAllGraphs(data).isPlain() ? &lowering.onPlainData : &lowering.onAnyData;
  }
  const size_t program = programFor(*programs, lowering, arguments, data);
  LinkedCode code(program);
  const rt::Manifest manifest = withArguments(image.programs[program], arguments);
  if (saturates) saturateByLinkedCode(image, data, pool, *control);
  const rt::Dataset& shown = closure.data                          ? *closure.data
                             : saturates || readsKept(data, image) ? *data.saturatedView()
                                                                   : data;
  rt::Services services(network_, *control);
  const size_t valueColumns = lowering.open.valueColumns.size();
  const auto extended = valueColumns > 0 ? withValues(shown, values, valueColumns, pool) : nullptr;
  rt::Execution execution(manifest, code, extended ? *extended : shown, pool, *writer, *control,
                          &services);
  const uint64_t rows = execution.run();
  runWarnings_ = account(execution, timings_);
  std::ranges::copy(closure.inconsistencies, std::back_inserter(runWarnings_));
  std::ranges::copy(hints_, std::back_inserter(runWarnings_));
  timings_.runSeconds += stopwatch.seconds();
  return rows;
}

}  // namespace trivium
