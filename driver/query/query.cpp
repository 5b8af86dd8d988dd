#include "trivium/query.h"

#include "driver/explain/outlines.h"
#include "driver/query/stages.h"
#include "driver/query/translate.h"
#include "driver/results/result_writer.h"
#include "driver/results/table_builder.h"
#include "driver/reuse/query_cache.h"
#include "driver/tensor/axes.h"
#include "driver/tensor/marginal.h"
#include "driver/typed_errors.h"
#include "support/control/stopwatch.h"

namespace trivium {
namespace {

void refuseConflicts(const ExplainOptions& options) {
  const auto refuse = [](const char* message, const char* help) {
    throw Error({.message = message, .help = help}, Failure::Usage);
  };
  if (options.analyzes && options.stage != Stage::Plan)
    refuse("only the stage `plan` can be analysed", "leave out `--stage`");
  if (options.showsPasses && options.stage == Stage::Sql)
    refuse("the stage `sql` does not show the passes", "choose the stage `optimized`");
  if (options.format != ExplainFormat::Dot) return;
  if (options.stage > Stage::Plan && options.stage != Stage::Decisions)
    refuse("`dot` cannot draw generated code", "choose the stage `ir`, `optimized` or `plan`");
  if (options.showsPasses)
    refuse("`dot` cannot draw what the passes changed", "choose the format `text` or `json`");
}

}  // namespace

struct Query::Prepared {
  Stages& stages() {
    if (bound) return *bound;
    if (marginal) return exactStages();
    return timedParse([&] {
      return database->equipment->queries.get().instanceOf({source, options}, *database->current());
    });
  }

  /// With the constants as they are written.
  Stages& exactStages() {
    if (bound && !bound->isGeneral()) return *bound;
    return timedParse([&] {
      QueryOptions inForce = options;
      frontend::Lowered lowered = translateFor(*database->current(), source, inForce);
      if (marginal) lowered.query = tensor::lowerMarginal(lowered, *marginal, options.baseIri);
      return instanceOf(std::move(lowered), inForce.entailment);
    });
  }

  Stages& timedParse(const std::function<Instance()>& parse) {
    const Stopwatch stopwatch;
    Stages& made = bound.emplace(*database, blaming<QueryError>(parse), options, &source);
    made.timings.parseSeconds = stopwatch.seconds();
    return made;
  }

  uint64_t run(rt::ResultSink& sink, RunControl* control) {
    RunControl unwatched;
    std::optional<tensor::SumCheck> checked;
    if (marginal && marginal->value) checked.emplace(sink, *marginal->value);
    return stages().run(checked ? *checked : sink, control ? *control : unwatched);
  }

  std::shared_ptr<DatabaseState> database;
  Source source;
  QueryOptions options;
  std::optional<Marginal> marginal;
  std::optional<Stages> bound;
};

Query::Query(const Database& database, const Source& source, QueryOptions options)
    : prepared_(new Prepared{DatabaseState::of(database), source, std::move(options)}) {
  try {
    prepared_->stages();
  } catch (const frontend::MissingParameter&) {
    QueryOptions withPrefixes = prepared_->options;
    withPrefixes.prefixes.merge(database.prefixes());
    check(source, withPrefixes);
  }
}

std::optional<Query> Query::ifReady(const Database& database, const Source& source,
                                    QueryOptions options, double seconds) {
  const std::shared_ptr<DatabaseState>& state = DatabaseState::of(database);
  std::optional<Instance> known =
      state->equipment->queries.get().knownInstanceOf({source, options}, *state->current());
  if (!known) return std::nullopt;
  auto prepared = std::make_unique<Prepared>(state, source, std::move(options));
  Stages& stages =
      prepared->bound.emplace(*state, *std::move(known), prepared->options, &prepared->source);
  if (!blaming<QueryError>([&] { return stages.isReady(seconds); })) return std::nullopt;
  return Query(std::move(prepared));
}

Query marginalOf(const Database& database, const std::optional<Source>& query, QueryOptions options,
                 const Marginal& marginal) {
  const Source source = tensor::sourceOf(query, options);
  Query result(std::make_unique<Query::Prepared>(DatabaseState::of(database), source,
                                                 std::move(options), marginal));
  result.prepared_->stages();
  return result;
}

Query::Query(std::unique_ptr<Prepared> prepared) : prepared_(std::move(prepared)) {}
Query::Query(Query&&) noexcept = default;
Query& Query::operator=(Query&&) noexcept = default;
Query::~Query() = default;

Query& Query::bind(const std::string& name, const Term& value) {
  prepared_->options.parameters[name] = value.text();
  prepared_->bound.reset();
  return *this;
}

std::vector<Diagnostic> Query::warnings() const { return prepared_->stages().lowered.warnings; }

std::vector<Diagnostic> Query::runWarnings() const {
  return prepared_->bound ? prepared_->bound->runWarnings : std::vector<Diagnostic>();
}

ResultForm Query::form() const { return prepared_->stages().lowered.query.form; }

std::vector<Diagnostic> Query::hints() const {
  return blaming<QueryError>([&] { return prepared_->stages().hints(); });
}

Timings Query::timings() const { return prepared_->bound ? prepared_->bound->timings : Timings(); }

Table Query::run(RunControl* control) {
  Table whole;
  stream([&](Table rows) { whole = std::move(rows); }, ~size_t{0}, control);
  return whole;
}

uint64_t Query::stream(const std::function<void(Table)>& take, size_t rowsAtOnce,
                       RunControl* control) {
  if (rowsAtOnce == 0) throw UsageError({.message = "a table must take at least one row"});
  const frontend::Lowered& lowered = prepared_->stages().lowered;
  TableBuilder builder(lowered.query.form, lowered.prefixes, rowsAtOnce, take);
  return blaming<QueryError>([&] { return prepared_->run(builder, control); });
}

uint64_t Query::run(const WriteOptions& options, RunControl* control) {
  const frontend::Lowered& lowered = prepared_->stages().lowered;
  return blaming<QueryError>([&] {
    return prepared_->run(*writerFor(lowered.query.form, lowered.prefixes, options), control);
  });
}

std::string Query::explain(const ExplainOptions& options, RunControl* control) {
  return explain(options, control, [](const std::string& /*partial*/) {});
}

std::string Query::explain(const ExplainOptions& options, RunControl* control,
                           const std::function<void(const std::string&)>& takePartial) {
  return blaming<QueryError>([&] {
    refuseConflicts(options);
    RunControl unwatched;
    const explain::Explanation explanation =
        prepared_->exactStages().explanation(options, control ? *control : unwatched);
    std::string text = options.format == ExplainFormat::Text   ? asText(explanation, options.colour)
                       : options.format == ExplainFormat::Json ? asJson(explanation)
                                                               : asDot(explanation);
    if (!explanation.stop) return text;
    takePartial(text);
    throw Error(*explanation.stop);
  });
}

}  // namespace trivium
