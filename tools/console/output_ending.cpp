#include "tools/console/output_ending.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"
#include "trivium/options.h"

namespace trivium::cli {

std::optional<Diagnostic> endingWarning(const std::string& path, const std::string& format,
                                        Written written) {
  const std::string ending = endingOf(path);
  const auto isOneOf = [&](std::initializer_list<std::string_view> endings) {
    return std::ranges::count(endings, ending) > 0;
  };
  if (isOneOf({"gz", "bz2", "xz", "zst", "lz4", "zip", "tgz", "tar", "7z"})) {
    return Diagnostic{.message = fmt::format("`{}` will not be compressed", path),
                      .help = "write to standard output, and pipe that through a compressor",
                      .severity = Severity::Warning};
  }
  const bool isDump = written == Written::Dump;
  const bool isKnown = isDump ? isOneOf({"nq", "nquads", "trig", "jsonld", "nt", "ttl"})
                              : formatOfFile(path).has_value();
  if (isKnown || !format.empty() || isOneOf({"", "txt", "out", "log", "tmp"})) return std::nullopt;
  return Diagnostic{
      .message = fmt::format("{} cannot be written as `.{}`, so `{}` will hold {}",
                             isDump ? "a dump" : "a result", ending, path,
                             isDump ? "N-Quads" : "TSV, or N-Triples if the result is a graph"),
      .help = "choose another ending, or a format with `--format`",
      .severity = Severity::Warning};
}

}  // namespace trivium::cli
