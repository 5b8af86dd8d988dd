#include "tools/repl/editor/history.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

#include "support/text.h"
#include "tools/console/console.h"

namespace trivium::cli {
namespace {

/// On reaching it, the file loses its older half.
constexpr uintmax_t kMostBytes = 1 << 20;
constexpr size_t kLongestSavedEntry = 64 << 10;

std::filesystem::path historyFile() {
  const char* state = std::getenv("XDG_STATE_HOME");
  if (state && *state == '/') return std::filesystem::path(state) / "trivium/history";
  const char* home = std::getenv("HOME");
  return home && *home != '\0' ? std::filesystem::path(home) / ".local/state/trivium/history" : "";
}

/// In the file, a tab starts each further line of an entry.
std::string asRecord(std::string_view entry) {
  std::string record;
  for (const char byte : entry) record.append(1, byte).append(byte == '\n' ? "\t" : "");
  return record + '\n';
}

std::vector<std::string> entriesIn(const std::filesystem::path& file) {
  std::vector<std::string> entries;
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with('\t') && !entries.empty()) {
      entries.back() += '\n' + line.substr(1);
    } else if (!line.empty()) {
      entries.push_back(line);
    }
  }
  return entries;
}

bool appendPrivately(const std::filesystem::path& file, std::string_view text) {
  const int descriptor = open(file.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
  if (descriptor < 0) return false;
  const bool isWritten = write(descriptor, text.data(), text.size()) == std::ssize(text);
  return close(descriptor) == 0 && isWritten;
}

void keepNewerHalf(const std::filesystem::path& file) {
  const std::vector<std::string> entries = entriesIn(file);
  auto first = entries.end();
  for (size_t bytes = 0; first != entries.begin() && bytes < kMostBytes / 2;)
    bytes += asRecord(*--first).size();
  std::string text;
  for (; first != entries.end(); ++first) text += asRecord(*first);
  const std::string draft = fmt::format("{}.{}", file.string(), getpid());
  if (!appendPrivately(draft, text) || rename(draft.c_str(), file.c_str()) != 0)
    unlink(draft.c_str());
}

}  // namespace

History::History() : file_(historyFile()), entries_(entriesIn(file_)) {}

void History::add(const std::string& entry) {
  if (entry.empty() || (!entries_.empty() && entries_.back() == entry)) return;
  entries_.push_back(entry);
  if (file_.empty() || entry.size() > kLongestSavedEntry) return;

  std::error_code failure;
  std::filesystem::create_directories(file_.parent_path().parent_path(), failure);
  mkdir(file_.parent_path().c_str(), 0700);
  if (!appendPrivately(file_, asRecord(entry))) {
    report({.message = fmt::format("cannot keep the history in `{}`: {}", file_.string(),
                                   std::strerror(errno)),
            .help = "XDG_STATE_HOME chooses another folder",
            .severity = Severity::Warning});
    file_.clear();
  } else if (std::filesystem::file_size(file_, failure) > kMostBytes && !failure) {
    keepNewerHalf(file_);
  }
}

std::optional<size_t> History::find(std::string_view text, size_t before) const {
  const std::string wanted = asciiLower(text);
  while (before-- > 0) {
    if (asciiLower(entries_[before]).find(wanted) != std::string::npos) return before;
  }
  return std::nullopt;
}

}  // namespace trivium::cli
