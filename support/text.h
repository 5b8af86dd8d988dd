#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace trivium {

inline constexpr char32_t kReplacementCharacter = 0xFFFD;

std::string asciiLower(std::string_view text);
std::string asciiUpper(std::string_view text);
/// What follows the last dot of a file's name, in lower case.
std::string endingOf(std::string_view path);

void appendUtf8(std::string& out, char32_t code);
/// Decodes the character at `at` and moves past it. A malformed byte reads as U+FFFD.
char32_t nextCodePoint(std::string_view text, size_t& at);
size_t countCodePoints(std::string_view text);
/// The offset of the first byte that is not well-formed UTF-8.
std::optional<size_t> findMalformedUtf8(std::string_view text);

/// The number of terminal columns that `text` takes.
size_t displayWidth(std::string_view text);
/// `text` with control characters and malformed bytes replaced, so that it cannot steer a terminal.
std::string printable(std::string_view text);

/// The candidate that `word` is most likely a misspelling of, if one is close. Ignores case.
std::optional<std::string> nearMiss(std::string_view word,
                                    const std::vector<std::string>& candidates);

}  // namespace trivium
