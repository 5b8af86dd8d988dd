#include "runtime/read/xml/xml_literal.h"

#include <algorithm>

namespace trivium::rt {

void XmlLiteral::open(const XmlName& name, std::span<const XmlAttribute> attributes) {
  std::vector<XmlAttribute> sorted(attributes.begin(), attributes.end());
  std::sort(sorted.begin(), sorted.end(), [](const XmlAttribute& a, const XmlAttribute& b) {
    return std::pair(a.name.space, a.name.local) < std::pair(b.name.space, b.name.local);
  });
  std::map<std::string, std::string_view> used = {{std::string(name.prefix), name.space}};
  for (const XmlAttribute& attribute : sorted) {
    if (!attribute.name.prefix.empty()) used.emplace(attribute.name.prefix, attribute.name.space);
  }

  out_.append("<").append(name.written());
  declared_.emplace_back();
  for (const auto& [prefix, space] : used) {
    std::vector<std::string>& inScope = spaces_[prefix];
    if (space == kXmlNamespace || (inScope.empty() ? space.empty() : space == inScope.back())) {
      continue;
    }
    appendAttribute(prefix.empty() ? "xmlns" : "xmlns:" + prefix, space);
    inScope.emplace_back(space);
    declared_.back().push_back(prefix);
  }
  for (const XmlAttribute& attribute : sorted) {
    appendAttribute(attribute.name.written(), attribute.value);
  }
  out_ += '>';
}

void XmlLiteral::close(const XmlName& name) {
  out_.append("</").append(name.written()).append(">");
  for (const std::string& prefix : declared_.back()) spaces_[prefix].pop_back();
  declared_.pop_back();
}

void XmlLiteral::text(std::string_view piece) {
  for (const char c : piece) {
    switch (c) {
      case '&': out_ += "&amp;"; break;
      case '<': out_ += "&lt;"; break;
      case '>': out_ += "&gt;"; break;
      case '\r': out_ += "&#xD;"; break;
      default: out_ += c;
    }
  }
}

void XmlLiteral::appendAttribute(std::string_view name, std::string_view value) {
  out_.append(" ").append(name).append("=\"");
  for (const char c : value) {
    switch (c) {
      case '&': out_ += "&amp;"; break;
      case '<': out_ += "&lt;"; break;
      case '"': out_ += "&quot;"; break;
      case '\t': out_ += "&#x9;"; break;
      case '\n': out_ += "&#xA;"; break;
      case '\r': out_ += "&#xD;"; break;
      default: out_ += c;
    }
  }
  out_ += '"';
}

}  // namespace trivium::rt
