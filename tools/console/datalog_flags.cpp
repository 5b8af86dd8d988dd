#include "tools/console/datalog_flags.h"

#include "tools/console/quantities.h"

namespace trivium::cli {

Flag factFolderFlag(DatalogOptions& options) {
  return {{"-F", "--fact-dir"},
          "DIR",
          "Where Datalog's facts are read; default: the current folder",
          storeIn(options.factFolder)};
}

Flags outputAndJobFlags(Arguments& arguments) {
  const auto takeJobs = [&arguments](const std::string& word) {
    constexpr unsigned kMostJobs = 1024;
    arguments.threads.reset();
    if (word != "auto" && word != "0") arguments.threads = parseCount("--jobs", word, 1, kMostJobs);
  };
  return {{{"-D", "--output-dir"},
           "DIR",
           "Where outputs are written, or - to print them; default: the current folder",
           storeIn(arguments.datalog.outputFolder)},
          {{"-j", "--jobs"}, "N", "The same as --threads; auto is the default", takeJobs}};
}

}  // namespace trivium::cli
