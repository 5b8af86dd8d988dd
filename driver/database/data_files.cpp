#include "driver/database/data_files.h"

#include <fmt/core.h>

#include "driver/typed_errors.h"
#include "runtime/net/http_client.h"
#include "runtime/read/tables/cell_types.h"
#include "runtime/store/tally.h"
#include "support/iri.h"
#include "support/url.h"

namespace trivium {
namespace {

std::string downloadContext(const std::string& iri, const NetworkOptions& network) {
  constexpr uint64_t kMostBytes = uint64_t{16} << 20;
  const std::string url = asciiUrl(iri.substr(0, iri.find('#')));
  const RunControl unwatched;
  rt::HttpClient client(network, unwatched);
  if (!client.origins().allows(url)) {
    throw Error(
        {.message = fmt::format("the context <{}> is not at an allowed origin", rt::shownUrl(url)),
         .help = fmt::format(
             "pass `--allow-origin {}`, or save the context beside the file and name that",
             *originOf(url))});
  }
  rt::HttpAnswer answer =
      client.fetch({url, "application/ld+json, application/json;q=0.9", kMostBytes});
  if (answer.failure) throw answer.error("JSON-LD", url, std::nullopt);
  if (answer.mediaType == "text/html") {
    throw Error({.message = fmt::format("the context <{}> is a web page", rt::shownUrl(url)),
                 .help = "name the JSON file that the page links to"});
  }
  return std::move(answer.body);
}

rt::DataFile fileFor(const DataSource& source) {
  rt::DataFile file{source.path,      rt::syntaxNamed(source.syntax),
                    std::nullopt,     source.encoding,
                    source.isLenient, source.content,
                    source.baseIri,   source.table,
                    source.columns};
  file.download = [&network = source.network](const std::string& url) {
    return downloadContext(url, network);
  };
  if (source.table.prefix && !isAbsoluteIri(*source.table.prefix))
    throw Error({.message = fmt::format("the prefix `{}` for a table is not an absolute IRI",
                                        *source.table.prefix)},
                Failure::Usage);
  if (source.path.find('\0') != std::string::npos)
    throw Error({.message = "the path of a data file holds a null character"}, Failure::Usage);
  if (!source.syntax.empty() && !file.syntax) {
    throw Error({.message = fmt::format("`{}` is not a data format", source.syntax),
                 .help = "use nt, nq, ttl, trig, rdf, jsonld, csv or tsv"},
                Failure::Usage);
  }
  if (source.graph && !isAbsoluteIri(*source.graph)) {
    throw Error(
        {.message = fmt::format("the graph name `{}` is not an absolute IRI", *source.graph),
         .help = "write it in full, as in `http://example.org/graph`"},
        Failure::Usage);
  }
  if (source.graph) file.graph = Term::iri(*source.graph);
  return file;
}

}  // namespace

std::vector<rt::DataFile> filesFor(const std::vector<DataSource>& sources) {
  std::vector<rt::DataFile> files;
  files.reserve(sources.size());
  for (const DataSource& source : sources) files.push_back(fileFor(source));
  return files;
}

std::string nodeNamed(std::string_view name, std::string_view prefix) {
  std::string text;
  rt::appendName(text, name, prefix);
  return text;
}

ValueTable readValues(const DataSource& source,
                      const std::function<void(const Diagnostic&)>& warn) {
  return blaming<DataError>([&] { return rt::readValueTable(fileFor(source), warn); });
}

rt::ReadObserver readObserverFor(const Observer& observer) {
  if (!observer.progress) return {.warn = observer.warn};
  const auto tell = [report = observer.progress](const rt::ReadProgress& read) {
    std::optional<double> share;
    if (read.bytesInAll > 0U) share = static_cast<double>(read.bytes) / *read.bytesInAll;
    report({Progress::Phase::Reading, share, read.statements});
  };
  return {tell, observer.warn};
}

uint64_t addFiles(rt::Dataset& data, const std::vector<DataSource>& sources, unsigned threads,
                  const Observer& observer) {
  rt::ThreadPool pool(threads);
  const auto layer =
      data.apply(data.read(filesFor(sources), pool, readObserverFor(observer)), pool);
  return layer ? rt::growthBy(*layer) : 0;
}

}  // namespace trivium
