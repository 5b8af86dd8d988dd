#include "tools/serve/graph_store.h"

#include <fmt/core.h>

#include <random>

#include "support/text.h"
#include "tools/serve/charset.h"
#include "tools/serve/fields.h"
#include "tools/serve/negotiation.h"
#include "trivium/query.h"

namespace trivium::serve {
namespace {

struct Target {
  /// Absent for the default graph.
  std::optional<std::string> graph;
  /// The server has made up its name.
  bool isNew = false;
};

std::string checkedName(std::string iri) {
  if (Term::iri(iri).view().escapedContent() != iri || findMalformedUtf8(iri))
    throw Refusal{400, "the name of the graph has a character that no IRI may hold"};
  return iri;
}

Target targetOf(const Request& request, const std::string& origin) {
  Fields fields;
  fields.addEncoded(request.queryString);
  const std::vector<std::string> named = fields.iris("graph");
  const bool isDirect = request.path.size() > kGraphStorePath.size() + 1;
  const size_t ways = named.size() + fields.count("default") + (isDirect ? 1 : 0);
  if (ways > 1) throw Refusal{400, "the request names more than one graph"};
  if (isDirect) return {checkedName(origin + request.path)};
  if (!named.empty()) return {checkedName(named.front())};
  if (ways == 1) return {};
  if (request.method != "POST" || fields.contains("graph"))
    throw Refusal{400, "the request names no graph; add `?default` or `?graph=IRI`"};
  std::random_device random;
  return {
      fmt::format("{}{}/{:08x}{:08x}{:08x}", origin, kGraphStorePath, random(), random(), random()),
      true};
}

Refusal missingGraph() { return {404, "there is no such graph"}; }

void sendGraph(Exchange& exchange, const Database& database, const Target& target,
               RunControl& control) {
  const std::optional<MediaType> type =
      negotiate(exchange.request.header("accept"), ResultForm::Triples);
  if (!type || !type->isRdf)
    throw Refusal{406, "no accepted type can hold a graph; use `text/turtle`"};
  QueryOptions options{.language = Language::Sparql, .entailment = Entailment::None};
  if (target.graph) {
    Query exists(database, {"<graph>", "ASK { GRAPH ?graph {} }"}, options);
    if (exists.bind("graph", Term::iri(*target.graph)).run(&control).rowCount == 0)
      throw missingGraph();
    options.dataset = GraphChoice{{*target.graph}};
  }
  exchange.headers["Content-Type"] = type->header();
  std::vector<Diagnostic> losses;
  const uint64_t triples =
      Query(database, {"<graph>", "CONSTRUCT WHERE { ?s ?p ?o }"}, options)
          .run({.format = std::string(type->format),
                .write = [&](std::string_view piece) { exchange.stream(piece, control); },
                .warn = [&](const Diagnostic& loss) { losses.push_back(loss); }},
               &control);
  exchange.outcome = fmt::format("{} triple{}", triples, triples == 1 ? "" : "s");
  exchange.addWarnings(losses);
  exchange.endStream();
}

DataSource bodyOf(const Request& request, const std::string& base) {
  const std::string header = request.header("content-type"), type = essenceOf(header);
  DataSource source{.path = "<body>", .baseIri = base};
  if (type == "text/turtle" || type == "application/x-turtle") source.syntax = "ttl";
  if (type == "application/n-triples" || type == "text/plain") source.syntax = "nt";
  if (type == "application/rdf+xml") source.syntax = "rdf";
  if (type == "application/ld+json") source.syntax = "jsonld";
  if (source.syntax.empty())
    throw Refusal{415,
                  "send a graph as `text/turtle`, `application/n-triples`, `application/rdf+xml` "
                  "or `application/ld+json`"};
  // XML names its own encoding.
  source.content =
      source.syntax == "rdf" ? request.body : asUtf8(request.body, parameterOf(header, "charset"));
  return source;
}

void changeGraph(Exchange& exchange, Database& database, const Target& target,
                 const std::string& origin, RunControl& control) {
  const Request& request = exchange.request;
  ChangeCounts counts;
  std::vector<Diagnostic> warnings;
  GraphChange change{
      .kind = request.method == "DELETE" ? GraphChange::Kind::Drop
              : request.method == "PUT"  ? GraphChange::Kind::Replace
                                         : GraphChange::Kind::Add,
      .graph = target.graph,
      .observer = {.progress = [&](const Progress& /*progress*/) { control.throwIfCancelled(); },
                   .warn = [&](const Diagnostic& warning) { warnings.push_back(warning); }},
      .counts = &counts};
  if (change.kind != GraphChange::Kind::Drop)
    change.sources = {bodyOf(request, target.graph.value_or(origin + request.path))};
  bool existed = false;
  try {
    existed = database.change(change, &control);
  } catch (const DataError& error) {
    // Other mistakes in data are the server's own.
    const std::optional<Location>& place = error.diagnostic().location;
    const bool isInBody = place ? place->file == "<body>"
                                : error.diagnostic().message.find("<body>") != std::string::npos;
    if (!isInBody) throw;
    throw QueryError(error.diagnostic());
  }
  if (!existed && change.kind == GraphChange::Kind::Drop) throw missingGraph();
  if (target.isNew) exchange.headers["Location"] = target.graph.value();
  exchange.replyChanged(existed ? 204 : 201, counts, warnings);
}

}  // namespace

bool isOfGraphStore(const Request& request) {
  return request.path == kGraphStorePath ||
         request.path.starts_with(std::string(kGraphStorePath) + '/');
}

bool changesGraph(const Request& request) {
  return request.method != "GET" && request.method != "HEAD";
}

void answerGraphStore(Exchange& exchange, Database& database, const std::string& origin,
                      RunControl& control) {
  const Target target = targetOf(exchange.request, origin);
  if (!changesGraph(exchange.request)) return sendGraph(exchange, database, target, control);
  changeGraph(exchange, database, target, origin, control);
}

}  // namespace trivium::serve
