// Stops a query at one of its stages, and shows it.

#include "codegen/listing.h"
#include "codegen/sql/program.h"
#include "driver/entail/owl/expansion.h"
#include "driver/explain/outlines.h"
#include "driver/query/data_statistics.h"
#include "driver/query/planning.h"
#include "driver/query/stages.h"
#include "ir/rename.h"
#include "ir/text/print.h"
#include "plan/plan.h"
#include "plan/print.h"
#include "runtime/exec/execution.h"
#include "support/control/checkpoint.h"
#include "support/control/stopwatch.h"
#include "trivium/names.h"

namespace trivium {
namespace {

class DroppedRows final : public rt::ResultSink {
  void start(std::span<const rt::ResultColumn> /*columns*/, const rt::QueryTerms& /*terms*/,
             unsigned /*threads*/) override {}
  void consume(unsigned /*thread*/, rt::ColumnSpan /*rows*/) override {}
  void finish() override {}
};

/// Returns the limit or the interrupt that ends `work`, if one does.
template <class Work>
std::optional<Error> stopOf(const Work& work) {
  try {
    work();
    return std::nullopt;
  } catch (const Error& error) {
    if (error.failure() != Failure::Limit && error.failure() != Failure::Interrupted) throw;
    return error;
  }
}

}  // namespace

void Stages::analyze(plan::Program program, const rt::Dataset& data, RunControl& control,
                     explain::Explanation& explanation) {
  program.isAnalyzed = true;
  std::unique_ptr<codegen::CompiledProgram> code;
  explanation.stop = stopOf([&] { code = compile(program); });
  // What was found is told also if the control is cancelled by now.
  const RunControl uncancelled;
  const Checkpoints checkpoints(uncancelled);
  if (!code) return explain::addPlan(explanation, program, lowered, nullptr);

  DroppedRows sink;
  explain::Analysis analysis{*code};
  std::optional<double> serialSeconds;
  withExecution(*code, data, sink, control, [&](rt::Execution& run) {
    const Stopwatch stopwatch;
    const double sharedBefore = run.pool().sharedSeconds();
    explanation.stop = stopOf([&] { run.analyze(numberOperators(program).size()); });
    analysis.seconds = stopwatch.seconds();
    if (run.threads() > 1)
      serialSeconds = analysis.seconds - (run.pool().sharedSeconds() - sharedBefore);
    analysis.profile = run.takeProfile();
  });
  analysis.isPartial = explanation.stop.has_value();
  explain::addPlan(explanation, code->program(), lowered, &analysis);
  explanation.totals = {control.resultRows(),   timings.parseSeconds, timings.planSeconds,
                        timings.compileSeconds, timings.runSeconds,   serialSeconds};
}

std::string Stages::sqlText() {
  const Version version = settle();
  if (technique_->kind == Technique::Kind::OwlClosure) owl::refuseWithoutJit("SQL");
  if (technique_->kind == Technique::Kind::Kept) {
    throw UsageError({.message = "what this data keeps inferred is not supported for SQL",
                      .help = "add `--entail none`, and give any rules with `--rules`"});
  }
  const auto kind = technique_->kind == Technique::Kind::None ? Technique::Kind::None
                                                              : Technique::Kind::Reformulation;
  const ir::Query query = withArgumentsIn(rewrittenFor(kind, *asked_, *version));
  const DataStatistics statistics(*version);
  return sql::asText(
      sql::translate(optimizedForSql(query, statistics, options), statistics, {}, std::nullopt));
}

explain::Explanation Stages::explanation(const ExplainOptions& wanted, RunControl& control) {
  const Checkpoints checkpoints(control);
  const Names<Stage> stages = stageNames();
  explain::Explanation result{
      std::ranges::find(stages, wanted.stage, &Names<Stage>::value_type::second)->first};
  if (wanted.stage == Stage::Sql) {
    result.listing = sqlText();
    return result;
  }
  const bool readsData = wanted.showsPasses || wanted.stage != Stage::Ir;
  const Version version = readsData ? prepare(control) : settle();
  const rt::Dataset& data = readsData ? shown(version) : *version;
  std::optional<ir::Query> query;
  if (wanted.showsPasses) {
    explain::RewriteLog log(technique_->query);
    query = optimizedQuery(
        technique_->query, DataStatistics(data),
        [&](std::string_view pass, const ir::Query& changed) { log.observe(pass, changed); });
    result.rewrites = std::move(log).rewrites();
  }
  if (wanted.stage == Stage::Ir) {
    query = ir::withCanonicalNames(rewrittenFor(technique_->kind, *asked_, *version), true);
  }
  if (!query) query = optimizedQuery(technique_->query, DataStatistics(data));

  if (wanted.stage <= Stage::Optimized) {
    result.listing = ir::print(*query);
    result.outline = explain::outlineOf(*result.listing);
  } else if (wanted.stage == Stage::Decisions) {
    const plan::choice::Decisions decisions =
        plan::makeDecisions(*query, DataStatistics(data), planOptionsOf(options));
    result.listing = plan::print(decisions, explain::spellingWith(lowered.prefixes));
    result.outline = explain::outlineOf(*result.listing);
  } else if (wanted.stage != Stage::Plan) {
    const auto list = wanted.stage == Stage::Llvm ? codegen::llvmText : codegen::assemblyText;
    result.listing = list(program(*query, DataStatistics(data)), options.tier);
  } else if (wanted.analyzes) {
    analyze(program(*query, DataStatistics(data)), data, control, result);
  } else {
    explain::addPlan(result, program(*query, DataStatistics(data)), lowered, nullptr);
  }
  addTechnique(result, wanted.stage, *version);
  return result;
}

void Stages::addTechnique(explain::Explanation& explanation, Stage stage,
                          const rt::Dataset& data) const {
  const bool saturates = technique_->kind == Technique::Kind::Saturation;
  std::string comments;
  // The IR has to run again on the same triples, whatever the default of the data is.
  if (stage <= Stage::Optimized && technique_->kind != Technique::Kind::Kept &&
      (saturates || data.keepsSaturation()))
    comments = directiveFor(saturates ? Entailment::RdfsSaturate : Entailment::None) + '\n';
  const bool isOwl = technique_->kind == Technique::Kind::OwlClosure;
  if (stage <= Stage::Optimized && isOwl) comments = directiveFor(Entailment::Owl2Rl) + '\n';
  const auto isKept = [&](rt::KeptRules::Kind kind) {
    return technique_->kind == Technique::Kind::Kept && data.keptRules()->kind == kind;
  };
  if (technique_->kind != Technique::Kind::None) {
    explanation.entailment = {
        technique_->kind == Technique::Kind::Reformulation ? "reformulation" : "saturation",
        technique_->reason,
        isOwl || isKept(rt::KeptRules::Kind::Owl2Rl) ? "OWL 2 RL"
        : isKept(rt::KeptRules::Kind::Own)           ? "SPARQL rules"
                                                     : "RDFS"};
    comments += (stage == Stage::Llvm ? "; " : "# ") + explanation.entailment->inWords() + '\n';
  }
  if (explanation.listing) explanation.listing->insert(0, comments);
}

}  // namespace trivium
