#include "tools/serve/negotiation.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <sstream>

#include "support/text.h"

namespace trivium::serve {
namespace {

constexpr std::string_view kPlainText = "text/plain";

/// Of equally welcome ones, the first wins.
constexpr auto kMediaTypes = std::to_array<MediaType>({{"text/turtle", "ttl", true},
                                                       {"application/n-triples", "nt", true},
                                                       {"application/rdf+xml", "rdf", true},
                                                       {"application/n-quads", "nq", true},
                                                       {"application/ld+json", "jsonld", true},
                                                       {"application/sparql-results+json", "json"},
                                                       {"application/sparql-results+xml", "xml"},
                                                       {"text/tab-separated-values", "tsv"},
                                                       {"text/csv", "csv"},
                                                       {"application/json", "json"},
                                                       {"application/xml", "xml"},
                                                       {"text/vnd.graphviz", "dot"},
                                                       {kPlainText, "tsv"}});

/// The ranges of an `Accept` header, with their qualities.
class Ranges {
 public:
  explicit Ranges(std::string_view accept) {
    if (accept.empty()) accept = "*/*";
    for (size_t begin = 0, end = 0; begin < accept.size(); begin = end + 1) {
      end = std::min(accept.find(',', begin), accept.size());
      const std::string_view range = accept.substr(begin, end - begin);
      const std::string written = parameterOf(range, "q");
      double quality = 1;
      std::from_chars(written.data(), written.data() + written.size(), quality);
      qualities_.emplace(essenceOf(range), quality);
    }
  }

  /// That of the most specific range which covers the type.
  double qualityOf(std::string_view type) const {
    const std::string family = std::string(type.substr(0, type.find('/'))) + "/*";
    for (const std::string_view covering :
         {type, std::string_view(family), std::string_view("*/*")}) {
      if (const auto found = qualities_.find(covering); found != qualities_.end())
        return found->second;
    }
    return 0;
  }

 private:
  std::map<std::string, double, std::less<>> qualities_;
};

}  // namespace

std::string MediaType::header() const {
  return std::string(name) + (name.starts_with("text/") ? "; charset=utf-8" : "");
}

std::string essenceOf(std::string_view mediaType) {
  std::string essence = asciiLower(mediaType.substr(0, mediaType.find(';')));
  std::erase_if(essence, [](char c) { return c == ' ' || c == '\t'; });
  return essence;
}

std::string parameterOf(std::string_view mediaType, std::string_view name) {
  if (mediaType.find(';') == std::string_view::npos) return "";
  std::istringstream parts{std::string(mediaType)};
  for (std::string part; std::getline(parts, part, ';');) {
    part = essenceOf(part);
    std::erase(part, '"');
    if (part.starts_with(std::string(name) + "=")) return part.substr(name.size() + 1);
  }
  return "";
}

std::optional<MediaType> negotiate(std::string_view accept, ResultForm form) {
  const Ranges ranges(accept);
  // Triples go out as a table only to a client that takes no RDF.
  for (const bool wantsRdf : {true, false}) {
    if (wantsRdf && form != ResultForm::Triples) continue;
    std::optional<MediaType> best;
    double bestQuality = 0;
    for (const MediaType& type : kMediaTypes) {
      if (type.isRdf != wantsRdf || (type.format == "dot" && form == ResultForm::Boolean)) continue;
      if (const double quality = ranges.qualityOf(type.name); quality > bestQuality) {
        best = type;
        bestQuality = quality;
      }
    }
    // It was the type of N-Triples before they had their own.
    if (best && best->name == kPlainText && form == ResultForm::Triples)
      return MediaType{kPlainText, "nt", true};
    if (best) return best;
  }
  return std::nullopt;
}

std::optional<MediaType> mediaTypeOf(std::string_view format) {
  const auto* found = std::ranges::find(kMediaTypes, format, &MediaType::format);
  return found == kMediaTypes.end() ? std::nullopt : std::optional(*found);
}

}  // namespace trivium::serve
