#include "tools/console/process.h"

#include <fcntl.h>
#include <malloc.h>
#include <unistd.h>

#include <csignal>
#include <new>
#include <tuple>
#include <utility>

#include "support/control/loop_status.h"
#include "support/draft_file.h"
#include "tools/console/console.h"
#include "tools/console/destination.h"
#include "tools/console/orderly_stop.h"

namespace trivium::cli {
namespace {

/// What sysexits.h calls an internal software error.
constexpr int kOurMistake = 70;

/// Tables grow and go all the time, and asking the kernel for each would cost more than filling it.
void keepFreedMemory() {
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
  mallopt(M_TOP_PAD, 4 << 20);
}

/// A file would take the number of a closed stream, and warnings would be written into it.
void occupyClosedStreams() {
  // The first two are opened the wrong way round, so that using them stays an error.
  for (const auto& [stream, mode] :
       {std::pair{STDIN_FILENO, O_WRONLY}, {STDOUT_FILENO, O_RDONLY}, {STDERR_FILENO, O_WRONLY}}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", mode);
  }
}

/// A signal handler may call this.
void leaveNothingBehind() {
  DraftFile::abandonAll();
  eraseLastLine();
}

/// A procedure may never end, so whoever stops one is told where it was. For a signal handler.
void reportLoops() {
  const LoopStatus status;
  if (status.text().empty()) return;
  for (const std::string_view part :
       {std::string_view("error: interrupted"), status.text(), {"\n"}})
    std::ignore = write(STDERR_FILENO, part.data(), part.size());
}

void handleSignals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    const auto previous = std::signal(number, [](int received) {
      if (received == SIGINT && OrderlyStop::tryInterrupt()) return;
      leaveNothingBehind();
      reportLoops();
      _exit(128 + received);
    });
    if (previous == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

}  // namespace

void endAtOnce(const Error& error) {
  leaveNothingBehind();
  report(error.diagnostic());
  _exit(static_cast<int>(error.failure()));
}

int runProcess(const std::function<int()>& work) {
  try {
    occupyClosedStreams();
    handleSignals();
    keepFreedMemory();
    return work();
  } catch (const PipeClosed&) {
    return 0;
  } catch (const Error& error) {
    report(error.diagnostic());
    return static_cast<int>(error.failure());
  } catch (const std::bad_alloc&) {
    report({.message = "out of memory"});
    return static_cast<int>(Failure::Limit);
  } catch (const std::exception& error) {
    report({.message = std::string("internal error: ") + error.what(),
            .help = "this is a fault in Trivium; please report it with the query"});
    return kOurMistake;
  }
}

}  // namespace trivium::cli
