#include "runtime/write/writer.h"

#include <fmt/core.h>

#include <atomic>
#include <stdexcept>

#include "runtime/write/excerpt.h"
#include "runtime/write/formats.h"
#include "support/text.h"

namespace trivium::rt {
namespace {

class BooleanWriter final : public ResultSink {
 public:
  explicit BooleanWriter(WriterOptions options) : options_(std::move(options)) {}

  void start(std::span<const ResultColumn> /*columns*/, const QueryTerms& /*terms*/,
             unsigned /*threads*/) override {}

  void consume(unsigned /*thread*/, ColumnSpan rows) override {
    if (rows.count > 0) answer_ = true;
  }

  void finish() override { options_.write(spell(answer_)); }

 private:
  std::string spell(bool answer) const {
    switch (options_.format) {
      case Format::Json: return fmt::format("{{\"head\":{{}},\"boolean\":{}}}\n", answer);
      case Format::Xml:
        return fmt::format("{}<head/>\n<boolean>{}</boolean>\n</sparql>\n", kXmlResultsStart,
                           answer);
      default: return fmt::format("{}\n", answer);
    }
  }

  WriterOptions options_;
  std::atomic<bool> answer_ = false;
};

/// Keeps data from steering a terminal, by the escape that Turtle, TSV and JSON share.
std::string withControlsEscaped(std::string_view text) {
  std::string escaped;
  for (size_t at = 0; at < text.size();) {
    const std::string_view rest = text.substr(at);
    const char32_t code = nextCodePoint(text, at);
    const std::string_view character = rest.substr(0, rest.size() - (text.size() - at));
    const bool isPlain =
        (code >= ' ' && code <= '~') || code == '\t' || code == '\n' || rest.starts_with("\r\n");
    if (isPlain || printable(character) == character) {
      escaped += character;
    } else {
      escaped += fmt::format("\\u{:04X}", static_cast<uint32_t>(code));
    }
  }
  return escaped;
}

std::unique_ptr<ResultSink> makeRowWriter(WriterOptions options) {
  // The table has its own way, since it must know how wide each cell comes out.
  if (options.width > 0 && options.format != Format::Table) {
    options.write = [write = std::move(options.write)](std::string_view text) {
      write(withControlsEscaped(text));
    };
  }
  switch (options.format) {
    case Format::Table: return makeTableWriter(std::move(options));
    case Format::Tsv: return makeTsvWriter(std::move(options));
    case Format::Csv: return makeCsvWriter(std::move(options));
    case Format::Json: return makeJsonWriter(std::move(options));
    case Format::Xml: return makeXmlWriter(std::move(options));
    case Format::Turtle: return makeTurtleWriter(std::move(options));
    case Format::NTriples:
    case Format::NQuads: return makeNTriplesWriter(std::move(options));
    case Format::RdfXml: return makeRdfXmlWriter(std::move(options));
    case Format::JsonLd: return makeJsonLdWriter(std::move(options));
    case Format::Dot: return makeDotWriter(std::move(options));
  }
  throw std::logic_error("a format has no writer");
}

}  // namespace

std::optional<Format> formatNamed(std::string_view name) {
  static constexpr std::pair<std::string_view, Format> kNames[] = {
      {"table", Format::Table},   {"tsv", Format::Tsv},           {"csv", Format::Csv},
      {"json", Format::Json},     {"srj", Format::Json},          {"xml", Format::Xml},
      {"srx", Format::Xml},       {"ttl", Format::Turtle},        {"turtle", Format::Turtle},
      {"nt", Format::NTriples},   {"ntriples", Format::NTriples}, {"nq", Format::NQuads},
      {"nquads", Format::NQuads}, {"dot", Format::Dot},           {"gv", Format::Dot},
      {"rdf", Format::RdfXml},    {"jsonld", Format::JsonLd}};
  const std::string lower = asciiLower(name);
  for (const auto& [known, format] : kNames) {
    if (known == lower) return format;
  }
  return std::nullopt;
}

bool isRdfFormat(Format format) {
  return format == Format::Turtle || format == Format::NTriples || format == Format::NQuads ||
         format == Format::RdfXml || format == Format::JsonLd;
}

std::unique_ptr<ResultSink> makeWriter(WriterOptions options) {
  const bool isBoolean = options.form == ResultForm::Boolean;
  if ((isRdfFormat(options.format) && options.form != ResultForm::Triples) ||
      (options.format == Format::Dot && isBoolean)) {
    throw Error({.message = fmt::format("this format holds triples, but the query gives {}",
                                        isBoolean ? "true or false" : "a table"),
                 .help = "choose `table`, `tsv`, `csv`, `json` or `xml` with `--format`"},
                Failure::Usage);
  }
  if (isBoolean) return std::make_unique<BooleanWriter>(std::move(options));
  if (options.mostLines && (options.format == Format::Table || options.format == Format::Turtle))
    return makeExcerptWriter(std::move(options), makeRowWriter);
  return makeRowWriter(std::move(options));
}

}  // namespace trivium::rt
