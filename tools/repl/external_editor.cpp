#include "tools/repl/external_editor.h"

#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <filesystem>

#include "tools/console/destination.h"
#include "tools/console/query_file.h"
#include "tools/repl/supervision.h"
#include "trivium/error.h"

namespace trivium::cli {
namespace {

/// As shells report it.
constexpr int kCommandNotFound = 127;

std::string editorCommand() {
  for (const char* name : {"VISUAL", "EDITOR"}) {
    if (const char* value = std::getenv(name); value && *value != '\0') return value;
  }
  return "vi";
}

/// Only its owner can enter it, so a file in it may be replaced, as editors do.
class PrivateFolder {
 public:
  PrivateFolder() {
    const char* parent = std::getenv("TMPDIR");
    path_ = fmt::format("{}/trivium-XXXXXX", parent && *parent != '\0' ? parent : "/tmp");
    if (mkdtemp(path_.data()) == nullptr)
      throw Error({.message = fmt::format("cannot make `{}`: {}", path_, std::strerror(errno))});
  }
  PrivateFolder(const PrivateFolder&) = delete;
  PrivateFolder& operator=(const PrivateFolder&) = delete;
  ~PrivateFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace

void editFile(const std::string& path) {
  // The variable is shell text, as in `code --wait`. The path is only ever an argument, and being
  // absolute it cannot look like a flag.
  const std::string editor = editorCommand();
  const std::string script = editor + " \"$1\"";
  const std::string argument = std::filesystem::absolute(path);
  const pid_t child = fork();
  if (child == 0) {
    std::signal(SIGPIPE, SIG_DFL);
    execl("/bin/sh", "sh", "-c", script.c_str(), "sh", argument.c_str(), nullptr);
    _exit(kCommandNotFound);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) < 0)
    throw Error({.message = fmt::format("cannot start `{}`: {}", editor, std::strerror(errno))});
  forgetInterrupt();  // A Ctrl-C was meant for the editor.
  if (status == 0) return;
  const bool isMissing = WIFEXITED(status) && WEXITSTATUS(status) == kCommandNotFound;
  throw Error({.message = fmt::format("the editor `{}` {}, so nothing is run", editor,
                                      isMissing ? "was not found" : "failed"),
               .help = isMissing ? "name one in the variable VISUAL or EDITOR" : ""});
}

std::string editText(std::string_view text, std::string_view ending) {
  const PrivateFolder folder;
  const std::string path = fmt::format("{}/statement.{}", folder.path(), ending);
  {
    Destination file(path);
    file.write(text);
    file.commit();
  }
  editFile(path);
  return readQueryFile(path).text;
}

}  // namespace trivium::cli
