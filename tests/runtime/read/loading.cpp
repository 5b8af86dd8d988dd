#include "tests/runtime/read/loading.h"

#include <fmt/core.h>

#include <cstdlib>
#include <fstream>
#include <map>
#include <stdexcept>

namespace trivium::test {

ScratchFolder::ScratchFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "trivium-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a scratch folder");
  path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(std::string_view name, std::string_view content) const {
  std::ofstream(path(name), std::ios::binary) << content;
  return path(name);
}

Lines Loaded::lines() const {
  std::map<rt::TermId, size_t> blanks;
  Lines result;
  for (const rt::Quad& quad : quads) {
    std::string& line = result.emplace_back();
    for (const rt::TermId term : {quad.subject, quad.predicate, quad.object, quad.graph}) {
      if (term == rt::TermId::Unbound) continue;
      if (!line.empty()) line += ' ';
      if (TermView(terms.text(term)).isBlank()) {
        line += fmt::format("_:{}", blanks.emplace(term, blanks.size() + 1).first->second);
      } else {
        line += terms.text(term);
      }
    }
  }
  return result;
}

Lines load(std::string_view name, std::string_view content) {
  const ScratchFolder folder;
  Loaded loaded;
  rt::readFile({folder.write(name, content)}, loaded);
  return loaded.lines();
}

Error refusal(std::string_view name, std::string_view content) {
  try {
    load(name, content);
  } catch (const Error& error) {
    return error;
  }
  throw std::runtime_error(fmt::format("this was accepted: {}", content.substr(0, 200)));
}

std::string complaint(std::string_view name, std::string_view content) {
  const Diagnostic diagnostic = refusal(name, content).diagnostic();
  if (!diagnostic.location) return diagnostic.message;
  return fmt::format("{}:{}: {}", diagnostic.location->line, diagnostic.location->column(),
                     diagnostic.message);
}

std::string repeated(std::string_view text, size_t times) {
  std::string result;
  for (; times > 0; --times) result += text;
  return result;
}

}  // namespace trivium::test
