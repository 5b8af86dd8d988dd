#include <fmt/format.h>

#include "driver/datalog/prepared.h"
#include "driver/datalog/rule_costs.h"
#include "driver/query/stages.h"
#include "ir/rename.h"
#include "ir/text/print.h"
#include "trivium/names.h"

namespace trivium {
namespace {

/// Text is printed stratum by stratum, and JSON as one object at the end.
class ProgramExplanation {
 public:
  ProgramExplanation(const frontend::datalog::Program& program, const ExplainOptions& options,
                     const DatalogProgram::Print& print)
      : options_(options), print_(print), costs_(program) {
    for (const auto& [name, stage] : stageNames()) {
      if (stage == options.stage) object_["stage"] = name;
    }
    object_["strata"] = Json::array();
  }

  void add(const ir::Stratum& stratum, const explain::Explanation& explanation) {
    costs_.add(explanation);
    std::vector<std::string> names;
    names.reserve(stratum.defines.size());
    for (const ir::Declared& each : stratum.defines) names.push_back(each.name);
    if (options_.format == ExplainFormat::Text) {
      return print_(fmt::format("# stratum of {}\n{}\n", fmt::join(names, ", "),
                                asText(explanation, options_.colour)));
    }
    Json object = {{"relations", names}};
    object.update(Json::parse(asJson(explanation)));
    object_["strata"].push_back(std::move(object));
  }

  void finish(const Error* stop) {
    if (options_.format == ExplainFormat::Text) {
      if (options_.analyzes && stop) print_("# partial figures, of a run that did not end\n");
      if (options_.analyzes) print_(costs_.asText(options_.colour));
      return;
    }
    if (stop) {
      object_["partial"] = true;
      object_["stopped"] = {{"cause", stop->failure() == Failure::Limit ? "limit" : "interrupt"},
                            {"message", stop->what()}};
    }
    if (options_.analyzes) costs_.addTo(object_);
    print_(object_.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
  }

 private:
  using Json = nlohmann::ordered_json;

  const ExplainOptions& options_;
  const DatalogProgram::Print& print_;
  datalog::RuleCosts costs_;
  Json object_;
};

}  // namespace

void DatalogProgram::explain(const ExplainOptions& options, const Print& print,
                             RunControl* control) const {
  const Prepared& program = *prepared_;
  if (options.format == ExplainFormat::Dot)
    throw UsageError({.message = "a Datalog program is explained as text or JSON, not as `dot`"});
  if (options.stage == Stage::Sql)
    throw UsageError({.message = "the SQL of a program comes from SqlDatalog"});
  if (options.analyzes && options.stage != Stage::Plan)
    throw UsageError({.message = "only the stage `plan` can be analysed"});
  if (options.stage == Stage::Ir && !options.showsPasses) {
    ir::Program shown = program.lowered.program;
    for (ir::Stratum& stratum : shown.strata)
      stratum.query = ir::withCanonicalNames(stratum.query, true);
    const std::string text = ir::print(shown);
    const bool isText = options.format == ExplainFormat::Text;
    return print(isText ? text : explain::asJson({.stage = "ir", .listing = text}));
  }
  Prepared::Running running(program, control);
  running.run.load();
  ProgramExplanation whole(program.checked, options, print);
  try {
    running.evaluate([&](const ir::Stratum& stratum, Stages& stages) {
      const explain::Explanation explanation = stages.explanation(options, running.control);
      whole.add(stratum, explanation);
      if (explanation.stop) throw Error(*explanation.stop);
    });
  } catch (const Error& error) {
    if (error.failure() == Failure::Limit || error.failure() == Failure::Interrupted)
      whole.finish(&error);
    throw;
  }
  whole.finish(nullptr);
}

}  // namespace trivium
