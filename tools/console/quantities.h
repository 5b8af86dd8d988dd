#pragma once

// The numbers that flags take. Mistakes are thrown as a usage Error.

#include <cstdint>
#include <string>

namespace trivium::cli {

unsigned parseCount(std::string_view flag, const std::string& word, unsigned least, unsigned most);
double parseSeconds(std::string_view flag, const std::string& word);
/// K, M, G and T are powers of 1024, and may be followed by `B` or `iB`.
uint64_t parseBytes(std::string_view flag, const std::string& word);

}  // namespace trivium::cli
