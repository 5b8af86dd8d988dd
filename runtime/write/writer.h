#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "runtime/write/result_sink.h"
#include "trivium/error.h"
#include "trivium/result_form.h"
#include "trivium/term.h"

namespace trivium::rt {

enum class Format { Table, Tsv, Csv, Json, Xml, Turtle, NTriples, NQuads, RdfXml, JsonLd, Dot };

/// By the word that `--format` takes, or by a file ending without its dot.
std::optional<Format> formatNamed(std::string_view name);
/// Whether the format holds triples only.
bool isRdfFormat(Format format);

struct WriterOptions {
  Format format = Format::Tsv;
  /// For triples, N-Quads takes a fourth column as the graph.
  ResultForm form = ResultForm::Solutions;
  Prefixes prefixes;
  /// The terminal's width in columns, or 0 for no limit.
  size_t width = 0;
  /// A table or Turtle shows only the start of a result that takes more lines, and counts the rest.
  std::optional<size_t> mostLines;
  bool colour = false;
  /// Takes the text piece by piece, never from two threads at once. May throw.
  std::function<void(std::string_view)> write;
  std::function<void(const Diagnostic&)> warn;
};

/// Throws a usage Error if the format cannot hold the form. For Dot, only `start` can tell.
std::unique_ptr<ResultSink> makeWriter(WriterOptions options);

}  // namespace trivium::rt
