#include "trivium/compile.h"

#include "codegen/object/object_file.h"
#include "driver/compile/executable_file.h"
#include "driver/compile/image.h"
#include "driver/compile/sample_statistics.h"
#include "driver/database/database_state.h"
#include "driver/entail/derivations.h"
#include "driver/entail/owl/expansion.h"
#include "driver/entail/technique.h"
#include "driver/query/planning.h"
#include "driver/query/translate.h"
#include "driver/typed_errors.h"
#include "frontend/settle.h"
#include "ir/entail/merge.h"
#include "ir/entail/reformulate.h"
#include "ir/entail/vocabulary.h"
#include "ir/rename.h"
#include "ir/text/print.h"
#include "support/serial.h"

namespace trivium {
namespace {

/// Plans and generates a query in both of its forms.
class Compiler {
 public:
  Compiler(const Source& source, QueryOptions options, const rt::Dataset& sample,
           const CompileOptions& target)
      : source_(source),
        options_(std::move(options)),
        defaults_(std::exchange(options_.parameters, {})),
        sample_(sample),
        cpu_(codegen::cpuNamed(target.cpu)),
        object_(cpu_),
        postponement_{{target.parameters.begin(), target.parameters.end()}, sample.prefixes()} {
    for (const auto& [name, text] : defaults_) postponement_.parameters.insert(name);
  }

  /// The bytes of an archive of object files.
  std::string compile(std::vector<Diagnostic>& warnings) && {
    const frontend::Lowered table = lower("tsv");
    frontend::checkSpelling(table.open, defaults_);
    warnings = table.warnings;
    if (!sample_.prefixes().empty()) warnOfMissingPrefix(table.open, warnings);
    Image image{.cpu = cpu_.name,
                .cpuFeatures = cpu_.features,
                .baseIri = options_.baseIri,
                .parameters = parametersOf(table.open),
                .prefixesOfSample = sample_.prefixes(),
                .entailment = options_.entailment,
                .derivations = generateDerivations(),
                .owlRules = isOwl() ? generateOwlRules() : owl::LinkedRules(),
                .asTable = generate(table)};
    try {
      image.asRdf = generate(lower("nt"));
    } catch (const Error& error) {
      image.asRdf = Refusal{error.diagnostic(), error.failure()};
    }
    image.mergesAllGraphs = options_.mergesAllGraphs;
    image.programs = std::move(manifests_);
    std::string description;
    encode(Linked::Query, description);
    encode(image, description);
    return std::move(object_).finish(description);
  }

 private:
  frontend::Lowered lower(const std::string& format) {
    options_.format = format;
    frontend::Lowered lowered = lower(postponement_);
    if (frontend::staysApart(lowered.open, sample_.prefixes())) return lowered;
    // The executable would refuse the very data that it was compiled with.
    frontend::Postponement assuming = postponement_;
    assuming.assumesAllLikelyPrefixes = true;
    return lower(assuming);
  }

  frontend::Lowered lower(const frontend::Postponement& postponement) {
    frontend::Lowered lowered = translateForLater(source_, options_, postponement, sample_);
    options_.entailment = requestedEntailment(options_, source_, lowered);
    if (options_.mergesAllGraphs &&
        options_.entailment.value_or(Entailment::None) != Entailment::None)
      throw Error({.message = "an executable cannot entail the merge of all graphs",
                   .help = "name the graphs with `--graph`"});
    // The rewriting takes a name that is still open for none of these.
    if (rewrites(lowered.query))
      lowered.open.iris.insert(ir::rdfs::builtIns().all.begin(), ir::rdfs::builtIns().all.end());
    return lowered;
  }

  bool reformulates() const { return options_.entailment == Entailment::RdfsReformulate; }
  bool isOwl() const { return options_.entailment == Entailment::Owl2Rl; }
  bool rewrites(const ir::Query& query) const {
    return reformulates() ||
           (options_.entailment != Entailment::None && !isOwl() && ir::rdfs::hasMerge(query.plan));
  }

  std::vector<size_t> generateDerivations() {
    const bool saturates =
        options_.entailment ? options_.entailment != Entailment::None && !reformulates() && !isOwl()
                            : sample_.keptRules()->kind == rt::KeptRules::Kind::Rdfs;
    std::vector<size_t> numbers;
    if (!saturates) return numbers;
    for (const ir::rdfs::Derivation derivation : ir::rdfs::kDerivations) {
      numbers.push_back(manifests_.size());
      manifests_.push_back(object_.add(trivium::programFor(derivation)));
    }
    return numbers;
  }

  owl::LinkedRules generateOwlRules() {
    const SampleStatistics statistics(sample_, {}, {});
    return owl::compileRules([&](const ir::Query& query) {
      manifests_.push_back(
          object_.add(planned(optimized(query, statistics, options_), statistics, options_)));
      return manifests_.size() - 1;
    });
  }

  Lowering generate(const frontend::Lowered& lowered) {
    owl::Scopes scopes = isOwl() ? owl::scopesOf(lowered.query) : owl::Scopes();
    scopes.hasDefault = isOwl();
    std::set<Term> seedGraphs = seedGraphsOf(lowered.query.plan);
    const auto programsFor = [&](const frontend::Lowered& variant) {
      return Programs{programFor(variant, seedGraphs), programFor(variant, {})};
    };
    const auto entailing = [&](bool isPlain) {
      if (isOwl()) {
        frontend::Lowered variant = lowered;
        variant.query = owl::onClosedScopes(lowered.query, scopes, !isPlain);
        return programsFor(variant);
      }
      return programsFor(rewrites(lowered.query) ? rewritten(lowered, isPlain) : lowered);
    };
    const Programs onPlainData = entailing(true);
    const Programs onAnyData = entailing(false);
    const Programs onStatedData = options_.entailment ? onPlainData : programsFor(lowered);
    return {lowered.query.form, lowered.open,          onStatedData,     onPlainData,
            onAnyData,          std::move(seedGraphs), lowered.mentions, std::move(scopes)};
  }

  /// For a schema that only the run knows.
  frontend::Lowered rewritten(frontend::Lowered lowered, bool isPlain) const {
    const auto factsOf = [&](const ir::rdfs::GraphList& /*graphs*/) {
      return std::make_unique<ir::rdfs::AnyGraph>(isPlain);
    };
    const auto reach = reformulates() ? ir::rdfs::Reach::All : ir::rdfs::Reach::Merges;
    lowered.query = ir::rdfs::reformulate(lowered.query, factsOf, reach).query;
    return lowered;
  }

  size_t programFor(const frontend::Lowered& lowered, const std::set<Term>& emptyGraphs) {
    const auto [known, isNew] =
        programs_.try_emplace({identityOf(lowered.query), emptyGraphs}, manifests_.size());
    if (isNew) {
      const SampleStatistics statistics(
          sample_, frontend::likelyTerms(lowered.open, sample_.prefixes()), emptyGraphs);
      const ir::Query query = optimized(lowered.query, statistics, options_);
      manifests_.push_back(object_.add(planned(query, statistics, options_)));
    }
    return known->second;
  }

  /// Equal for queries that one program serves. Only the writer tells triples from solutions.
  static std::string identityOf(ir::Query query) {
    if (query.form == ResultForm::Triples) query.form = ResultForm::Solutions;
    return ir::print(ir::withCanonicalNames(query, true));
  }

  std::map<std::string, std::optional<std::string>> parametersOf(
      const frontend::OpenNames& open) const {
    std::map<std::string, std::optional<std::string>> all(defaults_.begin(), defaults_.end());
    for (const frontend::OpenParameter& each : open.parameters) all.try_emplace(each.name);
    for (const std::string& name : postponement_.parameters) all.try_emplace(name);
    return all;
  }

  /// A run's data may yet declare it, but a slip of the pen is likelier.
  void warnOfMissingPrefix(const frontend::OpenNames& open,
                           std::vector<Diagnostic>& warnings) const {
    try {
      frontend::settleNames(open, sample_.prefixes());
    } catch (const Error& error) {
      warnings.emplace_back(error.diagnostic()).severity = Severity::Warning;
    }
  }

  const Source& source_;
  QueryOptions options_;
  const frontend::Values defaults_;
  const rt::Dataset& sample_;
  const codegen::Cpu cpu_;
  codegen::ObjectFile object_;
  frontend::Postponement postponement_;
  std::map<std::pair<std::string, std::set<Term>>, size_t> programs_;
  std::vector<rt::Manifest> manifests_;
};

}  // namespace

std::vector<Diagnostic> compileExecutable(const Source& source, const QueryOptions& options,
                                          Database* sample, const CompileOptions& target) {
  requireReplaceable(target.path, source);
  const DatabaseState::Version data = DatabaseState::of(sample ? *sample : Database())->current();
  std::vector<Diagnostic> warnings;
  const std::string object = blaming<QueryError>(
      [&] { return Compiler(source, options, *data, target).compile(warnings); });
  writeExecutable(object, target.path);
  return warnings;
}

}  // namespace trivium
