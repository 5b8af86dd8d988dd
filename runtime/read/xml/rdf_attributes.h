#pragma once

#include <optional>
#include <vector>

#include "runtime/read/xml/xml_parser.h"

namespace trivium::rt {

/// Refuses a name that gives no IRI, or that belongs to the syntax and means nothing in this role.
void requireTermName(const XmlName& name, std::string_view role);

/// The attributes of one tag of RDF/XML, by their meaning.
struct RdfAttributes {
  /// `isVersion12` is whether an element around it has declared that. Without it, the attributes
  /// of ITS are properties.
  RdfAttributes(std::span<const XmlAttribute> all, bool isVersion12);

  std::optional<std::string_view> id, nodeId, about, resource, parseType, datatype, base, language;
  std::optional<std::string_view> annotation, annotationNodeId, version, direction;
  std::vector<XmlAttribute> properties;
  bool isVersion12;

 private:
  std::optional<std::string_view>* slotFor(std::string_view local);
};

}  // namespace trivium::rt
