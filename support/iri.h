#pragma once

#include <string>
#include <string_view>

namespace trivium {

/// Whether `iri` starts with a scheme and a colon.
bool isAbsoluteIri(std::string_view iri);

/// Resolves `reference` by RFC 3986, 5.2. An absolute one stays exactly as written, as RDF asks.
std::string resolveIri(std::string_view base, std::string_view reference);

/// `file://` and the percent-encoded absolute form of `path`.
std::string fileIri(const std::string& path);

}  // namespace trivium
