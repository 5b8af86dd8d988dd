#include "driver/database/data_files.h"

#include <fmt/core.h>

#include "runtime/store/tally.h"
#include "support/iri.h"

namespace trivium {
namespace {

rt::DataFile fileFor(const DataSource& source) {
  rt::DataFile file{source.path,      rt::syntaxNamed(source.syntax),
                    std::nullopt,     source.encoding,
                    source.isLenient, source.content,
                    source.baseIri};
  if (source.path.find('\0') != std::string::npos)
    throw Error({.message = "the path of a data file holds a null character"}, Failure::Usage);
  if (!source.syntax.empty() && !file.syntax) {
    throw Error({.message = fmt::format("`{}` is not a data format", source.syntax),
                 .help = "use nt, nq, ttl, trig or rdf"},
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
