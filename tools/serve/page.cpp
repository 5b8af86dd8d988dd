#include "tools/serve/page.h"

#include <nlohmann/json.hpp>

#include "tools/serve/assets.h"
#include "trivium/editing/schema.h"
#include "trivium/editing/workspace.h"
#include "trivium/query.h"

namespace trivium::serve {
namespace {

using Json = nlohmann::json;

constexpr size_t kMostEntries = 5000;

std::string textOf(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json jsonOf(const Diagnostic& diagnostic, const Source& source) {
  Json object = {{"message", diagnostic.message},
                 {"help", diagnostic.help},
                 {"severity", diagnostic.severity == Severity::Error ? "error" : "warning"}};
  if (const std::optional<Location>& place = diagnostic.location;
      place && place->file == source.name) {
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
  for (const auto& [term, name, triples] :
       std::span(entries).first(std::min(entries.size(), kMostEntries))) {
    Json& entry = list.emplace_back(Json{{"name", name}, {"triples", triples}});
    if (TermView(term).isIri()) entry["iri"] = TermView(term).content();
  }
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
    for (const Diagnostic& warning : check(source, options))
      found.push_back(jsonOf(warning, source));
  } catch (const Error& error) {
    found.push_back(jsonOf(error.diagnostic(), source));
  }
  return textOf(
      {{"language", dialectOf(source.text, options.language).name}, {"diagnostics", found}});
}

std::string overviewAsJson(Database& database, const Prefixes& prefixes,
                           const QueryOptions& defaults) {
  const Prefixes inForce = Workspace({}).prefixes(prefixes);
  const Schema contents = schemaOf(database, inForce);
  Json languages;
  for (const Dialect& dialect : dialects()) {
    languages[std::string(dialect.name)] = {{"keywords", dialect.keywords.words()},
                                            {"functions", dialect.functions.words()},
                                            {"hasDashComments", dialect.hasDashComments}};
  }
  const Inference kept = database.kept();
  const bool infers = !defaults.rules.empty() ||
                      (defaults.entailment ? defaults.entailment != Entailment::None
                                           : kept.entailment.has_value() || !kept.rules.empty());
  return textOf({{"triples", countTriples(database)},
                 {"graphs", countNamedGraphs(database)},
                 {"classCount", contents.classes.size()},
                 {"predicateCount", contents.predicates.size()},
                 {"infers", infers},
                 {"prefixes", inForce},
                 {"classes", jsonOf(contents.classes)},
                 {"predicates", jsonOf(contents.predicates)},
                 {"languages", languages},
                 {"schema", defaults.schemaFile ? defaults.schemaFile->text : ""}});
}

}  // namespace trivium::serve
