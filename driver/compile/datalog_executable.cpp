#include "driver/compile/datalog_image.h"
#include "driver/compile/executable.h"
#include "driver/compile/linked.h"
#include "driver/datalog/run.h"
#include "runtime/exec/execution.h"
#include "support/control/stopwatch.h"

namespace trivium {
namespace {

void addFiles(const std::vector<frontend::datalog::Channel>& channels,
              std::vector<std::string>& files) {
  for (const frontend::datalog::Channel& channel : channels) {
    if (!channel.isStandardStream) files.push_back(channel.file);
  }
}

}  // namespace

bool DatalogExecutable::isLinked() { return linkedDescription().read<Linked>() == Linked::Datalog; }

DatalogExecutable::DatalogExecutable()
    : image_(std::make_unique<DatalogImage>(linkedImage<DatalogImage>())) {}

DatalogExecutable::~DatalogExecutable() = default;

std::vector<std::string> DatalogExecutable::inputs() const {
  std::vector<std::string> files;
  for (const frontend::datalog::Feed& feed : image_->feeds) {
    if (feed.takesFiles) addFiles(image_->declarations.relations[feed.relation].inputs, files);
  }
  return files;
}

std::vector<std::string> DatalogExecutable::outputs() const {
  std::vector<std::string> files;
  for (const auto& relation : image_->declarations.relations) addFiles(relation.outputs, files);
  return files;
}

DatalogReport DatalogExecutable::run(const DatalogOptions& options,
                                     const DatalogProgram::Print& print) const {
  const DatalogImage& image = *image_;
  requireCpu(image.cpu, image.cpuFeatures);
  const auto& [types, relations, factFolder, outputFolder, files] = image.declarations;
  const frontend::datalog::Program program{.types = types,
                                           .relations = relations,
                                           .factFolder = factFolder,
                                           .outputFolder = outputFolder,
                                           .files = files};
  const frontend::datalog::LoweredProgram lowered{.feeds = image.feeds, .places = image.places};
  const auto data = std::make_shared<rt::Dataset>();
  const unsigned threads = options.threads ? *options.threads : rt::availableCores();
  const auto strata = [&] {
    RunControl control;
    rt::ThreadPool pool(threads);
    const auto linked = [&](size_t stratum, rt::ResultSink& sink) {
      LinkedCode code(stratum);
      rt::Execution(image.programs[stratum], code, *data, pool, sink, control).run();
    };
    const Stopwatch stopwatch;
    takeTurns(image.turns, linked, *data);
    return Timings{.runSeconds = stopwatch.seconds()};
  };
  return datalog::Run{program, lowered, options, *data, threads}.onFiles(strata, print);
}

}  // namespace trivium
