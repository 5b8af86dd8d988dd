#include "tools/serve/fields.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "support/iri.h"
#include "support/text.h"
#include "support/url.h"
#include "tools/serve/charset.h"
#include "tools/serve/connection.h"

namespace trivium::serve {

void Fields::addEncoded(std::string form, const std::string& charset) {
  std::ranges::replace(form, '+', ' ');
  std::istringstream pairs(form);
  for (std::string pair; std::getline(pairs, pair, '&');) {
    const size_t equals = std::min(pair.find('='), pair.size());
    emplace(percentDecoded(pair.substr(0, equals)),
            asUtf8(percentDecoded(pair.substr(std::min(equals + 1, pair.size())), true), charset));
  }
}

std::optional<std::string> Fields::single(const std::string& name) const {
  if (count(name) > 1) throw Refusal{400, fmt::format("the request has more than one `{}`", name)};
  return contains(name) ? std::optional(find(name)->second) : std::nullopt;
}

std::vector<std::string> Fields::iris(const std::string& name) const {
  std::vector<std::string> all;
  for (auto [each, end] = equal_range(name); each != end; ++each) {
    const std::string& iri = each->second;
    if (iri.empty()) continue;
    if (!isAbsoluteIri(iri) || findMalformedUtf8(iri))
      throw Refusal{400, fmt::format("`{}` is not an absolute IRI", name)};
    all.push_back(iri);
  }
  return all;
}

}  // namespace trivium::serve
