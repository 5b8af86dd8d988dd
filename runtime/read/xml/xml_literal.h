#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "runtime/read/xml/xml_parser.h"

namespace trivium::rt {

/// Writes the content of an element in exclusive canonical XML, as an rdf:XMLLiteral holds it.
class XmlLiteral {
 public:
  void open(const XmlName& name, std::span<const XmlAttribute> attributes);
  void close(const XmlName& name);
  void text(std::string_view piece);
  void aside(std::string_view markup) { out_ += markup; }

  bool hasOpenElement() const { return !declared_.empty(); }
  /// Gives the text so far, and starts anew.
  std::string take() { return std::exchange(out_, {}); }

 private:
  void appendAttribute(std::string_view name, std::string_view value);

  std::string out_;
  /// For each open element, the prefixes that its tag declares.
  std::vector<std::vector<std::string>> declared_;
  /// For each prefix, what the open elements declare it as, innermost last.
  std::map<std::string, std::vector<std::string>> spaces_;
};

}  // namespace trivium::rt
