#pragma once

// The values of `--timeout` and `--memory-limit`. Mistakes are thrown as a usage Error.

#include <cstdint>
#include <string>

namespace trivium::cli {

double parseSeconds(const std::string& word);
/// K, M, G and T are powers of 1024, and may be followed by `B` or `iB`.
uint64_t parseBytes(const std::string& word);

}  // namespace trivium::cli
