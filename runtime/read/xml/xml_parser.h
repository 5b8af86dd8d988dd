#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "runtime/read/bytes/text_window.h"

namespace trivium::rt {

inline constexpr std::string_view kXmlNamespace = "http://www.w3.org/XML/1998/namespace";

struct XmlName {
  std::string_view space;  ///< The namespace's IRI; empty for none.
  std::string_view local;
  std::string_view prefix;

  std::string iri() const { return std::string(space).append(local); }
  /// As it stands in the file.
  std::string written() const {
    return std::string(prefix).append(prefix.empty() ? "" : ":").append(local);
  }
};

struct XmlAttribute {
  XmlName name;
  std::string_view value;
};

/// Takes the parts of a document in turn. An Error that it throws gets the place of that part.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  virtual void declareNamespace(std::string_view prefix, std::string_view iri) = 0;
  virtual void open(const XmlName& name, std::span<const XmlAttribute> attributes) = 0;
  virtual void close(const XmlName& name) = 0;
  virtual void text(std::string_view piece) = 0;
  /// A comment or a processing instruction, with its delimiters.
  virtual void aside(std::string_view markup) = 0;

  /// Set by the parser, for a mistake that is not thrown.
  std::function<Location()> locateCurrentPart;
};

/// Expands the entities that the document itself declares, within a limit. The use of any other is
/// an error: no further file is ever opened.
void parseXml(TextWindow& window, XmlHandler& handler);

/// Whether `parseXml` would take an element of this name. It knows fewer letters than XML does by
/// now, and some namespaces are reserved.
bool isReadableName(std::string_view space, std::string_view local);

}  // namespace trivium::rt
