#include "driver/explain/figures.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "support/text.h"

namespace trivium::explain {
namespace {

std::string size(uint64_t bytes) {
  if (bytes < 1 << 20) return fmt::format("{} KiB", (bytes + 1023) / 1024);
  return fmt::format("{:.1f} MiB", static_cast<double>(bytes) / (1 << 20));
}

struct Bar {
  std::string label;
  uint64_t value = 0;
};

/// Neighbouring values are added up, so that there are at `most` so many.
std::vector<Bar> barsOf(const Chart& chart, size_t most) {
  const std::vector<uint64_t>& values = chart.values;
  const bool isRounds = chart.axis == Chart::Axis::Rounds;
  const size_t first = isRounds ? 0 : std::ranges::find_if(values, [](uint64_t value) {
                                        return value > 0;
                                      }) - values.begin();
  const size_t each = (values.size() - first + most - 1) / most;
  std::vector<Bar> bars;
  for (size_t begin = first; begin < values.size(); begin += each) {
    const size_t end = std::min(begin + each, values.size());
    const uint64_t least = isRounds ? begin : (uint64_t{1} << begin) / 2;
    const uint64_t greatest = isRounds ? end - 1 : (uint64_t{1} << (end - 1)) - 1;
    Bar& bar = bars.emplace_back(
        Bar{least == greatest ? grouped(least) : grouped(least) + "–" + grouped(greatest)});
    for (size_t at = begin; at < end; ++at) bar.value += values[at];
  }
  return bars;
}

std::string drawn(uint64_t value, uint64_t greatest, size_t columns) {
  constexpr std::array kEighths = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  const auto eighths =
      value == 0 ? 0 : static_cast<size_t>(std::ceil(8.0 * columns * value / greatest));
  std::string bar;
  for (size_t column = 0; column < eighths / 8; ++column) bar += "█";
  return bar + kEighths[eighths % 8];
}

}  // namespace

std::string grouped(uint64_t count) {
  std::string digits = std::to_string(count);
  for (size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
  return digits;
}

std::string counted(uint64_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", grouped(count), count == 1 ? one : many);
}

std::string roughCount(double count) {
  if (count < 0.95) return count == 0 ? "0" : "<1";
  if (count >= 1e12) return fmt::format("~{:.1e}", count);
  const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(count)) - 1));
  return "~" + grouped(std::llround(std::round(count / unit) * unit));
}

std::string duration(double seconds) {
  if (seconds >= 1) return fmt::format("{:.2f} s", seconds);
  return fmt::format("{:.{}f} ms", 1000 * seconds, seconds < 0.01 ? 2 : 1);
}

std::string measurementsOf(const Item& item) {
  std::vector<std::string> figures;
  if (item.seconds) figures.push_back(duration(*item.seconds));
  if (item.bytes) figures.push_back(size(*item.bytes));
  if (item.kind == "search" && item.runs) {
    figures.push_back(counted(*item.runs, "search", "searches"));
  } else if (item.runs && item.runs != 1) {
    figures.push_back(counted(*item.runs, "run", "runs"));
  }
  if (item.threads > 0U) figures.push_back(counted(*item.threads, "thread", "threads"));
  if (!item.tier.empty()) figures.push_back(item.tier + " tier");
  for (const auto& [unit, count] : item.events) figures.push_back(grouped(count) + " " + unit);
  return fmt::format("{}", fmt::join(figures, ", "));
}

std::string marksOf(const Item& item) {
  return item.marks.empty() ? "" : fmt::format("◀ {}", fmt::join(item.marks, "; "));
}

std::string caveatOf(const Explanation& explanation) {
  return fmt::format("{}: {}",
                     explanation.totals ? "Partial figures, of a run that did not end"
                                        : "No figures, as the run did not begin",
                     explanation.stop->what());
}

std::vector<std::string> linesOf(const Chart& chart) {
  constexpr size_t kMostBars = 12;
  constexpr size_t kColumns = 24;
  const std::vector<Bar> bars = barsOf(chart, kMostBars);
  uint64_t greatest = 0;
  size_t labelWidth = 0;
  for (const Bar& bar : bars) {
    greatest = std::max(greatest, bar.value);
    labelWidth = std::max(labelWidth, displayWidth(bar.label));
  }
  std::vector<std::string> lines = {chart.title};
  for (const Bar& bar : bars) {
    lines.push_back(fmt::format("  {:>{}} {} {}", bar.label, labelWidth,
                                drawn(bar.value, greatest, kColumns), grouped(bar.value)));
  }
  return lines;
}

}  // namespace trivium::explain
