#pragma once

// Dates, times and durations, and their lexical forms in XML Schema 1.1.

#include <optional>
#include <string>
#include <string_view>

#include "runtime/terms/value.h"

namespace trivium::rt {

using Nanoseconds = __int128;

inline constexpr int64_t kSecond = 1'000'000'000;
inline constexpr int64_t kMinute = 60 * kSecond;
inline constexpr int64_t kHour = 60 * kMinute;
inline constexpr int64_t kDay = 24 * kHour;
/// Enough for the age of the universe, which real data mentions.
inline constexpr int64_t kMaxYear = 999'999'999'999;

constexpr bool isMoment(Kind kind) { return kind >= Kind::DateTime && kind <= Kind::Time; }

/// A dateTime, a date (at midnight) or a time (on 1970-01-01), in the proleptic Gregorian calendar.
struct Moment {
  int64_t year = 1970;
  int month = 1;
  int day = 1;
  int64_t timeOfDay = 0;    ///< In nanoseconds.
  std::optional<int> zone;  ///< Minutes east of UTC.

  /// What a clock in `zone` shows at `local`. Nothing if the year is out of range.
  static std::optional<Moment> at(Nanoseconds local, std::optional<int> zone);
  /// Since 1970 began on the clocks of its own zone.
  Nanoseconds local() const;
  /// Since 1970 began in UTC, which also stands in for a missing zone.
  Nanoseconds instant() const { return local() - Nanoseconds{zone.value_or(0)} * kMinute; }
};

int daysInMonth(int64_t year, int month);
/// `kind` is DateTime, Date or Time. Digits beyond nanoseconds are ignored.
std::optional<Moment> parseMoment(std::string_view lexical, Kind kind);
std::string formatMoment(const Moment& moment, Kind kind);
/// Such as `Z` or `-08:00`.
std::string formatZone(int minutes);

enum class DurationType { General, YearMonth, DayTime };

/// By the datatype's name in XML Schema.
std::optional<DurationType> durationTypeNamed(std::string_view name);
std::string_view nameOf(DurationType type);

/// The two parts never have opposite signs.
struct Duration {
  int64_t months = 0;
  Nanoseconds time = 0;
  DurationType type = DurationType::DayTime;

  Duration operator-() const { return {-months, -time, type}; }
};

std::optional<Duration> parseDuration(std::string_view lexical, DurationType type);
/// Nothing if it is longer than any two moments are apart.
std::optional<std::string> formatDuration(const Duration& duration);

}  // namespace trivium::rt
