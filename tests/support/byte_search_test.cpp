#include "support/byte_search.h"

#include <random>
#include <string>

#include "tests/catch.h"

namespace trivium::test {
namespace {

TEST_CASE("searching by vectors finds what searching by bytes does") {
  std::mt19937 random(1);
  const auto drawn = [&](size_t most, unsigned letters) {
    std::string text(random() % (most + 1), 'a');
    for (char& c : text) c = static_cast<char>('a' + random() % letters);
    return text;
  };
  size_t wrong = 0;
  for (int turn = 0; turn < 20'000; ++turn) {
    const std::string text = drawn(70, 2 + turn % 20);
    const std::string part = drawn(5, 2);
    const size_t from = random() % (text.size() + 1);
    const size_t first = findFirst(text, [](ByteVector bytes) { return bytes == 'b'; });
    if (first != std::min(text.find('b'), text.size())) ++wrong;
    if (findText(text, part, from) != text.find(part, from)) ++wrong;
  }
  CHECK(wrong == 0);
}

}  // namespace
}  // namespace trivium::test
