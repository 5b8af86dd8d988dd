#include "driver/explain/outlines.h"

namespace trivium::explain {

std::vector<Item> outlineOf(std::string_view text) {
  std::vector<Item> top;
  while (!text.empty()) {
    const size_t indent = text.find_first_not_of(' ');
    const size_t end = text.find('\n');
    const std::string line(text.substr(indent, end - indent));
    std::vector<Item>* siblings = &top;
    for (size_t depth = 0; depth < indent / 2; ++depth) siblings = &siblings->back().children;
    siblings->push_back({line.substr(0, line.find(' ')), line});
    text.remove_prefix(end + 1);
  }
  return top;
}

}  // namespace trivium::explain
