#include "runtime/terms/temporal.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>

namespace trivium::rt {
namespace {

namespace chrono = std::chrono;

// The calendar repeats every era of 400 years. That stretches <chrono>'s 16-bit years to any size.
constexpr int64_t kYearsPerEra = 400;
constexpr int64_t kDaysPerEra = 146'097;

constexpr int64_t kMaxDurationMonths = 24 * (kMaxYear + 1);
constexpr Nanoseconds kMaxDurationTime = Nanoseconds{kMaxDurationMonths} * 31 * kDay;
constexpr std::array<std::string_view, 3> kDurationNames = {"duration", "yearMonthDuration",
                                                            "dayTimeDuration"};

/// Reads a lexical form from left to right. A mismatch is remembered until the end.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  bool atEnd() const { return rest_.empty(); }
  bool succeeded() const { return valid_ && atEnd(); }
  void require(bool condition) { valid_ = valid_ && condition; }
  void expect(char c) { require(take(c)); }

  bool take(char c) {
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string_view digits() {
    size_t length = 0;
    while (length < rest_.size() && rest_[length] >= '0' && rest_[length] <= '9') ++length;
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(length);
    require(length > 0);
    return taken;
  }

  int64_t number(std::string_view digits) {
    constexpr size_t kMaxDigits = 18;
    require(digits.size() <= kMaxDigits);
    int64_t number = 0;
    for (const char digit : digits.substr(0, kMaxDigits)) number = 10 * number + (digit - '0');
    return number;
  }

  int twoDigits(int least, int greatest) {
    const std::string_view text = digits();
    const int64_t value = number(text);
    require(text.size() == 2 && value >= least && value <= greatest);
    return valid_ ? static_cast<int>(value) : least;
  }

  /// The nanoseconds that an optional point and its digits stand for.
  int64_t fraction() {
    if (!take('.')) return 0;
    int64_t nanoseconds = 0;
    int64_t unit = kSecond;
    for (const char digit : digits()) nanoseconds += (digit - '0') * (unit /= 10);
    return nanoseconds;
  }

  /// An optional field of a duration, such as `12M`, in multiples of `unit`.
  Nanoseconds field(char letter, int64_t unit) {
    Scanner ahead = *this;
    const Nanoseconds whole = Nanoseconds{ahead.number(ahead.digits())} * unit;
    const int64_t fraction = letter == 'S' ? ahead.fraction() : 0;
    if (!ahead.valid_ || !ahead.take(letter)) return 0;
    *this = ahead;
    return whole + fraction;
  }

 private:
  std::string_view rest_;
  bool valid_ = true;
};

void scanDate(Scanner& in, Moment& moment) {
  const bool negative = in.take('-');
  const std::string_view digits = in.digits();
  const int64_t year = in.number(digits);
  in.require(digits.size() == 4 || (digits.size() > 4 && digits.front() != '0'));
  in.require(year <= kMaxYear);
  moment.year = negative ? -year : year;
  in.expect('-');
  moment.month = in.twoDigits(1, 12);
  in.expect('-');
  moment.day = in.twoDigits(1, daysInMonth(moment.year, moment.month));
}

int64_t scanTime(Scanner& in) {
  int64_t time = in.twoDigits(0, 24) * kHour;
  in.expect(':');
  time += in.twoDigits(0, 59) * kMinute;
  in.expect(':');
  time += in.twoDigits(0, 59) * kSecond;
  time += in.fraction();
  in.require(time <= kDay);
  return time;
}

std::optional<int> scanZone(Scanner& in) {
  if (in.atEnd()) return std::nullopt;
  if (in.take('Z')) return 0;
  const bool west = in.take('-');
  if (!west) in.expect('+');
  int minutes = in.twoDigits(0, 14) * 60;
  in.expect(':');
  minutes += in.twoDigits(0, 59);
  in.require(minutes <= 14 * 60);
  return west ? -minutes : minutes;
}

/// The part of `time` that is less than a second, such as `.25`. Empty if there is none.
std::string formatFraction(int64_t time) {
  std::string text = fmt::format(".{:09}", time % kSecond);
  text.erase(text.find_last_not_of(".0") + 1);
  return text;
}

bool isInRange(Nanoseconds months, Nanoseconds time) {
  return std::max(months, -months) <= kMaxDurationMonths &&
         std::max(time, -time) <= kMaxDurationTime;
}

}  // namespace

int daysInMonth(int64_t year, int month) {
  const auto last = chrono::year(static_cast<int>(year % kYearsPerEra)) / month / chrono::last;
  return static_cast<int>(static_cast<unsigned>(last.day()));
}

Nanoseconds Moment::local() const {
  const chrono::sys_days inEra = chrono::year(static_cast<int>(year % kYearsPerEra)) / month / day;
  const int64_t days = year / kYearsPerEra * kDaysPerEra + inEra.time_since_epoch().count();
  return Nanoseconds{days} * kDay + timeOfDay;
}

std::optional<Moment> Moment::at(Nanoseconds local, std::optional<int> zone) {
  if (std::max(local, -local) > kMaxDurationTime) return std::nullopt;
  // Dividing 128 bits is slow, and only times centuries away need it.
  const auto narrow = static_cast<int64_t>(local);
  auto days = narrow == local ? narrow / kDay : static_cast<int64_t>(local / kDay);
  if (Nanoseconds{days} * kDay > local) --days;
  const auto timeOfDay = static_cast<int64_t>(local - Nanoseconds{days} * kDay);
  const chrono::year_month_day inEra(
      chrono::sys_days(chrono::days(static_cast<int>(days % kDaysPerEra))));
  const int64_t year = days / kDaysPerEra * kYearsPerEra + static_cast<int>(inEra.year());
  if (std::max(year, -year) > kMaxYear) return std::nullopt;
  return Moment{.year = year,
                .month = static_cast<int>(static_cast<unsigned>(inEra.month())),
                .day = static_cast<int>(static_cast<unsigned>(inEra.day())),
                .timeOfDay = timeOfDay,
                .zone = zone};
}

std::optional<Moment> parseMoment(std::string_view lexical, Kind kind) {
  Scanner in(lexical);
  Moment moment;
  if (kind != Kind::Time) scanDate(in, moment);
  if (kind == Kind::DateTime) in.expect('T');
  if (kind != Kind::Date) moment.timeOfDay = scanTime(in);
  moment.zone = scanZone(in);
  if (!in.succeeded()) return std::nullopt;
  if (moment.timeOfDay < kDay) return moment;
  // 24:00:00 is the start of the next day.
  return Moment::at(kind == Kind::Time ? 0 : moment.local(), moment.zone);
}

std::string formatMoment(const Moment& moment, Kind kind) {
  std::string text;
  if (kind != Kind::Time) {
    text = fmt::format("{}{:04}-{:02}-{:02}", moment.year < 0 ? "-" : "", std::abs(moment.year),
                       moment.month, moment.day);
  }
  if (kind == Kind::DateTime) text += 'T';
  if (kind != Kind::Date) {
    const int64_t time = moment.timeOfDay;
    text += fmt::format("{:02}:{:02}:{:02}{}", time / kHour, time % kHour / kMinute,
                        time % kMinute / kSecond, formatFraction(time));
  }
  if (moment.zone) text += formatZone(*moment.zone);
  return text;
}

std::string formatZone(int minutes) {
  if (minutes == 0) return "Z";
  return fmt::format("{}{:02}:{:02}", minutes < 0 ? '-' : '+', std::abs(minutes) / 60,
                     std::abs(minutes) % 60);
}

std::optional<DurationType> durationTypeNamed(std::string_view name) {
  const auto* found = std::ranges::find(kDurationNames, name);
  if (found == kDurationNames.end()) return std::nullopt;
  return static_cast<DurationType>(found - kDurationNames.begin());
}

std::string_view nameOf(DurationType type) { return kDurationNames[static_cast<size_t>(type)]; }

std::optional<Duration> parseDuration(std::string_view lexical, DurationType type) {
  Scanner in(lexical);
  const int sign = in.take('-') ? -1 : 1;
  in.expect('P');
  Nanoseconds months = 0;
  Nanoseconds time = 0;
  if (type != DurationType::DayTime) {
    months += in.field('Y', 12);
    months += in.field('M', 1);
  }
  if (type != DurationType::YearMonth) {
    time += in.field('D', kDay);
    if (in.take('T')) {
      time += in.field('H', kHour);
      time += in.field('M', kMinute);
      time += in.field('S', kSecond);
    }
  }
  in.require(!lexical.ends_with('P') && !lexical.ends_with('T'));
  if (!in.succeeded() || !isInRange(months, time)) return std::nullopt;
  return Duration{sign * static_cast<int64_t>(months), sign * time, type};
}

std::optional<std::string> formatDuration(const Duration& duration) {
  if (!isInRange(duration.months, duration.time)) return std::nullopt;
  if (duration.months == 0 && duration.time == 0) {
    return duration.type == DurationType::YearMonth ? "P0M" : "PT0S";
  }
  std::string text = duration.months < 0 || duration.time < 0 ? "-P" : "P";
  const auto field = [&](int64_t amount, char letter) {
    if (amount != 0) text += fmt::format("{}{}", amount, letter);
  };
  const Nanoseconds length = std::max(duration.time, -duration.time);
  const auto time = static_cast<int64_t>(length % kDay);
  field(std::abs(duration.months) / 12, 'Y');
  field(std::abs(duration.months) % 12, 'M');
  field(static_cast<int64_t>(length / kDay), 'D');
  if (time != 0) text += 'T';
  field(time / kHour, 'H');
  field(time % kHour / kMinute, 'M');
  if (time % kMinute != 0) {
    text += fmt::format("{}{}S", time % kMinute / kSecond, formatFraction(time));
  }
  return text;
}

}  // namespace trivium::rt
