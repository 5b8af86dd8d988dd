#pragma once

// The writer of each format. makeWriter has checked that the format can hold the shape.

#include "runtime/write/writer.h"

namespace trivium::rt {

inline constexpr std::string_view kXmlResultsStart =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
    "<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n";

std::unique_ptr<ResultSink> makeTableWriter(WriterOptions options);
std::unique_ptr<ResultSink> makeTsvWriter(WriterOptions options);
std::unique_ptr<ResultSink> makeCsvWriter(WriterOptions options);
std::unique_ptr<ResultSink> makeJsonWriter(WriterOptions options);
std::unique_ptr<ResultSink> makeXmlWriter(WriterOptions options);
std::unique_ptr<ResultSink> makeTurtleWriter(WriterOptions options);
/// For N-Quads too.
std::unique_ptr<ResultSink> makeNTriplesWriter(WriterOptions options);
std::unique_ptr<ResultSink> makeRdfXmlWriter(WriterOptions options);
std::unique_ptr<ResultSink> makeJsonLdWriter(WriterOptions options);
std::unique_ptr<ResultSink> makeDotWriter(WriterOptions options);

}  // namespace trivium::rt
