#include "tools/console/console.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <tuple>

namespace trivium::cli {
namespace {

std::atomic<bool> isLineDrawn = false;
std::atomic<bool> areWarningsSilenced = false;

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

}  // namespace

std::optional<size_t> terminalWidth(int descriptor) {
  if (isatty(descriptor) == 0) return std::nullopt;
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

bool takesColour(int descriptor) {
  return isatty(descriptor) != 0 && environment("NO_COLOR").empty() &&
         environment("TERM") != "dumb";
}

void drawLastLine(std::string_view line, size_t width) {
  // A signal that comes while the line appears must find it marked.
  if (!line.empty()) isLineDrawn = true;
  // The last column stays free, as some terminals wrap on reaching it.
  std::fputs(fmt::format("\r{:<{}}\r", line.substr(0, width - 1), width - 1).c_str(), stderr);
  if (line.empty()) isLineDrawn = false;
}

void eraseLastLine() {
  constexpr std::string_view kErasure = "\r\x1b[K";
  if (isLineDrawn.exchange(false))
    std::ignore = write(STDERR_FILENO, kErasure.data(), kErasure.size());
}

void silenceWarnings() { areWarningsSilenced = true; }

bool isSilenced(const Diagnostic& diagnostic) {
  return diagnostic.severity == Severity::Warning && areWarningsSilenced;
}

void report(const Diagnostic& diagnostic) {
  if (isSilenced(diagnostic)) return;
  std::fputs(render(diagnostic, takesColour(STDERR_FILENO)).c_str(), stderr);
}

}  // namespace trivium::cli
