#include "tests/engine/examples.h"

#include <algorithm>
#include <sstream>

#include "ir/text/print.h"
#include "tests/catch.h"

namespace trivium::test {

Lines linesOfTsv(const std::string& text) {
  Lines lines;
  std::istringstream stream(text.substr(text.find('\n') + 1));
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  std::ranges::sort(lines);
  return lines;
}

Lines linesOf(const ir::Query& query, const Data& data) {
  Lines lines;
  for (const Row& row : evaluate(query.plan, data)) {
    std::string& line = lines.emplace_back();
    for (const ir::Output& output : query.outputs) {
      if (&output != &query.outputs.front()) line += '\t';
      if (row.contains(output.column)) line += std::get<Term>(row.at(output.column)).text();
    }
  }
  std::ranges::sort(lines);
  return lines;
}

std::string textOf(const Data& data) {
  std::string text;
  for (const Quad& quad : data) {
    text += quad.subject.text() + " " + quad.predicate.text() + " " + quad.object.text() + " " +
            (quad.graph ? quad.graph->text() : "") + ".\n";
  }
  return text;
}

void forEachExample(uint32_t usualCount, const std::function<void(const Example&)>& test,
                    decltype(&randomQuery) makeQuery, decltype(&randomData) makeData) {
  uint32_t first = 1;
  uint32_t last = usualCount;
  if (const char* range = std::getenv("TRIVIUM_SEEDS")) {
    char dash = 0;
    std::istringstream(range) >> first >> dash >> last;
  }
  size_t tested = 0;
  for (uint32_t seed = first; seed <= last; ++seed) {
    Example example{seed, makeData(seed), makeQuery(seed)};
    INFO("seed " << seed << "\n" << ir::print(example.query));
    try {
      example.expected = linesOf(example.query, example.data);
      if (example.expected.empty() && seed % 4 != 0) continue;
      test(example);
      ++tested;
    } catch (const TooManyRows&) {
      continue;
    }
  }
  CHECK(3 * tested > last - first);
}

}  // namespace trivium::test
