#include "driver/query/stages.h"

#include <ctime>

#include "driver/entail/kept/keeper.h"
#include "driver/entail/owl/expansion.h"
#include "driver/entail/owl/profile.h"
#include "driver/query/arguments.h"
#include "driver/query/data_statistics.h"
#include "driver/query/hints.h"
#include "driver/query/planning.h"
#include "driver/query/read_ahead.h"
#include "driver/query/traffic.h"
#include "ir/analysis/properties.h"
#include "ir/terms.h"
#include "ir/traverse.h"
#include "runtime/exec/execution.h"
#include "support/control/cancellable_lock.h"
#include "support/control/checkpoint.h"
#include "support/control/stopwatch.h"

namespace trivium {
namespace {

/// A run that takes longer repays a plan for its own constants.
constexpr double kSecondsOfLongRun = 0.02;

/// Waiting for a core or for a reader does not make a query a long one.
double secondsOfThread() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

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

bool readsSaturation(Technique::Kind kind) {
  return kind == Technique::Kind::Saturation || kind == Technique::Kind::Kept;
}

QueryOptions withEntailment(QueryOptions options, std::optional<Entailment> entailment) {
  options.entailment = entailment;
  return options;
}

}  // namespace

Stages::Stages(DatabaseState& database, frontend::Lowered lowered, const QueryOptions& options)
    : Stages(database, instanceOf(std::move(lowered), options.entailment), options) {}

Stages::Stages(DatabaseState& database, Instance instance, QueryOptions options,
               const Source* source)
    : lowered(*instance.lowered),
      options(withEntailment(std::move(options), instance.entailment)),
      database_(database),
      instance_(std::move(instance)),
      source_(instance_.isGeneral ? source : &lowered.source) {}

Stages::Version Stages::settle() {
  Version version = database_.current();
  if (version_.lock() == version) return version;
  plan_.reset();
  closure_.reset();
  hints_.reset();
  asked_ = withGraphsListed(lowered.query, *version, options.entailment);
  technique_ =
      timed(timings.planSeconds, [&] { return chooseTechnique(*asked_, *version, options); });
  version_ = version;
  return version;
}

Stages::Version Stages::prepare(RunControl& control) {
  Version version = settle();
  if (technique_->kind == Technique::Kind::OwlClosure && !closure_) {
    const auto closure = timed(timings.runSeconds, [&] { return closureOf(*version, control); });
    technique_->query = owl::expanded(withArgumentsIn(*asked_), *closure);
    closure_ = closure;
  }
  if (!readsSaturation(technique_->kind) || version->isSaturated()) return version;
  const std::shared_ptr<const rt::KeptRules> kept = version->keptRules();
  version = timed(timings.runSeconds, [&] {
    return database_.saturated([&](rt::Dataset& data) {
      inconsistencies_ = RuleKeeper::bringUpToDate(data, *database_.equipment, control);
    });
  });
  // Another thread may have changed the data meanwhile, and even what it keeps.
  if (*version->keptRules() != *kept) return prepare(control);
  technique_->query = rewrittenFor(technique_->kind, *asked_, *version);
  version_ = version;
  return version;
}

std::shared_ptr<const owl::Closure> Stages::closureOf(const rt::Dataset& stated,
                                                      RunControl& control) {
  const owl::Scopes scopes = owl::scopesOf(withArgumentsIn(*asked_));
  ClosureSlot& slot = database_.entailed;
  const auto lock = lockUnlessCancelled(slot.mutex, control);
  if (!slot.closure || !slot.closure->isOf(stated) || !slot.closure->scopes.covers(scopes)) {
    slot.closure.reset();
    slot.closure = owl::closureOf(stated, scopes, options, database_.threads, jit(), control);
  }
  return slot.closure;
}

ir::Query Stages::withArgumentsIn(ir::Query query) const {
  query.plan = ir::mapTerms(
      query.plan, [&](const Term& term) { return substituted(term, instance_.arguments); });
  return query;
}

const rt::Dataset& Stages::shown(const Version& version) const {
  if (closure_) return *closure_->data;
  return readsSaturation(technique_->kind) ? *version->saturatedView() : *version;
}

ir::Query Stages::optimizedQuery(const ir::Query& query, const ir::Statistics& statistics,
                                 const ir::PassObserver& observe) {
  return timed(timings.planSeconds, [&] { return optimized(query, statistics, options, observe); });
}

plan::Program Stages::program(const ir::Query& query, const ir::Statistics& statistics) {
  return timed(timings.planSeconds, [&] { return planned(query, statistics, options); });
}

std::unique_ptr<codegen::CompiledProgram> Stages::compile(plan::Program program,
                                                          const rt::Dataset* toRead) {
  return timed(timings.compileSeconds, [&] {
    std::optional<ReadAhead> readAhead;
    if (toRead && database_.threads > 1) readAhead.emplace(program, *toRead);
    return jit().compile(std::move(program), options.tier);
  });
}

void Stages::withExecution(codegen::CompiledProgram& code, const rt::Dataset& data,
                           rt::ResultSink& sink, RunControl& control,
                           const std::function<void(rt::Execution&)>& use) {
  std::optional<MemoryBudget> unenforced;
  if (options.memoryLimit && !memoryContext().budget)
    unenforced.emplace(Limits{.bytes = options.memoryLimit}, UINT64_MAX);
  runWarnings = timed(timings.runSeconds, [&] {
    rt::Services services(options.network, control);
    services.needsEveryCall = needsEveryCall;
    if (lowered.query.plan.makesCalls())
      requireOrigins(lowered.query.plan, services.client.origins());
    const rt::Manifest manifest = withArguments(code.manifest(), instance_.arguments);
    const rt::SparePools::Loan pool = database_.equipment->pools.lend();
    rt::Execution execution(manifest, code, data, *pool, sink, control, &services);
    use(execution);
    return account(execution, timings);
  });
}

std::shared_ptr<const CompiledPlan> Stages::compiled(const ir::Query& written,
                                                     const rt::Dataset& data) {
  const auto made = std::make_shared<CompiledPlan>();
  made->technique = technique_->kind;
  const DataStatistics counts(data);
  const NotingStatistics statistics(counts, made->assumptions);
  made->isLasting = technique_->query.plan.identity() == lowered.query.plan.identity() && !closure_;
  made->code = compile(program(optimizedQuery(written, statistics), statistics), &data);
  return made;
}

bool Stages::suitsGeneralPlan(const CompiledPlan* general, const rt::Dataset& data) const {
  return !instance_.isGeneral ||
         (*instance_.slot->lastSeconds < kSecondsOfLongRun &&
          !(general && general->assumptions.meetHub(instance_.arguments, DataStatistics(data))));
}

void Stages::settlePlan(const rt::Dataset& data) {
  PlanSlot& slot = *instance_.slot;
  std::shared_ptr<const CompiledPlan> plan;
  if (technique_->query.plan.identity() == lowered.query.plan.identity())
    plan = slot.planFor(technique_->kind, data);
  if (!plan && suitsGeneralPlan(nullptr, data)) {
    plan = compiled(technique_->query, data);
    slot.keep(plan, data);
  }
  plan_ = plan && suitsGeneralPlan(plan.get(), data)
              ? plan
              : compiled(withArgumentsIn(technique_->query), data);
}

bool Stages::isReady(double seconds) {
  const Version version = database_.current();
  if (*instance_.slot->lastSeconds > seconds || lowered.query.plan.makesCalls() ||
      !readsTriplesAsHeld(lowered.query, *version, options.entailment) || settle() != version ||
      (readsSaturation(technique_->kind) && !version->isSaturated()))
    return false;
  plan_ = instance_.slot->planFor(technique_->kind, shown(version));
  if (!suitsGeneralPlan(plan_.get(), shown(version))) plan_.reset();
  return plan_ != nullptr;
}

uint64_t Stages::run(rt::ResultSink& sink, RunControl& control) {
  const Checkpoints checkpoints(control);
  const Version version = prepare(control);
  if (!plan_) settlePlan(shown(version));
  uint64_t rows = 0;
  std::atomic<double>& lastSeconds = *instance_.slot->lastSeconds;
  const double start = secondsOfThread();
  try {
    control.throwIfCancelled();
    withExecution(*plan_->code, shown(version), sink, control,
                  [&](rt::Execution& run) { rows = run.run(); });
  } catch (...) {
    lastSeconds = secondsOfThread() - start;
    throw;
  }
  lastSeconds = secondsOfThread() - start;
  if (closure_) std::ranges::copy(closure_->inconsistencies, std::back_inserter(runWarnings));
  std::ranges::move(std::exchange(inconsistencies_, {}), std::back_inserter(runWarnings));
  std::ranges::copy(hintsOn(version), std::back_inserter(runWarnings));
  return rows;
}

const std::vector<Diagnostic>& Stages::hintsOn(const Version& version) {
  if (hints_) return *hints_;
  std::vector<frontend::Mention> mentions =
      instance_.isGeneral ? instance_.mentions : lowered.mentions;
  if (technique_->kind == Technique::Kind::Kept) {
    // What the rules make is in the dictionary once they have made it.
    std::erase_if(mentions, [](const frontend::Mention& each) {
      return each.role == frontend::Mention::Role::DefaultGraph;
    });
  }
  if (technique_->kind == Technique::Kind::OwlClosure) {
    const std::set<Term> inferable = owl::vocabulary();
    std::erase_if(mentions, [&](const frontend::Mention& each) {
      return each.term && inferable.contains(*each.term);
    });
  }
  hints_ = hintsFor(mentions, *source_, *version, technique_->kind != Technique::Kind::None);
  return *hints_;
}

std::vector<Diagnostic> Stages::hints() { return hintsOn(settle()); }

}  // namespace trivium
