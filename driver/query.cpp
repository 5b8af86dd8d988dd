#include "driver/query.h"

#include "codegen/jit.h"
#include "driver/arguments.h"
#include "driver/data_statistics.h"
#include "driver/database_parts.h"
#include "driver/hints.h"
#include "driver/planning.h"
#include "driver/result_writer.h"
#include "driver/translate.h"
#include "ir/plan/plan.h"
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

}  // namespace

class Query::Stages {
 public:
  Stages(Database& database, const Source& source, QueryOptions options)
      : parts(database), options(std::move(options)), lowered(timed(timings.parseSeconds, [&] {
          return translate(source, this->options, parts.data.prefixes());
        })) {}
  Stages(Database& database, frontend::Lowered lowered, QueryOptions options)
      : parts(database), options(std::move(options)), lowered(std::move(lowered)) {}

  ir::Query optimizedQuery() {
    return timed(timings.planSeconds,
                 [&] { return optimized(lowered.query, DataStatistics(parts.data), options); });
  }

  plan::Program program() {
    const ir::Query query = optimizedQuery();
    return timed(timings.planSeconds,
                 [&] { return planned(query, DataStatistics(parts.data), options); });
  }

  codegen::CompiledProgram& compiled() {
    if (!compiled_) {
      plan::Program planned = program();
      compiled_ = timed(timings.compileSeconds,
                        [&] { return codegen::compile(std::move(planned), tierOf(options.tier)); });
    }
    return *compiled_;
  }

  const DatabaseParts parts;
  const QueryOptions options;
  Timings timings;
  const frontend::Lowered lowered;

 private:
  std::unique_ptr<codegen::CompiledProgram> compiled_;
};

Query::Query(Database& database, const Source& source, QueryOptions options)
    : stages_(std::make_unique<Stages>(database, source, std::move(options))) {}

Query::Query(Database& database, frontend::Lowered lowered, QueryOptions options)
    : stages_(std::make_unique<Stages>(database, std::move(lowered), std::move(options))) {}

Query::~Query() = default;

const std::vector<Diagnostic>& Query::warnings() const { return stages_->lowered.warnings; }

std::vector<Diagnostic> Query::hints() const {
  return unknownPredicates(stages_->lowered.query.plan, stages_->parts.data);
}

const Timings& Query::timings() const { return stages_->timings; }

std::string Query::explain(const ExplainOptions& options, RunControl* /*control*/) {
  switch (options.stage) {
    case Stage::Ir: return ir::print(ir::withCanonicalNames(stages_->lowered.query, true));
    case Stage::Optimized: return ir::print(stages_->optimizedQuery());
    case Stage::Plan: return plan::describe(stages_->program());
    default: break;
  }
  return codegen::llvmText(stages_->program(), tierOf(stages_->options.tier));
}

uint64_t Query::run(const WriteOptions& options, RunControl* control) {
  const frontend::Lowered& lowered = stages_->lowered;
  return run(*writerFor(shapeOf(lowered.query.form), lowered.prefixes, options), control);
}

uint64_t Query::run(rt::ResultSink& sink, RunControl* control) {
  codegen::CompiledProgram& code = stages_->compiled();
  const DatabaseParts& parts = stages_->parts;
  RunControl unwatched;
  return timed(stages_->timings.runSeconds, [&] {
    const rt::Manifest manifest = withArguments(code.manifest(), stages_->lowered.arguments);
    return rt::Execution(manifest, code, parts.data, parts.pool, sink,
                         control ? *control : unwatched)
        .run();
  });
}

}  // namespace trivium
