#include "driver/query/near_terms.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"

namespace trivium {
namespace {

constexpr uint32_t kMostComparedTerms = 4096;
constexpr size_t kLongestLocalName = 64;

std::string_view namespaceOf(std::string_view iri) {
  return iri.substr(1, iri.size() - 2 - localNameOf(iri).size());
}

/// The likelier mistakes come first.
std::vector<std::string> namesOneMistakeFrom(const std::string& name) {
  std::vector<std::string> names = {asciiLower(name)};
  for (size_t at = 0; at < name.size(); ++at) {
    names.emplace_back(name)[at] ^= 'a' ^ 'A';
    if (at > 0) names.emplace_back(name).replace(at - 1, 2, {name[at], name[at - 1]});
    names.emplace_back(name).erase(at, 1);
  }
  for (size_t at = 0; at <= name.size(); ++at) {
    for (char letter = 'a'; letter <= 'z'; ++letter) {
      names.emplace_back(name).insert(at, 1, letter);
      if (at < name.size()) names.emplace_back(name)[at] = letter;
    }
  }
  return names;
}

std::optional<std::string> lookUpVariants(std::string_view iri, const rt::Dataset& data) {
  const std::string name(localNameOf(iri));
  const auto isKnown = [&](const std::string& text) {
    return data.dictionary().find(text) != rt::TermId::Unbound;
  };
  for (const auto& [prefix, space] : data.prefixes()) {
    if (std::string text = fmt::format("<{}{}>", space, name); isKnown(text)) return text;
  }
  // A number's neighbours exist, and say nothing.
  if (name.size() > kLongestLocalName || name.find_first_of("0123456789") != std::string::npos)
    return std::nullopt;
  for (const std::string& variant : namesOneMistakeFrom(name)) {
    if (std::string text = fmt::format("<{}{}>", namespaceOf(iri), variant); isKnown(text))
      return text;
  }
  return std::nullopt;
}

}  // namespace

std::string_view localNameOf(std::string_view iri) {
  const std::string_view content = TermView(iri).escapedContent();
  return content.substr(content.find_last_of("/#:") + 1);
}

std::optional<std::string> nearestAmong(std::string_view iri,
                                        const std::vector<std::string_view>& candidates) {
  const std::string_view name = localNameOf(iri);
  if (name.empty() || name.size() > kLongestLocalName) return std::nullopt;
  std::vector<std::string_view> others;
  std::vector<std::string> names;
  for (const std::string_view candidate : candidates) {
    if (candidate == iri || !candidate.starts_with('<')) continue;
    const std::string_view other = localNameOf(candidate);
    if (other == name) return std::string(candidate);
    if (other.size() > 2 * name.size()) continue;
    others.push_back(candidate);
    names.emplace_back(other);
  }
  const std::optional<std::string> near = nearMiss(name, names);
  if (!near) return std::nullopt;
  return std::string(others[std::ranges::find(names, *near) - names.begin()]);
}

std::optional<std::string> nearestTerm(std::string_view iri,
                                       std::vector<std::string_view> candidates,
                                       const rt::Dataset& data) {
  const rt::Dictionary& terms = data.dictionary();
  if (terms.size() > kMostComparedTerms) {
    if (auto found = lookUpVariants(iri, data)) return found;
  } else {
    for (uint32_t id = 1; id < terms.size(); ++id) candidates.push_back(terms.text(rt::TermId{id}));
  }
  return nearestAmong(iri, candidates);
}

}  // namespace trivium
