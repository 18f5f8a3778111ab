#include "history/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <set>
#include <string_view>

#include <numeric>
#include "history/spelling.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/numbers.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

namespace chrono = std::chrono;

constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyz";

/// What a cell says, before the order of its numbers is known.
struct DateParts {
  std::vector<std::string> numbers;
  int month = 0;    // if given by name
  char period = 0;  // q for a quarter, w for an ISO week
  double time_of_day = 0;
  double offset = 0;
};

// Takes "14:30", "2:30:05.5 pm" or "14:30+01:00" off the end, as a share of a day.
std::optional<double> take_time_of_day(std::string& text, double& offset) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) return 0;
  if (colon == 0) return std::nullopt;
  const std::size_t start = text.find_last_not_of(kDigits, colon - 1) + 1;
  const std::size_t end = std::min(text.find_first_not_of("0123456789:.,", colon), text.size());
  std::string clock = text.substr(start, end - start) + ":";
  std::ranges::replace(clock, ',', '.');
  std::string rest = text.substr(end);
  std::erase_if(rest, [](char c) { return c == ' ' || c == ':' || c == '.'; });
  text.resize(start > 1 && text[start - 1] == 't' && kDigits.find(text[start - 2]) != kDigits.npos
                  ? start - 1
                  : start);
  double hours = 0;
  for (double unit = 1; !clock.empty(); unit /= 60) {
    const auto part = parse_number<double>(clock.substr(0, clock.find(':')));
    if (!part || *part > (unit == 1 ? 24 : 61)) return std::nullopt;
    hours += *part * unit;
    clock.erase(0, clock.find(':') + 1);
  }
  if (rest.starts_with("am") || rest.starts_with("pm")) {
    hours = std::fmod(hours, 12) + (rest.front() == 'p' ? 12 : 0);
    rest.erase(0, 2);
  }
  // A zone's name, such as UTC or CEST, leaves the clock as it reads.
  const std::size_t letters = std::min(rest.find_first_not_of(kLetters), rest.size());
  if (letters > 4) return std::nullopt;
  if (rest.erase(0, letters).empty()) return hours / 24;
  const std::optional<int> zone = parse_number<int>(rest.size() <= 3 ? rest + "00" : rest);
  if (!zone || (rest[0] != '+' && rest[0] != '-')) return std::nullopt;
  offset = (std::trunc(*zone / 100.0) + *zone % 100 / 60.0) / 24;
  return hours / 24;
}

// In English, German, French, Spanish, Italian, Portuguese and Dutch. Weekdays come last.
constexpr std::array<std::string_view, 13> kNames{
    " january januar janvier enero gennaio janeiro januari",
    " february februar fevrier febrero febbraio fevereiro februari",
    " march marz maerz mrz mars marzo marco maart mrt",
    " april avril abril aprile",
    " may mai mayo maggio maio mei",
    " june juni juin junio giugno junho",
    " july juli juillet julio luglio julho",
    " august aout agosto augustus",
    " september septembre septiembre settembre setembro",
    " october oktober octobre octubre ottobre outubro",
    " november novembre noviembre novembro",
    " december dezember decembre diciembre dicembre dezembro",
    " monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag "
    "freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche"};

// From 1 for a month, 13 for a weekday, and otherwise 0.
int calendar_place(std::string_view word) {
  if (word.size() < 3 || word.find_first_not_of(kLetters) != std::string_view::npos) return 0;
  const std::string start = " " + std::string(word);
  const auto found = std::ranges::find_if(
      kNames, [&](std::string_view names) { return names.find(start) != std::string_view::npos; });
  return found == kNames.end() ? 0 : static_cast<int>(found - kNames.begin()) + 1;
}

bool add_word(std::string_view word, DateParts& parts) {
  if (word == "q") parts.period = 'q';
  if (word == "w" || word == "wk" || word == "week" || word == "kw") parts.period = 'w';
  const int place = calendar_place(word);
  if (place > 0 && place <= 12) parts.month = place;
  constexpr std::array<std::string_view, 11> kOthers{"q",  "w",  "wk", "week", "kw", "m",
                                                     "st", "nd", "rd", "th",   "de"};
  return place > 0 || std::ranges::count(kOthers, word) > 0;
}

std::optional<DateParts> parts_of(std::string text) {
  constexpr std::size_t kLongestDate = 60;
  if (text.size() > kLongestDate || text.starts_with('-')) return std::nullopt;
  // pandas writes a week as 2024-01-01/2024-01-07.
  if (text.size() == 21 && text[10] == '/' && text[4] == '-') text.resize(10);
  text = without_accents(text);
  for (const std::string_view mark : {"年", "月", "日"}) {
    if (const std::size_t at = text.find(mark); at != std::string::npos)
      text.replace(at, mark.size(), "-");
  }
  DateParts parts;
  const std::optional<double> time = take_time_of_day(text, parts.offset);
  if (!time) return std::nullopt;
  parts.time_of_day = *time;
  for (std::size_t at = 0; at < text.size();) {
    const bool digit = kDigits.find(text[at]) != kDigits.npos;
    const std::size_t end =
        std::min(text.find_first_not_of(digit ? kDigits : kLetters, at), text.size());
    const std::string token = text.substr(at, end - at);
    if (digit) {
      parts.numbers.push_back(token);
    } else if (token.empty() ? std::string_view(" -/.,").find(text[at]) == kDigits.npos
                             : !add_word(token, parts)) {
      return std::nullopt;
    }
    at = std::max(end, at + 1);
  }
  if (parts.numbers.size() == 1 && parts.numbers[0].size() == 8) {
    const std::string digits = parts.numbers[0];
    parts.numbers = {digits.substr(0, 4), digits.substr(4, 2), digits.substr(6)};
  }
  // 1998.01 is a number, and 1998-01 a month.
  const bool plain = parts.month == 0 && parts.period == 0 && parts.numbers.size() == 2;
  if (plain && text.find_first_of("-/m") == std::string::npos) return std::nullopt;
  if (std::ranges::any_of(parts.numbers, [](const std::string& n) { return n.size() > 4; }))
    return std::nullopt;
  return parts;
}

// NaN if there is no such day.
double day_number(const std::string& year_digits, int month, int day) {
  constexpr int kFirstYearOfTwoDigits = 69;  // as in POSIX
  int year = std::stoi(year_digits);
  if (year_digits.size() == 2) year += year < kFirstYearOfTwoDigits ? 2000 : 1900;
  if (year_digits.size() % 2 == 1 || month > 12 || day > 31) return NAN;
  const chrono::year_month_day date = chrono::year(year) / month / day;
  return date.ok() ? static_cast<double>(chrono::sys_days(date).time_since_epoch().count()) : NAN;
}

double day_of(const DateParts& parts, bool day_first) {
  const std::vector<std::string>& n = parts.numbers;
  if (n.empty()) return NAN;
  const bool year_first = n[0].size() == 4;
  const std::string& year = year_first ? n.front() : n.back();
  const int other = std::stoi(year_first ? n.back() : n.front());
  if (parts.month > 0)
    return n.size() > 2 ? NAN : day_number(year, parts.month, n.size() > 1 ? other : 1);
  if (n.size() == 3 && parts.period == 0) {
    const int middle = std::stoi(n[1]);
    return year_first || day_first ? day_number(year, middle, other)
                                   : day_number(year, other, middle);
  }
  if (n.size() != 2 || year.size() != 4) return NAN;
  if (parts.period != 'w') return day_number(year, parts.period == 'q' ? 3 * other - 2 : other, 1);
  const double fourth = day_number(year, 1, 4);  // always in week 1; day 4 was a Monday
  const double monday = 7 * std::floor((fourth - 4) / 7) + 4 + 7 * (other - 1);
  // A week belongs to the year of its Thursday.
  return other >= 1 && monday + 3 <= day_number(year, 12, 31) ? monday : NAN;
}

// With the day first, with the month first, and the offset from UTC.
std::array<double, 3> both_orders(const std::string& cell) {
  const std::optional<DateParts> parts = parts_of(cell);
  if (!parts) return {NAN, NAN, 0};
  return {day_of(*parts, true) + parts->time_of_day, day_of(*parts, false) + parts->time_of_day,
          parts->offset};
}

// Whether these are days, weeks or months in a row, and enough of them to rule out chance.
bool is_even(std::vector<double> days) {
  constexpr std::size_t kFewest = 13;
  std::erase_if(days, [](double day) { return std::isnan(day); });
  const std::set<double> distinct(days.begin(), days.end());
  days.assign(distinct.begin(), distinct.end());
  std::vector<double> gaps;
  for (std::size_t i = 1; i < days.size(); ++i) gaps.push_back(days[i] - days[i - 1]);
  return days.size() >= kFewest && std::ranges::max(gaps) < 1.2 * std::ranges::min(gaps);
}

}  // namespace

std::string date_text(double day) {
  const chrono::year_month_day date = civil_date(day);
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

std::string clock_text(double share) {
  const long seconds = std::lround(share * 86'400);
  return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

bool looks_like_date(const std::string& cell) {
  const std::array<double, 3> days = both_orders(cell);
  return !std::isnan(days[0]) || !std::isnan(days[1]);
}

int month_named(const std::string& cell) {
  const int place = calendar_place(without_accents(cell.substr(0, cell.find_last_not_of('.') + 1)));
  return place <= 12 ? place : 0;
}

MonthOrder::MonthOrder(const std::vector<int>& months) {
  std::array<int, 12> steps{};
  for (std::size_t i = 1; i < months.size(); ++i) ++steps.at((months[i] - months[i - 1] + 12) % 12);
  const auto* const usual = std::max_element(steps.begin() + 1, steps.end());
  if (2 * *usual >= std::reduce(steps.begin() + 1, steps.end()))
    direction_ = usual - steps.begin() <= 6 ? 1 : -1;
}

double MonthOrder::after(double before, int month) const {
  if (direction_ == 0) return month;
  const double ahead = direction_ * (month - before);
  return before + direction_ * (ahead - 12 * std::floor(ahead / 12));
}

bool is_weekday_name(const std::string& cell) {
  return calendar_place(without_accents(cell)) > 12;
}

std::optional<double> time_of_day(const std::string& cell) {
  std::string text = without_accents(cell);
  double offset = 0;
  const std::optional<double> time = take_time_of_day(text, offset);
  return text.empty() && !cell.empty() ? time : std::nullopt;
}

Dates read_dates(const std::vector<std::string>& cells, const std::string& order) {
  std::array<std::vector<double>, 2> readings;
  std::vector<double> offsets;
  std::array<const std::string*, 2> needed_by{};
  const std::string* open = nullptr;
  for (const std::string& cell : cells) {
    const std::array<double, 3> days = both_orders(cell);
    offsets.push_back(days[2]);
    for (const std::size_t i : {0, 1}) {
      readings[i].push_back(days[i]);
      if (std::isnan(days[1 - i]) && !std::isnan(days[i])) needed_by[i] = &cell;
    }
    if (open == nullptr && std::abs(days[0] - days[1]) > 0) open = &cell;
  }
  if (!order.empty()) return {readings[order == "mdy" ? 1 : 0], offsets};
  if (needed_by[0] != nullptr && needed_by[1] != nullptr) {
    throw InputError("", fmt::format("the date {} has the day first, and {} the month; write all "
                                     "dates one way",
                                     in_quotes(*needed_by[0]), in_quotes(*needed_by[1])));
  }
  if (open == nullptr || needed_by[0] != nullptr || needed_by[1] != nullptr)
    return {readings[needed_by[1] != nullptr ? 1 : 0], offsets};
  if (const bool month_first = is_even(readings[1]); month_first != is_even(readings[0]))
    return {readings[month_first ? 1 : 0], offsets,
            fmt::format("The {} was taken to come first in each date, as only that spaces them "
                        "evenly; --date-order changes that.",
                        month_first ? "month" : "day")};
  throw InputError("", fmt::format("the date {} could have the day or the month first; give "
                                   "--date-order dmy or --date-order mdy",
                                   in_quotes(*open)));
}

double day_of_month(double month) {
  const int count = static_cast<int>(month) - 1;
  const chrono::sys_days first(chrono::year(count / 12) / (count % 12 + 1) / 1);
  return static_cast<double>(first.time_since_epoch().count());
}

std::optional<std::vector<double>> as_months(const std::vector<double>& days) {
  const auto month_of = [](double day) {
    const chrono::year_month_day date = civil_date(day);
    return 12.0 * static_cast<int>(date.year()) + static_cast<unsigned>(date.month());
  };
  const std::set<double> distinct(days.begin(), days.end());
  bool same_day = distinct.size() > 1;
  bool last_day = same_day;
  bool in_turn = distinct.size() > 5;  // such as each month's last working day
  double before = NAN;
  for (const double day : distinct) {
    same_day = same_day && civil_date(day).day() == civil_date(days.front()).day();
    last_day = last_day && month_of(day + 1) != month_of(day);
    in_turn = in_turn &&
              (std::isnan(before) || (month_of(day) == month_of(before) + 1 && day - before > 24));
    if (day != std::floor(day) || (!same_day && !last_day && !in_turn)) return std::nullopt;
    before = day;
  }
  std::vector<double> months(days.size());
  std::ranges::transform(days, months.begin(), month_of);
  return months;
}

}  // namespace stockproof::detail
