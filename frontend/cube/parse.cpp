#include "frontend/cube/parse.h"

#include <fmt/core.h>

#include <cstring>
#include <filesystem>

#include "frontend/common/characters.h"
#include "frontend/common/source_file.h"
#include "frontend/cube/builder.h"
#include "frontend/sparql/syntax/syntax.h"
#include "support/iri.h"
#include "support/url.h"

namespace trivium::frontend::cube {
namespace {

namespace fs = std::filesystem;

Wording wording() {
  return sparql::withSparqlPhrases(
      {.descriptions = {{"FunctionName", "an aggregate such as `COUNT(…)`"}},
       .hints = {
           {"BY", "BY stands before the measures; after them, write DRILL IN"},
           {"GROUP", "a cube groups by its dimensions, each written `BY ?name { … }`"},
           {"MEASURE", "the measures stand after the dimensions, and before any operation"}}});
}

/// The parse tree of one file.
class CubeTree {
 public:
  explicit CubeTree(const Reporter& reporter)
      : parsing_(reporter, sparql::scanSparql(reporter.source().text),
                 [&](Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary) {
                   sparql::markWords(lexemes, vocabulary, Language::Cube, reporter);
                 }),
        root_(parsing_.run(&Parser::analysis, Parser::RuleAnalysis, wording())) {}

  Parser::AnalysisContext* root() const { return root_; }

 private:
  Parsing<Parser> parsing_;
  Parser::AnalysisContext* root_;
};

/// Of the file that the IRI at `span` names. BASE has no say.
fs::path pathNamed(const Reporter& reporter, Span span) {
  std::string reference = unescapeName(reporter, {span.offset + 1, span.length - 2});
  if (reference.starts_with("file:///")) reference.erase(0, std::strlen("file://"));
  if (isAbsoluteIri(reference)) {
    reporter.fail(span, fmt::format("{} is not a local file", reporter.quote(span)),
                  "SCHEMA fetches nothing; name a file relative to this one");
  }
  return fs::path(reporter.source().name).parent_path() / percentDecoded(reference);
}

Source sourceNamed(const Reporter& reporter, Span span, const Options& options) {
  const fs::path path = pathNamed(reporter, span);
  if (!options.isFromFile) {
    const Source* offered = options.schemaFile;
    const std::string name = offered ? fs::path(offered->name).filename().string() : "";
    if (offered && path.filename() == name) return *offered;
    reporter.fail(span, "SCHEMA can name a file only in a query that comes from a file",
                  offered
                      ? fmt::format("name `<{}>`, which is at hand, or write the schema out", name)
                      : "save the query in a file, or write the schema out: `SCHEMA { … }`. A "
                        "server also knows the file of its `--schema`");
  }
  auto read = readSourceFile(path);
  if (const auto* cause = std::get_if<std::string>(&read)) {
    reporter.fail(span, fmt::format("cannot read the schema file `{}`: {}", path.string(), *cause));
  }
  return std::get<Source>(std::move(read));
}

Schema schemaNamed(Span span, Reading& reading, const Options& options) {
  Reporter& reporter = reading.reporter;
  const Source source = sourceNamed(reporter, span, options);
  Options known{.baseIri = fileIri(source.name), .prefixes = options.prefixes};
  if (options.postponement) known.postponement = {{}, options.postponement->likelyPrefixes};
  auto file = std::make_unique<SchemaFile>(source, std::move(known));
  // The labels of two texts can be compared only as IRIs.
  file->reading.names.stopWaiting();
  reading.names.stopWaiting();

  const CubeTree tree(file->reading.reporter);
  Parser::SchemaContext* written = tree.root()->schema();
  if (!written || written->Iri()) {
    reporter.fail(span, fmt::format("`{}` has no inline schema", source.name),
                  "name the file that holds `SCHEMA { … }`");
  }
  Schema schema = CubeBuilder(file->reading, tree.root()).schema(written);
  reading.names.assumeAsIn(file->reading.names);
  for (const Diagnostic& warning : file->reading.reporter.warnings()) reporter.warn(warning);
  schema.file = std::move(file);
  return schema;
}

}  // namespace

Analysis parse(Reading& reading, const Options& options) {
  const CubeTree tree(reading.reporter);
  CubeBuilder builder(reading, tree.root());
  Analysis analysis{.describesSchema = tree.root()->DESCRIBE() != nullptr};
  if (Parser::SchemaContext* schema = tree.root()->schema()) {
    analysis.schema = schema->Iri() ? schemaNamed(spanOf(schema->Iri()), reading, options)
                                    : builder.schema(schema);
  }
  if (Parser::CubeContext* cube = tree.root()->cube()) {
    analysis.cube = builder.cube(cube, analysis.schema ? &*analysis.schema : nullptr);
  }
  return analysis;
}

}  // namespace trivium::frontend::cube
