#include "tools/console/orderly_stop.h"
#include "tools/console/process.h"
#include "tools/repl/repl.h"
#include "tools/serve/serve.h"
#include "tools/trivium/commands.h"
#include "trivium/memory_budget.h"

int main(int count, char** words) {
  using namespace trivium::cli;
  return runProcess([&] {
    const std::optional<Arguments> arguments = parseArguments(count, words);
    if (!arguments) return 0;
    if (arguments->command == Command::Repl) return runRepl(*arguments);
    if (arguments->command == Command::Serve) return trivium::serve::runServer(*arguments);
    const trivium::Watchdog watchdog(arguments->limits, [](const trivium::Error& excess) {
      if (!OrderlyStop::tryCancel(excess)) endAtOnce(excess);
    });
    const trivium::MemoryBudget budget(arguments->limits);
    runCommand(*arguments);
    return 0;
  });
}
