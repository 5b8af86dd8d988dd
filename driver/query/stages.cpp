#include "driver/query/stages.h"

#include "driver/entail/derivations.h"
#include "driver/entail/owl/expansion.h"
#include "driver/entail/owl/profile.h"
#include "driver/query/arguments.h"
#include "driver/query/data_statistics.h"
#include "driver/query/hints.h"
#include "driver/query/planning.h"
#include "driver/query/read_ahead.h"
#include "driver/query/traffic.h"
#include "driver/query/translate.h"
#include "driver/results/table_builder.h"
#include "ir/analysis/properties.h"
#include "ir/terms.h"
#include "ir/traverse.h"
#include "runtime/exec/execution.h"
#include "support/control/checkpoint.h"
#include "support/control/stopwatch.h"

namespace trivium {
namespace {

/// Before any rewrite, so that a query is refused whatever the data is.
void requireOrigins(const ir::Plan& plan, const rt::Origins& origins) {
  ir::forEachPlan(plan, [&](const ir::Plan& part) {
    const auto* op = part.getIf<ir::External>();
    if (!op) return;
    origins.require(op->call);
    if (op->call.isSilent || !std::holds_alternative<EndpointCall>(op->call.target)) return;
    const std::optional<Term> endpoint = ir::constantIn(op->input, op->arguments.front());
    if (endpoint && endpoint->view().isIri())
      origins.require(endpoint->view().content(), op->call.location);
  });
}

}  // namespace

frontend::Lowered translateFor(const DatabaseState& database, const Source& source,
                               QueryOptions& options) {
  const Prefixes ofData = database.current()->prefixes();
  frontend::Lowered lowered = translate(source, options, ofData);
  options.entailment = requestedEntailment(options, source, lowered);
  return lowered;
}

Stages::Version Stages::settle() {
  Version version = database_.current();
  if (version_.lock() == version) return version;
  compiled_.reset();
  closure_.reset();
  hints_.reset();
  technique_ =
      timed(timings.planSeconds, [&] { return chooseTechnique(lowered.query, *version, options); });
  version_ = version;
  return version;
}

Stages::Version Stages::prepare(RunControl& control) {
  Version version = settle();
  if (technique_->kind == Technique::Kind::OwlClosure && !closure_) {
    const auto closure = timed(timings.runSeconds, [&] { return closureOf(*version, control); });
    technique_->query = owl::expanded(withArgumentsIn(lowered.query), *closure);
    closure_ = closure;
  }
  if (technique_->kind != Technique::Kind::Saturation || version->isSaturated()) return version;
  version = timed(timings.runSeconds, [&] {
    return database_.saturated([&](rt::Dataset& data, rt::ThreadPool& pool) {
      saturateByJit(data, pool, jit(), control);
    });
  });
  // Another thread may have changed the data meanwhile.
  technique_->query = rewrittenFor(Technique::Kind::Saturation, lowered.query, *version);
  version_ = version;
  return version;
}

std::shared_ptr<const owl::Closure> Stages::closureOf(const rt::Dataset& stated,
                                                      RunControl& control) {
  const owl::Scopes scopes = owl::scopesOf(withArgumentsIn(lowered.query));
  ClosureSlot& slot = database_.entailed;
  std::unique_lock lock(slot.mutex, std::defer_lock);
  while (!lock.try_lock_for(std::chrono::milliseconds(10))) control.throwIfCancelled();
  if (!slot.closure || !slot.closure->isOf(stated) || !slot.closure->scopes.covers(scopes)) {
    slot.closure.reset();
    slot.closure = owl::closureOf(stated, scopes, options, database_.threads, jit(), control);
  }
  return slot.closure;
}

ir::Query Stages::withArgumentsIn(ir::Query query) const {
  query.plan = ir::mapTerms(query.plan,
                            [&](const Term& term) { return substituted(term, lowered.arguments); });
  return query;
}

const rt::Dataset& Stages::shown(const Version& version) const {
  if (closure_) return *closure_->data;
  return technique_->kind == Technique::Kind::Saturation ? *version->saturatedView() : *version;
}

ir::Query Stages::optimizedQuery(const rt::Dataset& data, const ir::PassObserver& observe) {
  return timed(timings.planSeconds, [&] {
    return optimized(technique_->query, DataStatistics(data), options, observe);
  });
}

plan::Program Stages::program(const ir::Query& query, const rt::Dataset& data) {
  return timed(timings.planSeconds, [&] { return planned(query, DataStatistics(data), options); });
}

codegen::Jit& Stages::jit() {
  JitSlot& slot = *database_.code;
  std::call_once(slot.isFilled, [&] { slot.jit = std::make_shared<codegen::Jit>(); });
  return *slot.jit;
}

std::unique_ptr<codegen::CompiledProgram> Stages::compile(plan::Program program) {
  return timed(timings.compileSeconds,
               [&] { return jit().compile(std::move(program), options.tier); });
}

uint64_t Stages::execute(codegen::CompiledProgram& code, const rt::Dataset& data,
                         std::span<const rt::TripleBlock> blocks, rt::ResultSink& sink,
                         RunControl& control) {
  control.throwIfCancelled();
  std::vector<Version> owners;
  std::vector<const rt::Dataset*> views;
  for (const rt::TripleBlock& block : blocks)
    views.push_back(owners.emplace_back(data.blockView(block)).get());
  if (views.empty()) views.push_back(&data);
  withExecution(code, data, sink, control, [&](rt::Execution& run) { run.runOn(views); });
  return control.resultRows();
}

void Stages::withExecution(codegen::CompiledProgram& code, const rt::Dataset& data,
                           rt::ResultSink& sink, RunControl& control,
                           const std::function<void(rt::Execution&)>& use) {
  runWarnings = timed(timings.runSeconds, [&] {
    rt::Services services(options.network, control);
    services.needsEveryCall = needsEveryCall;
    if (lowered.query.plan.makesCalls())
      requireOrigins(lowered.query.plan, services.client.origins());
    const rt::Manifest manifest = withArguments(code.manifest(), lowered.arguments);
    rt::ThreadPool pool(database_.threads);
    rt::Execution execution(manifest, code, data, pool, sink, control, &services);
    use(execution);
    return account(execution, timings);
  });
}

void Stages::compileFor(const rt::Dataset& data, RunControl& control) {
  ir::Query query = optimizedQuery(data);
  Blocks blocks = blocksFor(query.plan, data, options.memoryLimit);
  if (blocks.counts) {
    Table partial;
    TableBuilder builder(ResultForm::Solutions, {}, ~size_t{0},
                         [&](Table rows) { partial = std::move(rows); });
    execute(*compile(program(partialCounts(*blocks.counts), data)), data,
            std::exchange(blocks.ranges, {}), builder, control);
    control.forgetResultRows();
    query.plan = withTotals(query.plan, *blocks.counts, partial);
  }
  blocks_ = std::move(blocks.ranges);
  plan::Program pipelines = program(query, data);
  compiled_ = timed(timings.compileSeconds, [&] {
    std::optional<ReadAhead> readAhead;
    if (database_.threads > 1 && blocks_.empty()) readAhead.emplace(pipelines, data);
    return jit().compile(std::move(pipelines), options.tier);
  });
}

uint64_t Stages::run(rt::ResultSink& sink, RunControl& control) {
  const Checkpoints checkpoints(control);
  const Version version = prepare(control);
  if (!compiled_) compileFor(shown(version), control);
  const uint64_t rows = execute(*compiled_, shown(version), blocks_, sink, control);
  if (closure_) std::ranges::copy(closure_->inconsistencies, std::back_inserter(runWarnings));
  std::ranges::copy(hintsOn(version), std::back_inserter(runWarnings));
  return rows;
}

const std::vector<Diagnostic>& Stages::hintsOn(const Version& version) {
  if (hints_) return *hints_;
  std::vector<frontend::Mention> mentions = lowered.mentions;
  if (technique_->kind == Technique::Kind::OwlClosure) {
    const std::set<Term> inferable = owl::vocabulary();
    std::erase_if(mentions, [&](const frontend::Mention& each) {
      return each.term && inferable.contains(*each.term);
    });
  }
  hints_ = hintsFor(mentions, lowered.source, *version, technique_->kind != Technique::Kind::None);
  return *hints_;
}

std::vector<Diagnostic> Stages::hints() { return hintsOn(settle()); }

}  // namespace trivium
