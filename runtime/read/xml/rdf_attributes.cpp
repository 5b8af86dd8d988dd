#include "runtime/read/xml/rdf_attributes.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/terms/xml_name.h"
#include "support/vocabulary.h"

namespace trivium::rt {

void requireTermName(const XmlName& name, std::string_view role) {
  if (name.space.empty()) {
    throw Error({.message = fmt::format("`{}` has no namespace, which {} needs", name.local, role),
                 .help = "give it a prefix; if the file is not RDF/XML, convert it"});
  }
  if (name.space == rdf::kNamespace && isRdfXmlSyntax(name.local))
    throw Error({.message = fmt::format("`{}` cannot be {}", name.written(), role)});
}

RdfAttributes::RdfAttributes(std::span<const XmlAttribute> all, bool isVersion12)
    : isVersion12(isVersion12) {
  for (auto [name, value] : all) {
    if (name.space == kXmlNamespace && name.local == "base") base = value;
    if (name.space == kXmlNamespace && name.local == "lang") language = value;
    if (asciiLower(name.written().substr(0, 3)) == "xml") continue;
    // Early RDF/XML wrote these without a prefix.
    static constexpr std::string_view kBare[] = {"ID", "about", "resource", "parseType", "type"};
    if (name.space.empty() && std::ranges::count(kBare, name.local) > 0)
      name.space = rdf::kNamespace;
    if (auto* slot = name.space == rdf::kNamespace ? slotFor(name.local) : nullptr) {
      *slot = value;
    } else {
      requireTermName(name, "a property attribute");
      properties.push_back({name, value});
    }
  }
  if (version) this->isVersion12 = version->starts_with("1.2");
  if (!this->isVersion12) return;
  std::erase_if(properties, [&](const XmlAttribute& each) {
    const bool isOfIts = each.name.space == kItsNamespace;
    if (isOfIts && each.name.local == "dir") direction = each.value;
    return isOfIts && (each.name.local == "dir" || each.name.local == "version");
  });
}

std::optional<std::string_view>* RdfAttributes::slotFor(std::string_view local) {
  if (local == "ID") return &id;
  if (local == "nodeID") return &nodeId;
  if (local == "about") return &about;
  if (local == "resource") return &resource;
  if (local == "parseType") return &parseType;
  if (local == "annotation") return &annotation;
  if (local == "annotationNodeID") return &annotationNodeId;
  if (local == "version") return &version;
  return local == "datatype" ? &datatype : nullptr;
}

}  // namespace trivium::rt
