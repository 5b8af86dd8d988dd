// `trivium._core`: the C++ interface, with all that may take long as a Task. No call waits for more
// than a few milliseconds.

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "python/native/bindings.h"
#include "python/native/brief_run.h"
#include "python/native/request.h"
#include "python/native/task.h"
#include "support/overloaded.h"
#include "trivium/editing/schema.h"

namespace trivium::python {
namespace {

using Channel = Task::Channel;

DataColumn columnIn(nb::handle record) {
  const auto bytes = field<nb::bytes>(record, "cells");
  DataColumn column{field<std::string>(record, "name"), field<Text>(record, "datatype"),
                    field<std::vector<std::string>>(record, "texts"),
                    std::vector<int64_t>(bytes.size() / sizeof(int64_t))};
  std::copy_n(bytes.c_str(), column.cells.size() * sizeof(int64_t),
              reinterpret_cast<char*>(column.cells.data()));
  return column;
}

std::vector<DataSource> sourcesIn(const nb::list& records) {
  std::vector<DataSource> sources;
  for (const nb::handle record : records) {
    sources.push_back({field<std::string>(record, "path"), field<std::string>(record, "format"),
                       field<Text>(record, "graph"), field<std::string>(record, "encoding"),
                       field<bool>(record, "lenient"), field<Text>(record, "content")});
    DataSource& source = sources.back();
    source.table = {field<std::vector<std::string>>(record, "subjects"),
                    field<std::vector<std::string>>(record, "nodes"),
                    field<Text>(record, "prefix")};
    for (const nb::handle column : record.attr("columns"))
      source.columns.push_back(columnIn(column));
    source.network = networkIn(record.attr("network"));
  }
  return sources;
}

/// The kind of failure, the rendering, the message, and the file, line and column or None.
nb::tuple describe(const char* kind, const Diagnostic& diagnostic) {
  const std::optional<Location>& place = diagnostic.location;
  return nb::make_tuple(
      kind, textOf(render(diagnostic)), textOf(diagnostic.message),
      place ? nb::object(nb::make_tuple(textOf(place->file), place->line, place->column()))
            : nb::none());
}

nb::tuple describe(const Error& error) {
  if (error.failure() == Failure::Limit) return describe("limit", error.diagnostic());
  if (error.failure() == Failure::Usage) return describe("usage", error.diagnostic());
  if (error.failure() == Failure::Interrupted) return describe("interrupted", error.diagnostic());
  return describe(dynamic_cast<const DataError*>(&error) ? "data" : "query", error.diagnostic());
}

void translateError(const std::exception_ptr& failure, void* /*payload*/) {
  try {
    std::rethrow_exception(failure);
  } catch (const Error& error) {
    const nb::object exception =
        nb::module_::import_("trivium.errors").attr("error_of")(*describe(error));
    PyErr_SetObject(exception.type().ptr(), exception.ptr());
  }
}

/// A list of at most one product, the warnings, and whether that was all.
nb::tuple newsOf(Task& task) {
  Task::News news = task.takeNews();
  nb::list products, warnings;
  for (const Diagnostic& warning : news.warnings) warnings.append(textOf(render(warning)));
  // Warnings and a partial plan go first. The failure is there for the next call too.
  const bool hasText = news.product && std::holds_alternative<std::string>(*news.product);
  if (news.failure && !hasText) {
    if (!news.warnings.empty()) return nb::make_tuple(products, warnings, false);
    std::rethrow_exception(news.failure);
  }
  if (news.product) {
    products.append(std::visit<nb::object>(
        Overloaded{
            [](std::string& text) { return textOf(text); },
            [](ChangeCounts& counts) { return nb::make_tuple(counts.added, counts.removed); },
            [](auto& other) { return nb::cast(std::move(other)); }},
        *news.product));
  }
  return nb::make_tuple(products, warnings, news.hasEnded && !news.failure);
}

void passOn(const std::vector<Diagnostic>& warnings, Channel& channel) {
  for (const Diagnostic& warning : warnings) channel.warn(warning);
}

/// Every use of a query goes through this, so that none loses a warning.
template <class Use>
void withWarnings(const Query& query, Channel& channel, const Use& use) {
  passOn(query.warnings(), channel);
  use();
  passOn(query.runWarnings(), channel);
}

Task open(const Text& store, bool creates, std::optional<unsigned> threads, nb::handle limits) {
  return {limitsIn(limits), [=](Channel& channel) {
            if (creates) loadStore(store.value(), {}, {threads, channel.observer()});
            channel.deliver(store ? Database::openStore(*store, threads) : Database({}, threads));
          }};
}

Task load(Database database, const nb::list& records, nb::handle limits) {
  return {limitsIn(limits),
          [database = std::move(database), sources = sourcesIn(records)](Channel& channel) mutable {
            ChangeCounts counts;
            database.load(sources, channel.observer(), counts);
            channel.deliver(counts);
          }};
}

Task update(Database database, nb::handle record) {
  const Request request(record);
  return {request.limits, [database = std::move(database), request](Channel& channel) mutable {
            ChangeCounts counts;
            database.update(request.source,
                            {.query = request.options,
                             .loadAs = DataSource(),
                             .observer = channel.observer(),
                             .counts = &counts},
                            &channel.control);
            channel.deliver(counts);
          }};
}

Task refresh(Database database) {
  return {{},
          [database = std::move(database)](Channel& /*channel*/) mutable { database.refresh(); }};
}

template <uint64_t (*Count)(Database&)>
Task count(Database database) {
  return {{}, [database = std::move(database)](Channel& channel) mutable {
            channel.deliver(Count(database));
          }};
}

Task query(const Database& database, nb::handle record, size_t rowsAtOnce) {
  const Request request(record);
  return {request.limits, [=](Channel& channel) {
            Query query(database, request.source, request.options);
            // A short table is the last, and its reader may ask for no more. So it follows the
            // warnings.
            std::optional<Table> last;
            const auto take = [&](Table rows) {
              if (rows.rowCount == rowsAtOnce) return channel.deliver(std::move(rows));
              last = std::move(rows);
            };
            withWarnings(query, channel, [&] { query.stream(take, rowsAtOnce, &channel.control); });
            if (last) channel.deliver(*std::move(last));
          }};
}

/// The table and the warnings, or None if the query is not one that is known to be brief. A thread
/// for it would cost more than it does.
nb::object queryAtOnce(const Database& database, std::string text,
                       std::map<std::string, std::string> parameters, const Request& usual) {
  constexpr double kBriefSeconds = 0.001;
  QueryOptions options = usual.options;
  options.parameters = std::move(parameters);
  std::optional<Query> query = Query::ifReady(database, {usual.source.name, std::move(text)},
                                              std::move(options), kBriefSeconds);
  if (!query) return nb::none();
  RunControl control;
  Table table;
  try {
    const BriefRun limit(control);
    table = query->run(&control);
  } catch (const Interrupted&) {
    return nb::none();
  }
  nb::list warnings;
  for (const auto& some : {query->warnings(), query->runWarnings()}) {
    for (const Diagnostic& warning : some) warnings.append(textOf(render(warning)));
  }
  return nb::make_tuple(std::move(table), warnings);
}

Task keep(Database database, nb::handle record) {
  const Request request(record);
  return {request.limits, [database = std::move(database), request](Channel& channel) mutable {
            const QueryOptions& options = request.options;
            database.keep({options.entailment, options.rules, options.prefixes}, channel.observer(),
                          &channel.control);
          }};
}

/// The name of the entailment or None, and the names and texts of the rules.
nb::tuple keptBy(const Database& database) {
  const Inference kept = database.kept();
  nb::list texts;
  for (const RuleText& each : kept.rules)
    texts.append(nb::make_tuple(textOf(each.source.name), textOf(each.source.text)));
  Text entailment;
  for (const auto& [name, each] : entailmentNames()) {
    if (each == kept.entailment) entailment = name;
  }
  return nb::make_tuple(entailment, texts);
}

Task explain(const Database& database, nb::handle record, nb::handle wanted) {
  const Request request(record);
  const ExplainOptions options{.stage = choiceIn(wanted, "stage", stageNames()).value(),
                               .analyzes = field<bool>(wanted, "analyze"),
                               .format = choiceIn(wanted, "format", explainFormatNames()).value()};
  return {request.limits, [=](Channel& channel) {
            Query query(database, request.source, request.options);
            const auto deliver = [&](const std::string& text) { channel.deliver(text); };
            withWarnings(query, channel,
                         [&] { deliver(query.explain(options, &channel.control, deliver)); });
          }};
}

Task exportTo(const Database& database, nb::handle record, nb::handle wanted) {
  const Request request(record);
  const TensorOptions options{field<bool>(wanted, "entities_only"), field<Text>(wanted, "value"),
                              field<std::vector<std::vector<std::string>>>(wanted, "share"),
                              field<std::optional<uint32_t>>(wanted, "blocks")};
  const auto source =
      field<bool>(wanted, "has_query") ? std::optional(request.source) : std::nullopt;
  return {request.limits, [=, folder = field<std::string>(wanted, "folder")](Channel& channel) {
            const TensorSummary summary =
                exportTensor(database, source, request.options, options, folder, &channel.control);
            passOn(summary.warnings, channel);
          }};
}

Task marginal(const Database& database, nb::handle record, nb::handle wanted) {
  const Request request(record);
  const Marginal options{field<std::vector<std::string>>(wanted, "keep"),
                         field<std::map<std::string, std::string>>(wanted, "fix"),
                         field<Text>(wanted, "value")};
  const auto source =
      field<bool>(wanted, "has_query") ? std::optional(request.source) : std::nullopt;
  return {request.limits, [=](Channel& channel) {
            Query query = marginalOf(database, source, request.options, options);
            withWarnings(query, channel, [&] { channel.deliver(query.run(&channel.control)); });
          }};
}

Task checkText(nb::handle record) {
  const Request request(record);
  return {request.limits,
          [=](Channel& channel) { passOn(check(request.source, request.options), channel); }};
}

}  // namespace
}  // namespace trivium::python

NB_MODULE(_core, module) {
  using namespace trivium::python;
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translateError);
  module.attr("version") = TRIVIUM_VERSION;
  bindDatalog(module);
  bindDecoder(module);
  bindTables(module);
  bindProofs(module);
  bindSpark(module);
  nb::class_<Task>(module, "Task")
      .def("fileno", &Task::descriptor)
      .def("news", newsOf)
      .def("cancel", &Task::cancel);
  nb::class_<Request>(module, "Settings").def(nb::init<nb::handle>());
  nb::class_<trivium::Database>(module, "Database")
      .def("load", load)
      .def("update", update)
      .def("refresh", refresh)
      .def("prefixes", &trivium::Database::prefixes)
      .def("count_triples", count<trivium::countTriples>)
      .def("count_named_graphs", count<trivium::countNamedGraphs>)
      .def("query", query)
      .def("query_at_once", queryAtOnce)
      .def("keep", keep)
      .def("kept", keptBy)
      .def("explain", explain)
      .def("export", exportTo)
      .def("marginal", marginal);
  module.def("open", trivium::python::open, nb::arg().none(), nb::arg(), nb::arg().none(),
             nb::arg());
  module.def("check", checkText);
  module.def("query_file_as_utf8", [](const nb::bytes& content) {
    const std::string text = trivium::decodeQueryFile("", {content.c_str(), content.size()}).text;
    return nb::bytes(text.data(), text.size());
  });
  module.def("node_named", [](const std::string& name, const std::string& prefix) {
    return trivium::nodeNamed(name, prefix);
  });
  module.def("running_tasks", Task::running);
}
