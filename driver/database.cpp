#include "driver/database.h"

#include <fmt/core.h>

#include "runtime/store/dataset.h"
#include "support/iri.h"

namespace trivium {
namespace {

rt::DataFile fileFor(const DataSource& source) {
  rt::DataFile file{source.path, rt::syntaxNamed(source.syntax), std::nullopt, source.encoding};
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

Database::Database(const std::vector<DataSource>& sources, std::optional<unsigned> threads)
    : pool_(std::make_unique<rt::ThreadPool>(threads ? *threads : rt::availableCores())) {
  std::vector<rt::DataFile> files;
  files.reserve(sources.size());
  for (const DataSource& source : sources) files.push_back(fileFor(source));
  data_ = std::make_unique<rt::Dataset>(files, *pool_);
}

Database::~Database() = default;

}  // namespace trivium
