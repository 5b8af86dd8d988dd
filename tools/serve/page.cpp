#include "tools/serve/page.h"

#include <nlohmann/json.hpp>

#include "tools/serve/assets.h"
#include "trivium/editing/schema.h"
#include "trivium/editing/workspace.h"
#include "trivium/query.h"

namespace trivium::serve {
namespace {

using Json = nlohmann::json;

constexpr size_t kMostEntries = 200;

std::string textOf(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json jsonOf(const Diagnostic& diagnostic) {
  Json object = {{"message", diagnostic.message},
                 {"help", diagnostic.help},
                 {"severity", diagnostic.severity == Severity::Error ? "error" : "warning"}};
  if (const std::optional<Location>& place = diagnostic.location) {
    const std::string& line = place->lineText;
    const size_t start = std::min(place->inLine.offset, line.size());
    // As texts, since a browser counts neither bytes nor characters.
    object.update({{"line", place->line},
                   {"before", line.substr(0, start)},
                   {"marked", line.substr(start, place->inLine.length)}});
  }
  return object;
}

Json jsonOf(const std::vector<SchemaEntry>& entries) {
  Json list = Json::array();
  for (size_t i = 0; i < std::min(entries.size(), kMostEntries); ++i)
    list.push_back({{"name", entries[i].name}, {"triples", entries[i].triples}});
  return list;
}

}  // namespace

void sendAsset(Exchange& exchange) {
  const std::string& path = exchange.request.path;
  const std::string name =
      path == "/" ? "index.html" : path.substr(std::min<size_t>(1, path.size()));
  const std::optional<std::string_view> content = assetNamed(name);
  if (!content) throw Refusal{404, "there is nothing here; the endpoint is at `/sparql`"};
  if (exchange.request.method == "POST") throw Refusal{405, "post queries to `/sparql`"};
  exchange.headers["Content-Security-Policy"] =
      "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; "
      "frame-ancestors 'none'";
  exchange.headers["Referrer-Policy"] = "same-origin";
  const std::string type = name.ends_with(".js")    ? "javascript"
                           : name.ends_with(".css") ? "css"
                                                    : "html";
  exchange.reply(200, "text/" + type + "; charset=utf-8", *content);
}

std::string diagnosticsAsJson(const Source& source, const QueryOptions& options) {
  Json found = Json::array();
  try {
    for (const Diagnostic& warning : check(source, options)) found.push_back(jsonOf(warning));
  } catch (const Error& error) {
    found.push_back(jsonOf(error.diagnostic()));
  }
  return textOf(
      {{"language", dialectOf(source.text, options.language).name}, {"diagnostics", found}});
}

std::string overviewAsJson(Database& database, const Prefixes& prefixes,
                           const std::optional<std::string>& schema) {
  const Prefixes inForce = Workspace({}).prefixes(prefixes);
  const Schema contents = schemaOf(database, inForce);
  Json languages;
  for (const Dialect& dialect : dialects()) {
    languages[std::string(dialect.name)] = {{"keywords", dialect.keywords.words()},
                                            {"functions", dialect.functions.words()},
                                            {"hasDashComments", dialect.hasDashComments}};
  }
  return textOf({{"triples", countTriples(database)},
                 {"prefixes", inForce},
                 {"classes", jsonOf(contents.classes)},
                 {"predicates", jsonOf(contents.predicates)},
                 {"languages", languages},
                 {"schema", schema.value_or("")}});
}

}  // namespace trivium::serve
