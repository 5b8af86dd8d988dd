#include "driver/compile/executable_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cstring>

#include "codegen/object/system_linker.h"
#include "runtime/read/reader.h"
#include "support/draft_file.h"
#include "support/text.h"
#include "trivium/names.h"
#include "trivium/options.h"

namespace trivium {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void failToWrite(const std::string& path) {
  const int cause = errno;
  throw Error({.message = fmt::format("cannot write to `{}`: {}", path, std::strerror(cause)),
               .help = cause == ENOENT ? "create its folder first" : ""});
}

}  // namespace

void requireReplaceable(const fs::path& path, const Source& source) {
  const auto refuse = [&](std::string_view what) {
    throw Error(
        {.message = fmt::format("`{}` is {}, so it cannot be the executable", path.string(), what),
         .help = "choose another name"},
        Failure::Usage);
  };
  std::error_code ignored;
  if (!path.has_filename()) refuse("no file name");
  if (!fs::exists(path, ignored)) return;
  if (!fs::is_regular_file(path, ignored)) refuse("not a plain file");
  const std::string ending = endingOf(path.string());
  if (ending == "dl") refuse("a program");
  if (fs::equivalent(path, source.name, ignored) || languageOfFile(path.string()))
    refuse("a query");
  if (rt::syntaxNamed(ending) || ending == "facts") refuse("a data file");
}

void writeExecutable(std::string_view object, const std::string& path) {
  const codegen::SystemLinker linker;
  DraftFile draft(path);
  // The linker would tell of a folder that takes no file, but in terms of the draft.
  const int probe = open(draft.path().c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0777);
  if (probe < 0) failToWrite(path);
  close(probe);
  linker.link(object, draft.path());
  if (!draft.commit()) failToWrite(path);
}

}  // namespace trivium
