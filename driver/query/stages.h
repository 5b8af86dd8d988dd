#pragma once

#include "codegen/jit.h"
#include "driver/database/database_state.h"
#include "driver/entail/technique.h"
#include "driver/reuse/template.h"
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
  Stages(DatabaseState& database, frontend::Lowered lowered, const QueryOptions& options);
  /// The `source` is that of a general instance, and must outlive this.
  Stages(DatabaseState& database, Instance instance, QueryOptions options,
         const Source* source = nullptr);

  /// Whether a run would start at once, and the last of its like took at most so long.
  bool isReady(double seconds);
  bool isGeneral() const { return instance_.isGeneral; }
  uint64_t run(rt::ResultSink& sink, RunControl& control);
  /// Not if it is general. An analysis that is cancelled once it has a plan does not throw, but has
  /// a `stop`.
  explain::Explanation explanation(const ExplainOptions& wanted, RunControl& control);
  std::vector<Diagnostic> hints();

  /// As in rt::Services.
  bool needsEveryCall = false;
  const frontend::Lowered& lowered;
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

  ir::Query optimizedQuery(const ir::Query& query, const ir::Statistics& statistics,
                           const ir::PassObserver& observe = {});
  plan::Program program(const ir::Query& query, const ir::Statistics& statistics);
  /// Meanwhile it checks what the program will read of `toRead`, if that is given.
  std::unique_ptr<codegen::CompiledProgram> compile(plan::Program program,
                                                    const rt::Dataset* toRead = nullptr);
  codegen::Jit& jit() { return database_.equipment->jit.get(); }
  const std::vector<Diagnostic>& hintsOn(const Version& version);
  /// Lets `use` run an execution of the code, and accounts for it.
  void withExecution(codegen::CompiledProgram& code, const rt::Dataset& data, rt::ResultSink& sink,
                     RunControl& control, const std::function<void(rt::Execution&)>& use);
  std::shared_ptr<const CompiledPlan> compiled(const ir::Query& written, const rt::Dataset& data);
  /// Whether the plan that serves any constants is good enough for these.
  bool suitsGeneralPlan(const CompiledPlan* general, const rt::Dataset& data) const;
  void settlePlan(const rt::Dataset& data);

  void analyze(plan::Program program, const rt::Dataset& data, RunControl& control,
               explain::Explanation& explanation);
  std::string sqlText();
  void addTechnique(explain::Explanation& explanation, Stage stage, const rt::Dataset& data) const;

  DatabaseState& database_;
  Instance instance_;
  const Source* source_;
  /// The version for which the rest holds.
  std::weak_ptr<const rt::Dataset> version_;
  std::optional<ir::Query> asked_;
  std::optional<Technique> technique_;
  std::shared_ptr<const owl::Closure> closure_;
  std::shared_ptr<const CompiledPlan> plan_;
  std::optional<std::vector<Diagnostic>> hints_;
  /// Those that keeping OWL 2 RL has come upon, until a run reports them.
  std::vector<Diagnostic> inconsistencies_;
};

}  // namespace trivium
