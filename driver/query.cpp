#include "driver/query.h"

#include "codegen/jit.h"
#include "codegen/listing.h"
#include "driver/arguments.h"
#include "driver/data_statistics.h"
#include "driver/database_parts.h"
#include "driver/entail/derivations.h"
#include "driver/entail/technique.h"
#include "driver/explain/outlines.h"
#include "driver/hints.h"
#include "driver/planning.h"
#include "driver/result_writer.h"
#include "driver/translate.h"
#include "ir/print.h"
#include "ir/rename.h"
#include "runtime/exec/execution.h"
#include "support/stopwatch.h"

namespace trivium {
namespace {

template <class Work>
auto timed(double& seconds, const Work& work) {
  const Stopwatch stopwatch;
  auto result = work();
  seconds += stopwatch.seconds();
  return result;
}

codegen::Tier tierOf(JitTier tier) {
  if (tier == JitTier::Auto) return codegen::Tier::Auto;
  return tier == JitTier::Fast ? codegen::Tier::Fast : codegen::Tier::Optimized;
}

class DroppedRows final : public rt::ResultSink {
  void start(std::span<const rt::ResultColumn> /*columns*/, const rt::QueryTerms& /*terms*/,
             unsigned /*threads*/) override {}
  void consume(unsigned /*thread*/, const uint32_t* /*rows*/, size_t /*count*/) override {}
  void finish() override {}
};

void refuseConflicts(const ExplainOptions& options) {
  const auto refuse = [](const char* message, const char* help) {
    throw Error({.message = message, .help = help}, Failure::Usage);
  };
  if (options.analyzes && options.stage != Stage::Plan)
    refuse("only the stage `plan` can be analysed", "leave out `--stage`");
  if (options.format != ExplainFormat::Dot) return;
  if (options.stage > Stage::Plan)
    refuse("`dot` cannot draw generated code", "choose the stage `ir`, `optimized` or `plan`");
  if (options.showsPasses)
    refuse("`dot` cannot draw what the passes changed", "choose the format `text` or `json`");
}

}  // namespace

class Query::Stages {
 public:
  Stages(Database& database, const Source& source, QueryOptions options)
      : parts(database), options(std::move(options)), lowered(timed(timings.parseSeconds, [&] {
          return translate(source, this->options, parts.data.prefixes());
        })) {
    this->options.entailment = requestedEntailment(this->options, source, lowered);
  }
  Stages(Database& database, frontend::Lowered lowered, QueryOptions options)
      : parts(database), options(std::move(options)), lowered(std::move(lowered)) {}

  const Technique& technique() {
    if (!technique_) {
      technique_ = timed(timings.planSeconds,
                         [&] { return chooseTechnique(lowered.query, parts.data, options); });
    }
    return *technique_;
  }

  /// Comes before all stages that read the data.
  void prepareData(RunControl& control) {
    if (technique().kind != Technique::Kind::Saturation || saturated_) return;
    saturated_ = timed(timings.runSeconds, [&] {
      saturateByJit(parts.data, parts.pool, parts.jit, control);
      return parts.data.saturatedView();
    });
  }

  const rt::Dataset& data() const { return saturated_ ? *saturated_ : parts.data; }

  ir::Query optimizedQuery(const ir::PassObserver& observe = {}) {
    const ir::Query& query = technique().query;
    return timed(timings.planSeconds,
                 [&] { return optimized(query, DataStatistics(data()), options, observe); });
  }

  plan::Program program(const ir::Query& query) {
    return timed(timings.planSeconds,
                 [&] { return planned(query, DataStatistics(data()), options); });
  }

  std::unique_ptr<codegen::CompiledProgram> compile(plan::Program program) {
    if (!parts.jit) parts.jit = std::make_shared<codegen::Jit>();
    return timed(timings.compileSeconds,
                 [&] { return parts.jit->compile(std::move(program), tierOf(options.tier)); });
  }

  codegen::CompiledProgram& compiled() {
    if (!compiled_) compiled_ = compile(program(optimizedQuery()));
    return *compiled_;
  }

  template <class Run>
  auto execute(codegen::CompiledProgram& code, rt::ResultSink& sink, RunControl& control,
               const Run& run) {
    return timed(timings.runSeconds, [&] {
      const rt::Manifest manifest = withArguments(code.manifest(), lowered.arguments);
      rt::Execution execution(manifest, code, data(), parts.pool, sink, control);
      return run(execution);
    });
  }

  void analyze(plan::Program program, RunControl& control, explain::Explanation& explanation) {
    program.isAnalyzed = true;
    const std::unique_ptr<codegen::CompiledProgram> code = compile(std::move(program));
    DroppedRows sink;
    const explain::Analysis analysis{
        *code, execute(*code, sink, control, [&](rt::Execution& execution) {
          return execution.analyze(numberOperators(code->program()).size());
        })};
    explain::addPlan(explanation, code->program(), lowered.prefixes, &analysis);
    explanation.totals = {control.resultRows(), timings.parseSeconds, timings.planSeconds,
                          timings.compileSeconds, timings.runSeconds};
  }

  explain::Explanation explanation(const ExplainOptions& wanted, RunControl& control) {
    constexpr std::array kStages = {"ir", "optimized", "plan", "llvm", "asm"};
    explain::Explanation result{kStages[static_cast<size_t>(wanted.stage)]};
    if (wanted.showsPasses || wanted.stage != Stage::Ir) prepareData(control);
    std::optional<ir::Query> query;
    if (wanted.showsPasses) {
      explain::RewriteLog log(technique().query);
      query = optimizedQuery(
          [&](std::string_view pass, const ir::Query& changed) { log.observe(pass, changed); });
      result.rewrites = std::move(log).rewrites();
    }
    if (wanted.stage == Stage::Ir) {
      query =
          ir::withCanonicalNames(rewrittenFor(technique().kind, lowered.query, parts.data), true);
    }
    if (!query) query = optimizedQuery();

    if (wanted.stage <= Stage::Optimized) {
      result.listing = ir::print(*query);
      result.outline = explain::outlineOf(*result.listing);
    } else if (wanted.stage != Stage::Plan) {
      const auto list = wanted.stage == Stage::Llvm ? codegen::llvmText : codegen::assemblyText;
      result.listing = list(program(*query), tierOf(options.tier));
    } else if (wanted.analyzes) {
      analyze(program(*query), control, result);
    } else {
      explain::addPlan(result, program(*query), lowered.prefixes, nullptr);
    }
    addTechnique(result, wanted.stage);
    return result;
  }

  void addTechnique(explain::Explanation& explanation, Stage stage) {
    const bool saturates = technique().kind == Technique::Kind::Saturation;
    std::string comments;
    // The IR has to run again on the same triples, whatever the default of the data is.
    if (stage <= Stage::Optimized && (saturates || parts.data.keepsSaturation()))
      comments = directiveFor(saturates ? Entailment::RdfsSaturate : Entailment::None) + '\n';
    if (technique().kind != Technique::Kind::None) {
      explanation.entailment = {saturates ? "saturation" : "reformulation", technique().reason};
      comments += (stage == Stage::Llvm ? "; " : "# ") + explanation.entailment->inWords() + '\n';
    }
    if (explanation.listing) explanation.listing->insert(0, comments);
  }

  const DatabaseParts parts;
  QueryOptions options;
  Timings timings;
  const frontend::Lowered lowered;

 private:
  std::optional<Technique> technique_;
  std::shared_ptr<const rt::Dataset> saturated_;
  std::unique_ptr<codegen::CompiledProgram> compiled_;
};

Query::Query(Database& database, const Source& source, QueryOptions options)
    : stages_(std::make_unique<Stages>(database, source, std::move(options))) {}

Query::Query(Database& database, frontend::Lowered lowered, QueryOptions options)
    : stages_(std::make_unique<Stages>(database, std::move(lowered), std::move(options))) {}

Query::~Query() = default;

const std::vector<Diagnostic>& Query::warnings() const { return stages_->lowered.warnings; }

std::vector<Diagnostic> Query::hints() const {
  return unknownPredicates(predicatesOf(stages_->lowered.query.plan), stages_->parts.data,
                           stages_->technique().kind != Technique::Kind::None);
}

const Timings& Query::timings() const { return stages_->timings; }

std::string Query::explain(const ExplainOptions& options, RunControl* control) {
  refuseConflicts(options);
  RunControl unwatched;
  const explain::Explanation explanation =
      stages_->explanation(options, control ? *control : unwatched);
  if (options.format == ExplainFormat::Text) return asText(explanation, options.colour);
  return options.format == ExplainFormat::Json ? asJson(explanation) : asDot(explanation);
}

uint64_t Query::run(const WriteOptions& options, RunControl* control) {
  const frontend::Lowered& lowered = stages_->lowered;
  return run(*writerFor(shapeOf(lowered.query.form), lowered.prefixes, options), control);
}

uint64_t Query::run(rt::ResultSink& sink, RunControl* control) {
  RunControl unwatched;
  if (!control) control = &unwatched;
  stages_->prepareData(*control);
  return stages_->execute(stages_->compiled(), sink, *control,
                          [](rt::Execution& execution) { return execution.run(); });
}

}  // namespace trivium
