#include "support/iri.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <filesystem>

namespace trivium {
namespace {

/// Each part keeps its delimiter, so an absent part differs from an empty one.
struct Parts {
  std::string_view scheme, authority, path, query, fragment;
};

std::string_view takeUntil(std::string_view& text, size_t end) {
  const std::string_view taken = text.substr(0, end);
  text.remove_prefix(taken.size());
  return taken;
}

Parts split(std::string_view iri) {
  Parts parts;
  if (isAbsoluteIri(iri)) parts.scheme = takeUntil(iri, iri.find(':') + 1);
  if (iri.starts_with("//")) parts.authority = takeUntil(iri, iri.find_first_of("/?#", 2));
  parts.path = takeUntil(iri, iri.find_first_of("?#"));
  parts.query = takeUntil(iri, iri.find('#'));
  parts.fragment = iri;
  return parts;
}

std::string removeDotSegments(std::string_view path) {
  std::string result;
  while (!path.empty()) {
    const bool rooted = path.front() == '/';
    const std::string_view segment = takeUntil(path, path.find('/', 1));
    const std::string_view name = segment.substr(rooted ? 1 : 0);
    if (name != "." && name != "..") {
      result += segment;
    } else if (!rooted) {
      takeUntil(path, 1);
    } else {
      if (name == "..") result.erase(result.find('/') == std::string::npos ? 0 : result.rfind('/'));
      if (path.empty()) result += '/';
    }
  }
  return result;
}

}  // namespace

bool isAbsoluteIri(std::string_view iri) {
  const auto isLetter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
  const auto end = std::find_if_not(iri.begin(), iri.end(), [&](char c) {
    return isLetter(c) || (c >= '0' && c <= '9') || c == '+' || c == '-' || c == '.';
  });
  return end != iri.end() && *end == ':' && isLetter(iri.front());
}

std::string resolveIri(std::string_view base, std::string_view reference) {
  if (isAbsoluteIri(reference)) return std::string(reference);
  const Parts from = split(base);
  const Parts to = split(reference);
  std::string path;
  std::string_view query = to.query;
  if (!to.authority.empty() || to.path.starts_with('/')) {
    path = removeDotSegments(to.path);
  } else if (to.path.empty()) {
    path = from.path;
    if (query.empty()) query = from.query;
  } else {
    const bool atRoot = !from.authority.empty() && from.path.empty();
    const std::string folder(atRoot ? "/" : from.path.substr(0, from.path.rfind('/') + 1));
    path = removeDotSegments(folder + std::string(to.path));
  }
  return fmt::format("{}{}{}{}{}", from.scheme,
                     to.authority.empty() ? from.authority : to.authority, path, query,
                     to.fragment);
}

std::string fileIri(const std::string& path) {
  std::string iri = "file://";
  for (const unsigned char c : std::filesystem::absolute(path).lexically_normal().string()) {
    if (std::isalnum(c) || std::string_view("/-._~").find(c) != std::string_view::npos) {
      iri += static_cast<char>(c);
    } else {
      iri += fmt::format("%{:02X}", c);
    }
  }
  return iri;
}

}  // namespace trivium
