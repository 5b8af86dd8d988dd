#include "tools/repl/editor/keyboard.h"

#include <poll.h>
#include <unistd.h>

#include <bit>
#include <cerrno>

#include "support/text.h"

namespace trivium::cli {
namespace {

constexpr int kForever = -1;
/// If the rest of a character takes longer, the terminal does not speak UTF-8.
constexpr int kMillisecondsWithinCharacter = 500;

}  // namespace

std::optional<char32_t> Keyboard::next() {
  if (bytes_.empty() && !fetch(kForever)) return std::nullopt;
  const size_t length = std::countl_one(static_cast<unsigned char>(bytes_.front()));
  while (bytes_.size() < length && fetch(kMillisecondsWithinCharacter)) {
  }
  size_t used = 0;
  const char32_t character = nextCodePoint(bytes_, used);
  bytes_.erase(0, used);
  return character;
}

std::optional<char> Keyboard::waiting() {
  if (bytes_.empty() && !fetch(0)) return std::nullopt;
  return bytes_.front();
}

void Keyboard::putBack(char32_t character) {
  std::string encoded;
  appendUtf8(encoded, character);
  bytes_.insert(0, encoded);
}

bool Keyboard::fetch(int milliseconds) {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  int ready = 0;
  do {
    ready = poll(&input, 1, milliseconds);
  } while (ready < 0 && errno == EINTR);
  char byte = 0;
  if (ready <= 0 || read(STDIN_FILENO, &byte, 1) != 1) return false;
  bytes_ += byte;
  return true;
}

}  // namespace trivium::cli
