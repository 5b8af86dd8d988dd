#pragma once

// How the formats for people spell figures.

#include <string_view>

#include "driver/explain/explanation.h"

namespace trivium::explain {

/// Such as `1,234`.
std::string grouped(uint64_t count);
std::string counted(uint64_t count, std::string_view one, std::string_view many);
/// To two digits.
std::string roughCount(double count);
std::string duration(double seconds);

/// An item's time, memory and the like, separated by commas.
std::string measurementsOf(const Item& item);
/// An item's marks after an arrow, or nothing.
std::string marksOf(const Item& item);
/// The heading of an explanation that has a `stop`.
std::string caveatOf(const Explanation& explanation);
/// The title, and a few bars.
std::vector<std::string> linesOf(const Chart& chart);

}  // namespace trivium::explain
