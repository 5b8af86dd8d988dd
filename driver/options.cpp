#include "trivium/options.h"

#include <filesystem>

#include "runtime/write/writer.h"
#include "support/text.h"

namespace trivium {
namespace {

std::string endingOf(std::string_view path) {
  const std::string ending = std::filesystem::path(path).extension().string();
  return asciiLower(ending.empty() ? ending : ending.substr(1));
}

}  // namespace

std::optional<Language> languageOfFile(std::string_view path) {
  const std::string ending = endingOf(path);
  if (ending == "rq" || ending == "sparql" || ending == "ru") return Language::Sparql;
  if (ending == "rdfpath") return Language::RdfPath;
  if (ending == "trial") return Language::Trial;
  if (ending == "sparqal") return Language::Sparqal;
  if (ending == "cube") return Language::Cube;
  if (ending == "tir") return Language::Ir;
  return std::nullopt;
}

std::optional<std::string> formatOfFile(std::string_view path) {
  const std::string ending = endingOf(path);
  return rt::formatNamed(ending) ? std::optional(ending) : std::nullopt;
}

}  // namespace trivium
