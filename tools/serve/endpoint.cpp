#include "tools/serve/endpoint.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "support/control/checkpoint.h"
#include "support/text.h"
#include "support/url.h"
#include "tools/console/query_file.h"
#include "tools/serve/access.h"
#include "tools/serve/description.h"
#include "tools/serve/graph_store.h"
#include "tools/serve/negotiation.h"
#include "tools/serve/page.h"
#include "trivium/editing/dialects.h"
#include "trivium/proof.h"
#include "trivium/query.h"

namespace trivium::serve {
namespace {

constexpr std::string_view kJson = "application/json";

std::string ownOrigin(const Exchange& exchange) {
  if (auto origin = originOf("http://" + exchange.request.header("host")))
    return *std::move(origin);
  const auto [host, port] = exchange.socket().ownAddress();
  return fmt::format("http://{}:{}", host, port);
}

std::string endpointUrl(const Exchange& exchange) { return ownOrigin(exchange) + "/sparql"; }

QueryOptions withSchema(QueryOptions options, const Settings& settings, const Database& database) {
  if (!settings.schemaFile) return options;
  Source source = cli::readQueryFile(*settings.schemaFile);
  trivium::check(source, {.language = Language::Cube, .prefixes = database.prefixes()});
  // Clients see this name in messages.
  source.name = std::filesystem::path(source.name).filename();
  options.schemaFile = std::move(source);
  return options;
}

Prefixes prefixesFor(const QueryOptions& options, const Database& database) {
  Prefixes prefixes = options.prefixes;
  prefixes.merge(database.prefixes());
  return prefixes;
}

Refusal unacceptable() {
  return {406,
          "no accepted type can hold the result; use `application/sparql-results+json` for a "
          "table, or `text/turtle` for a graph"};
}

}  // namespace

Endpoint::Endpoint(Database database, QueryOptions defaults, const Settings& settings,
                   Supervisor& supervisor)
    : database_(std::move(database)),
      defaults_(withSchema(std::move(defaults), settings, database_)),
      settings_(settings),
      supervisor_(supervisor) {
  // A mistake in the rules is for the operator to hear of, not for each client.
  if (!defaults_.rules.empty())
    trivium::check({"<rules>", ""}, {.language = Language::Rules,
                                     .prefixes = prefixesFor(defaults_, database_),
                                     .rules = defaults_.rules});
}

void Endpoint::answer(Exchange& exchange) {
  const auto fail = [&](unsigned status, std::string message) {
    exchange.fail(status, render({.message = std::move(message)}));
  };
  try {
    route(exchange);
  } catch (const Refusal& refusal) {
    if (refusal.status == 405)
      exchange.headers["Allow"] = isOfGraphStore(exchange.request)
                                      ? "GET, HEAD, POST, PUT, DELETE, OPTIONS"
                                      : "GET, HEAD, POST, OPTIONS";
    fail(refusal.status, refusal.message);
  } catch (const std::bad_alloc&) {
    fail(507, "out of memory");
  } catch (const std::exception& error) {
    fail(500, std::string("internal error: ") + error.what());
  }
}

void Endpoint::route(Exchange& exchange) {
  admit(exchange, settings_);
  const Request& request = exchange.request;
  if (request.method == "OPTIONS") return exchange.reply(204, "", "");
  const bool isUsualMethod =
      request.method == "GET" || request.method == "HEAD" || request.method == "POST";
  if (isOfGraphStore(request)) {
    if (!isUsualMethod && request.method != "PUT" && request.method != "DELETE")
      throw Refusal{405, "the method must be GET, PUT, POST or DELETE"};
    if (changesGraph(request)) admitUpdate(request, settings_);
    return supervise(exchange, {}, &Endpoint::graphStore);
  }
  if (!isUsualMethod) throw Refusal{405, "the method must be GET or POST"};
  if (request.path == "/overview") return supervise(exchange, {}, &Endpoint::overview);
  static const std::map<std::string, Work> kWork = {{"/sparql", &Endpoint::query},
                                                    {"/sparql/", &Endpoint::query},
                                                    {"/explain", &Endpoint::explain},
                                                    {"/check", &Endpoint::check},
                                                    {"/why", &Endpoint::why}};
  const auto found = kWork.find(request.path);
  if (found == kWork.end()) return sendAsset(exchange);
  const bool isProtocol = found->second == &Endpoint::query;

  std::optional<Operation> operation = operationIn(request, defaults_);
  if (!operation && isProtocol) return describe(exchange);
  if (!operation || (operation->isUpdate && !isProtocol))
    throw Refusal{400, "the request has no `query`"};
  if (operation->isUpdate) admitUpdate(request, settings_);
  if (operation->options.baseIri.empty()) operation->options.baseIri = endpointUrl(exchange);
  const Work work = operation->isUpdate ? &Endpoint::update : found->second;
  supervise(exchange, *std::move(operation), work);
}

void Endpoint::supervise(Exchange& exchange, Operation operation, Work work) {
  std::optional<Supervisor::Ticket> ticket(std::in_place, supervisor_, exchange.socket());
  try {
    const Checkpoints checkpoints(ticket->control());
    database_.refresh();
    (this->*work)(exchange, operation, ticket->control());
  } catch (const Error& error) {
    const unsigned status = ticket->status() > 0                     ? ticket->status()
                            : dynamic_cast<const DataError*>(&error) ? 500
                                                                     : 400;
    ticket.reset();
    exchange.fail(status, render(error.diagnostic()));
  }
}

void Endpoint::describe(Exchange& exchange) const {
  const std::optional<MediaType> type =
      negotiate(exchange.request.header("accept"), ResultForm::Triples);
  if (!type) throw unacceptable();
  std::string text;
  describeService(endpointUrl(exchange), settings_.allowsUpdate, defaults_,
                  {.format = std::string(type->format),
                   .write = [&](std::string_view piece) { text += piece; }});
  exchange.reply(200, type->header(), text);
}

void Endpoint::query(Exchange& exchange, Operation& operation, RunControl& control) {
  const std::string accept = exchange.request.header("accept");
  Query query(database_, operation.source, operation.options);
  std::optional<MediaType> type =
      operation.download ? mediaTypeOf(*operation.download) : negotiate(accept, query.form());
  if (!type && !operation.download) type = negotiate(accept, ResultForm::Triples);
  if (type && type->isRdf) {
    // Paths and provenance have a form of their own in RDF.
    operation.options.format = type->format;
    if (dialectOf(operation.source.text, operation.options.language).language != Language::Sparql)
      query = Query(database_, operation.source, operation.options);
    if (query.form() != ResultForm::Triples) type.reset();
  }
  if (!type) throw unacceptable();

  exchange.headers["Content-Type"] = type->header();
  if (query.form() == ResultForm::Triples) exchange.headers["Trivium-Form"] = "triples";
  if (operation.download)
    exchange.headers["Content-Disposition"] =
        fmt::format("attachment; filename=\"result.{}\"", type->format);
  std::vector<Diagnostic> losses;
  const uint64_t rows =
      query.run({.format = std::string(type->format),
                 .write = [&](std::string_view piece) { exchange.stream(piece, control); },
                 .warn = [&](const Diagnostic& loss) { losses.push_back(loss); }},
                &control);
  exchange.outcome = fmt::format("{} row{}", rows, rows == 1 ? "" : "s");
  exchange.addWarnings(losses);
  exchange.addWarnings(query.runWarnings());
  exchange.endStream();
}

void Endpoint::update(Exchange& exchange, Operation& operation, RunControl& control) {
  std::vector<Diagnostic> warnings;
  ChangeCounts counts;
  database_.update(
      operation.source,
      {.query = operation.options,
       .observer = {.warn = [&](const Diagnostic& warning) { warnings.push_back(warning); }},
       .counts = &counts},
      &control);
  exchange.replyChanged(204, counts, warnings);
}

void Endpoint::graphStore(Exchange& exchange, Operation& /*operation*/, RunControl& control) {
  answerGraphStore(exchange, database_, ownOrigin(exchange), control);
}

void Endpoint::explain(Exchange& exchange, Operation& operation, RunControl& control) {
  Query query(database_, operation.source, operation.options);
  exchange.reply(
      200, kJson,
      query.explain({.analyzes = true, .format = ExplainFormat::Json}, &control,
                    [&](const std::string& partial) { exchange.partialJson = partial; }));
}

void Endpoint::check(Exchange& exchange, Operation& operation, RunControl& /*control*/) {
  operation.options.prefixes.merge(database_.prefixes());
  exchange.reply(200, kJson, diagnosticsAsJson(operation.source, operation.options));
}

void Endpoint::why(Exchange& exchange, Operation& operation, RunControl& control) {
  exchange.reply(200, kJson,
                 trivium::why(database_, operation.source, operation.options, &control)
                     .text(ExplainFormat::Json));
}

void Endpoint::overview(Exchange& exchange, Operation& /*operation*/, RunControl& /*control*/) {
  exchange.reply(200, kJson,
                 overviewAsJson(database_, prefixesFor(defaults_, database_), defaults_));
}

}  // namespace trivium::serve
