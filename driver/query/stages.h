#pragma once

#include "codegen/jit.h"
#include "driver/database/database_state.h"
#include "driver/entail/technique.h"
#include "driver/query/blocks.h"
#include "ir/passes/optimize.h"
#include "runtime/write/result_sink.h"
#include "trivium/query.h"

namespace trivium {

namespace rt {
class Execution;
}
namespace explain {
struct Explanation;
}

/// The way of one query from IR to a result. Each stage is worked out when first needed, and again
/// when the data has changed. The database must outlive it.
class Stages {
 public:
  Stages(DatabaseState& database, frontend::Lowered lowered, QueryOptions options)
      : lowered(std::move(lowered)), options(std::move(options)), database_(database) {}

  uint64_t run(rt::ResultSink& sink, RunControl& control);
  /// An analysis that is cancelled once it has a plan does not throw, but has a `stop`.
  explain::Explanation explanation(const ExplainOptions& wanted, RunControl& control);
  std::vector<Diagnostic> hints();

  /// As in rt::Services.
  bool needsEveryCall = false;
  const frontend::Lowered lowered;
  const QueryOptions options;
  Timings timings;
  std::vector<Diagnostic> runWarnings;

 private:
  using Version = DatabaseState::Version;

  /// The current version, for which `technique_` then holds.
  Version settle();
  /// The same, and saturated if the technique needs that.
  Version prepare(RunControl& control);
  std::shared_ptr<const owl::Closure> closureOf(const rt::Dataset& stated, RunControl& control);
  /// `query` with the values of its parameters in it.
  ir::Query withArgumentsIn(ir::Query query) const;
  /// What the query reads of a prepared version.
  const rt::Dataset& shown(const Version& version) const;

  ir::Query optimizedQuery(const rt::Dataset& data, const ir::PassObserver& observe = {});
  plan::Program program(const ir::Query& query, const rt::Dataset& data);
  std::unique_ptr<codegen::CompiledProgram> compile(plan::Program program);
  codegen::Jit& jit();
  const std::vector<Diagnostic>& hintsOn(const Version& version);
  uint64_t execute(codegen::CompiledProgram& code, const rt::Dataset& data,
                   std::span<const rt::TripleBlock> blocks, rt::ResultSink& sink,
                   RunControl& control);
  /// Lets `use` run an execution of the code, and accounts for it.
  void withExecution(codegen::CompiledProgram& code, const rt::Dataset& data, rt::ResultSink& sink,
                     RunControl& control, const std::function<void(rt::Execution&)>& use);
  void compileFor(const rt::Dataset& data, RunControl& control);

  void analyze(plan::Program program, const rt::Dataset& data, RunControl& control,
               explain::Explanation& explanation);
  std::string sqlText();
  void addTechnique(explain::Explanation& explanation, Stage stage, const rt::Dataset& data) const;

  DatabaseState& database_;
  /// The version for which the rest holds.
  std::weak_ptr<const rt::Dataset> version_;
  std::optional<Technique> technique_;
  std::shared_ptr<const owl::Closure> closure_;
  std::unique_ptr<codegen::CompiledProgram> compiled_;
  std::vector<rt::TripleBlock> blocks_;
  std::optional<std::vector<Diagnostic>> hints_;
};

/// Reads a query in any language, with the entailment that it asks for.
frontend::Lowered translateFor(const DatabaseState& database, const Source& source,
                               QueryOptions& options);

}  // namespace trivium
