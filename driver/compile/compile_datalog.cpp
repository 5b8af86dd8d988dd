// Plans and generates all strata of a Datalog program before any of them runs.

#include <algorithm>
#include <cmath>

#include "codegen/object/object_file.h"
#include "driver/compile/datalog_image.h"
#include "driver/compile/executable_file.h"
#include "driver/compile/image.h"
#include "driver/datalog/prepared.h"
#include "driver/query/data_statistics.h"
#include "driver/query/planning.h"
#include "driver/typed_errors.h"
#include "support/serial.h"
#include "trivium/watchdog.h"

namespace trivium {
namespace {

/// The sizes for which the relations of a program are planned. They prove nothing.
class ExpectedRelations final : public ir::Statistics {
 public:
  /// Guesses for all but those that the text spells out. Each join is taken to branch, since a plan
  /// that expects this loses little where they do not.
  ExpectedRelations(const ir::Program& program, const frontend::datalog::Program& checked,
                    const std::vector<frontend::datalog::Feed>& feeds) {
    constexpr double kGivenRows = 1e5, kDerivedRows = 1e6, kValues = 3e4;
    const auto guess = [&](const ir::Declared& relation, double rows) {
      rows = relation.width == 0 ? 1 : relation.width == 1 ? std::min(rows, kValues) : rows;
      sizes_[relation.name] = {rows, std::vector(relation.width, std::min(rows, kValues))};
    };
    std::map<ir::RelationName, double> spelt;
    for (const frontend::datalog::Feed& feed : feeds) {
      const frontend::datalog::Relation& relation = checked.relations[feed.relation];
      if (relation.inputs.empty() || !feed.takesFiles)
        spelt[feed.name] = std::max<double>(1, static_cast<double>(relation.facts.size()));
    }
    for (const ir::Declared& input : program.inputs)
      guess(input, spelt.contains(input.name) ? spelt.at(input.name) : kGivenRows);
    for (const ir::Stratum& stratum : program.strata) {
      const bool recurses = stratum.query.plan.getIf<ir::Let>() == nullptr;
      for (const ir::Declared& each : stratum.defines)
        guess(each, recurses ? kDerivedRows : kGivenRows);
    }
  }

  /// A relation that is empty in the sample keeps its guess.
  void learn(const rt::Dataset& sample) {
    const DataStatistics counts(sample);
    for (const auto& [name, relation] : sample.relations().byName) {
      if (relation.rows().count > 0) sizes_[name] = counts.ofRelation(name).value();
    }
  }

  ir::ScanStatistics estimate(const ir::Scan& scan) const override {
    return ir::UnknownData().estimate(scan);
  }
  bool isCertainlyEmpty(const ir::Scan& /*scan*/) const override { return false; }
  std::optional<ir::RelationStatistics> ofRelation(const ir::RelationName& name) const override {
    const auto found = sizes_.find(name);
    return found == sizes_.end() ? std::nullopt : std::optional(found->second);
  }
  /// A constant in a rule is mostly a common term. Were it taken for a rare one, its atom might be
  /// paired with all rows of another.
  std::optional<double> shareMatching(const ir::Read& read) const override {
    constexpr double kSharePerConstant = 0.1;
    const auto constants = std::ranges::count_if(
        read.operands, [](const ir::Operand& each) { return std::holds_alternative<Term>(each); });
    if (constants == 0 || !sizes_.contains(read.relation.name)) return std::nullopt;
    return std::pow(kSharePerConstant, constants);
  }
  /// The more columns a look-up leaves open, the more rows it may find.
  std::optional<double> rowsAlike(const ir::RelationName& name,
                                  const std::vector<size_t>& columns) const override {
    constexpr double kRowsPerOpenColumn = 10;
    const auto found = sizes_.find(name);
    if (found == sizes_.end()) return std::nullopt;
    const auto& [rows, distinct, sortedBy] = found->second;
    return std::min(rows, std::pow(kRowsPerOpenColumn, distinct.size() - columns.size()));
  }

 private:
  std::map<ir::RelationName, ir::RelationStatistics> sizes_;
};

/// Only the strata whose sizes some plan depends on.
ir::Program withoutFinalStrata(ir::Program program) {
  ir::RelationSet read;
  for (const ir::Stratum& stratum : program.strata)
    read.merge(ir::RelationSet(stratum.query.plan.freeRelations()));
  program.outputs.clear();
  std::erase_if(program.strata, [&](const ir::Stratum& stratum) {
    const auto isRead = [&](const ir::Declared& each) { return read.contains(each.name); };
    if (std::ranges::any_of(stratum.defines, isRead)) return false;
    std::ranges::copy(stratum.query.plan.freeRelations(), std::back_inserter(program.outputs));
    return true;
  });
  return program;
}

/// Standard input belongs to the runs of the executable.
datalog::GivenRows nothingForStandardInput(const frontend::datalog::Program& program) {
  datalog::GivenRows given;
  for (size_t id = 0; id < program.relations.size(); ++id) {
    if (std::ranges::any_of(program.relations[id].inputs,
                            &frontend::datalog::Channel::isStandardStream))
      given[id] = [](datalog::ValueMaker& /*values*/, datalog::RowWords& /*rows*/) {};
  }
  return given;
}

}  // namespace

void DatalogProgram::compile(const CompileOptions& target, RunControl* control) const {
  const Prepared& own = *prepared_;
  const frontend::datalog::Program& checked = own.checked;
  if (!target.parameters.empty())
    throw UsageError({.message = "a Datalog program has no parameters"});
  Prepared::Running sample(own, control);
  const codegen::Cpu cpu = blaming<UsageError>([&] {
    for (const Source& file : checked.files) requireReplaceable(target.path, file);
    return codegen::cpuNamed(target.cpu);
  });
  const ir::Program program = asItRuns(own.lowered.program, own.planning);
  ExpectedRelations expected(program, checked, own.lowered.feeds);
  if (own.options.factFolder) {
    sample.run.load(nothingForStandardInput(checked));
    const auto learn = [&](const ir::Stratum& /*next*/, Stages& /*stages*/) {
      expected.learn(sample.run.data);
    };
    sample.run.evaluate(
        [&] { sample.strata.run(withoutFinalStrata(program), sample.control, learn); });
    expected.learn(sample.run.data);
  }

  noteActivity("compiling the program");
  DatalogImage image{
      cpu.name,
      cpu.features,
      {checked.types, checked.relations, checked.factFolder, checked.outputFolder, checked.files},
      own.lowered.feeds,
      own.lowered.places,
      turnsOf(program)};
  const std::string archive = blaming<QueryError>([&] {
    codegen::ObjectFile object(cpu);
    for (const ir::Stratum& stratum : program.strata) {
      const ir::Query query = optimized(stratum.query, expected, own.planning);
      image.programs.push_back(object.add(planned(query, expected, own.planning)));
    }
    std::string description;
    encode(Linked::Datalog, description);
    encode(image, description);
    return std::move(object).finish(description);
  });
  blaming<DataError>([&] { writeExecutable(archive, target.path); });
}

}  // namespace trivium
