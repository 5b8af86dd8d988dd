#pragma once

// Reads the records of _requests.py.

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "python/native/bindings.h"
#include "trivium/editing/dialects.h"
#include "trivium/options.h"
#include "trivium/watchdog.h"

namespace trivium::python {

using Text = std::optional<std::string>;

template <class T>
T field(nb::handle record, const char* name) {
  return nb::cast<T>(record.attr(name));
}

/// The enumerator at the place that the field's word has among the `words`.
template <class Choice>
std::optional<Choice> choiceIn(nb::handle record, const char* name,
                               const std::vector<std::string>& words) {
  const auto word = field<Text>(record, name);
  if (!word) return std::nullopt;
  const auto found = std::ranges::find(words, *word);
  if (found != words.end()) return static_cast<Choice>(found - words.begin());
  std::string help = "use one of";
  for (const std::string& each : words) help += (each == words.front() ? " " : ", ") + each;
  throw UsageError(
      {.message = std::string("`") + name + "` cannot be `" + *word + "`", .help = help});
}

inline Limits limitsIn(nb::handle limits) {
  return {field<std::optional<double>>(limits, "seconds"),
          field<std::optional<uint64_t>>(limits, "bytes")};
}

struct Request {
  explicit Request(nb::handle request)
      : source{field<std::string>(request, "name"), field<std::string>(request, "text")},
        limits(limitsIn(request.attr("limits"))) {
    std::vector<std::string> names;
    for (const Dialect& dialect : dialects()) names.emplace_back(dialect.name);
    if (const auto place = choiceIn<size_t>(request, "language", names))
      options.language = dialects()[*place].language;
    options.isFromFile = field<bool>(request, "is_from_file");
    if (options.isFromFile && !options.language) options.language = languageOfFile(source.name);
    options.baseIri = field<std::string>(request, "base");
    options.prefixes = field<Prefixes>(request, "prefixes");
    options.parameters = field<std::map<std::string, std::string>>(request, "parameters");
    options.entailment = choiceIn<Entailment>(
        request, "entail", {"none", "rdfs", "rdfs-saturate", "rdfs-reformulate"});
    options.memoryLimit = limits.bytes;
    options.network.origins = field<decltype(NetworkOptions::origins)>(request, "origins");
  }

  Source source;
  QueryOptions options;
  Limits limits;
};

}  // namespace trivium::python
