/// Catch2, in version 2 (Debian 12) or 3 (Debian 13), with the matchers under their shorter names.
#pragma once

#if __has_include(<catch2/catch_all.hpp>)

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators_all.hpp>
#include <catch2/matchers/catch_matchers_all.hpp>

#include <string>

// NOLINTBEGIN(readability-identifier-naming)
namespace Catch {

using Matchers::EndsWith;
using Matchers::Matches;
using Matchers::Predicate;
using Matchers::StartsWith;

inline auto Contains(const std::string& part) { return Matchers::ContainsSubstring(part); }

}  // namespace Catch
// NOLINTEND(readability-identifier-naming)

#else

#include <catch2/catch.hpp>

#endif
