#include "driver/query.h"

#include <fmt/core.h>

#include "codegen/jit.h"
#include "driver/data_statistics.h"
#include "driver/hints.h"
#include "driver/translate.h"
#include "ir/passes/optimize.h"
#include "ir/plan/plan.h"
#include "ir/print.h"
#include "ir/rename.h"
#include "runtime/exec/execution.h"
#include "runtime/write/writer.h"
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

plan::FixpointStrategy strategyOf(FixpointMethod method) {
  if (method == FixpointMethod::Auto) return plan::FixpointStrategy::Auto;
  return method == FixpointMethod::Rounds ? plan::FixpointStrategy::Rounds
                                          : plan::FixpointStrategy::Search;
}

plan::Reducing reducingOf(Reduce reduce) {
  if (reduce == Reduce::Auto) return plan::Reducing::Auto;
  return reduce == Reduce::On ? plan::Reducing::On : plan::Reducing::Off;
}

rt::ResultShape shapeOf(ir::ResultForm form) {
  if (form == ir::ResultForm::Solutions) return rt::ResultShape::Solutions;
  return form == ir::ResultForm::Boolean ? rt::ResultShape::Boolean : rt::ResultShape::Triples;
}

rt::Format formatFor(ir::ResultForm form, const WriteOptions& options) {
  if (options.format.empty()) {
    if (form == ir::ResultForm::Triples)
      return options.terminalWidth ? rt::Format::Turtle : rt::Format::NTriples;
    return options.terminalWidth ? rt::Format::Table : rt::Format::Tsv;
  }
  if (const auto format = rt::formatNamed(options.format)) return *format;
  throw Error({.message = fmt::format("`{}` is not a result format", options.format),
               .help = "use table, tsv, csv, json, xml, ttl, nt, nq or dot"},
              Failure::Usage);
}

}  // namespace

class Query::Stages {
 public:
  Stages(const rt::Dataset& data, rt::ThreadPool& pool, const Source& source, QueryOptions options)
      : data(data),
        pool(pool),
        options(std::move(options)),
        lowered(timed(timings.parseSeconds,
                      [&] { return translate(source, this->options, data.prefixes()); })) {}
  Stages(const rt::Dataset& data, rt::ThreadPool& pool, frontend::Lowered lowered,
         QueryOptions options)
      : data(data), pool(pool), options(std::move(options)), lowered(std::move(lowered)) {}

  ir::Query optimized() {
    return timed(timings.planSeconds, [&] {
      const ir::Query query = options.optimize ? ir::optimize(lowered.query, DataStatistics(data),
                                                              {options.disabledPasses})
                                               : lowered.query;
      return ir::withCanonicalNames(query, true);
    });
  }

  plan::Program program() {
    const ir::Query query = optimized();
    return timed(timings.planSeconds, [&] {
      return plan::makeProgram(query, DataStatistics(data),
                               {strategyOf(options.fixpoints), reducingOf(options.reduce)});
    });
  }

  codegen::CompiledProgram& compiled() {
    if (!compiled_) {
      plan::Program planned = program();
      compiled_ = timed(timings.compileSeconds,
                        [&] { return codegen::compile(std::move(planned), tierOf(options.tier)); });
    }
    return *compiled_;
  }

  const rt::Dataset& data;
  rt::ThreadPool& pool;
  const QueryOptions options;
  Timings timings;
  const frontend::Lowered lowered;

 private:
  std::unique_ptr<codegen::CompiledProgram> compiled_;
};

Query::Query(Database& database, const Source& source, QueryOptions options)
    : stages_(
          std::make_unique<Stages>(*database.data_, *database.pool_, source, std::move(options))) {}

Query::Query(Database& database, frontend::Lowered lowered, QueryOptions options)
    : stages_(std::make_unique<Stages>(*database.data_, *database.pool_, std::move(lowered),
                                       std::move(options))) {}

Query::~Query() = default;

const std::vector<Diagnostic>& Query::warnings() const { return stages_->lowered.warnings; }
std::vector<Diagnostic> Query::hints() const {
  return unknownPredicates(stages_->lowered.query.plan, stages_->data);
}
const Timings& Query::timings() const { return stages_->timings; }

std::string Query::explain(Stage stage) {
  switch (stage) {
    case Stage::Ir: return ir::print(ir::withCanonicalNames(stages_->lowered.query, true));
    case Stage::Optimized: return ir::print(stages_->optimized());
    case Stage::Plan: return plan::describe(stages_->program());
    case Stage::Llvm: break;
  }
  return codegen::llvmText(stages_->program(), tierOf(stages_->options.tier));
}

uint64_t Query::run(const WriteOptions& options) {
  const frontend::Lowered& lowered = stages_->lowered;
  const std::unique_ptr<rt::ResultSink> writer =
      rt::makeWriter({.format = formatFor(lowered.query.form, options),
                      .shape = shapeOf(lowered.query.form),
                      .prefixes = lowered.prefixes,
                      .width = options.terminalWidth.value_or(0),
                      .colour = options.colour,
                      .write = options.write,
                      .warn = options.warn});
  return run(*writer);
}

uint64_t Query::run(rt::ResultSink& sink) {
  codegen::CompiledProgram& code = stages_->compiled();
  return timed(stages_->timings.runSeconds, [&] {
    return rt::Execution(code.manifest(), code, stages_->data, stages_->pool, sink).run();
  });
}

}  // namespace trivium
