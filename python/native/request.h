#pragma once

// Reads the records of _requests.py.

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "python/native/bindings.h"
#include "trivium/names.h"
#include "trivium/options.h"
#include "trivium/sql.h"
#include "trivium/watchdog.h"

namespace trivium::python {

using Text = std::optional<std::string>;

template <class T>
T field(nb::handle record, const char* name) {
  return nb::cast<T>(record.attr(name));
}

/// The choice that a field names, unless it is None.
template <class Choice>
std::optional<Choice> choiceIn(nb::handle record, const char* name, const Names<Choice>& choices) {
  const auto word = field<Text>(record, name);
  if (!word) return std::nullopt;
  std::string known;
  for (const auto& [each, choice] : choices) {
    if (each == word) return choice;
    known += (known.empty() ? "" : ", ") + each;
  }
  throw UsageError({.message = std::string("`") + name + "` cannot be `" + *word + "`",
                    .help = "use one of " + known});
}

inline Limits limitsIn(nb::handle limits) {
  return {field<std::optional<double>>(limits, "seconds"),
          field<std::optional<uint64_t>>(limits, "bytes"),
          {field<bool>(limits, "spills") ? SpillOptions::When::IfNeeded : SpillOptions::When::Never,
           field<std::string>(limits, "spill_dir")}};
}

inline NetworkOptions networkIn(nb::handle record) {
  const NetworkOptions usual;
  using Count = std::optional<unsigned>;
  return {.origins = field<decltype(NetworkOptions::origins)>(record, "origins"),
          .timeoutSeconds =
              field<std::optional<double>>(record, "seconds").value_or(usual.timeoutSeconds),
          .mostBytes = field<std::optional<uint64_t>>(record, "bytes"),
          .requestsAtOnce = field<Count>(record, "parallel").value_or(usual.requestsAtOnce),
          .retries = field<Count>(record, "retries").value_or(usual.retries),
          .userAgent = field<std::string>(record, "user_agent"),
          .caFile = field<std::string>(record, "ca_file")};
}

inline SqlOptions sqlOptionsIn(nb::handle plan) {
  SqlOptions options{choiceIn<SqlChain>(plan, "chain",
                                        {{"hybrid", SqlChain::Hybrid},
                                         {"composed", SqlChain::Composed},
                                         {"staged", SqlChain::Staged}})
                         .value()};
  options.mostShippedRows =
      field<std::optional<uint64_t>>(plan, "ship_rows").value_or(options.mostShippedRows);
  return options;
}

struct Request {
  explicit Request(nb::handle request)
      : source{field<std::string>(request, "name"), field<std::string>(request, "text")},
        limits(limitsIn(request.attr("limits"))) {
    options.language = choiceIn(request, "language", languageNames());
    options.isFromFile = field<bool>(request, "is_from_file");
    if (options.isFromFile && !options.language) options.language = languageOfFile(source.name);
    options.baseIri = field<std::string>(request, "base");
    options.prefixes = field<Prefixes>(request, "prefixes");
    options.parameters = field<std::map<std::string, std::string>>(request, "parameters");
    options.entailment = choiceIn(request, "entail", entailmentNames());
    using Rules = std::vector<std::tuple<std::string, std::string, bool>>;
    for (const auto& [name, text, isFromFile] : field<Rules>(request, "rules"))
      options.rules.push_back({{name, text}, isFromFile});
    options.mayImport = field<bool>(request, "may_import");
    options.defaultGraphs = field<std::vector<std::string>>(request, "graphs");
    options.mergesAllGraphs = field<bool>(request, "union_default_graph");
    using Values = std::tuple<std::vector<std::string>, std::vector<std::vector<std::string>>>;
    if (auto values = field<std::optional<Values>>(request, "values")) {
      auto& [variables, rows] = *values;
      options.values = std::make_shared<ValueTable>(
          ValueTable{.variables = std::move(variables), .rows = std::move(rows)});
    }
    options.memoryLimit = limits.bytes;
    options.network = networkIn(request.attr("network"));
  }

  Source source;
  QueryOptions options;
  Limits limits;
};

}  // namespace trivium::python
