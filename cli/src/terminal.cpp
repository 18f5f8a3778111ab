#include "terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "signals.hpp"
#include "stockproof/frontend/table.hpp"

namespace stockproof::cli {
namespace {

constexpr std::chrono::milliseconds kRefresh(200);

std::string rough_duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

StatusLine::StatusLine() : on_terminal_(isatty(STDERR_FILENO) == 1) {}

bool StatusLine::is_due() const {
  return on_terminal_ && Clock::now() - shown_ >= kRefresh;
}

void StatusLine::show(const std::string& line) {
  std::cerr << "\r\x1b[K" << line << std::flush;
  shown_ = Clock::now();
  visible_ = true;
}

void StatusLine::show_count(std::uint64_t done, std::uint64_t all, std::string_view what,
                            std::uint64_t given) {
  if (!is_due() || done == given) return;
  const double each = (seconds() - prepared_) / static_cast<double>(done - given);
  show(fmt::format("{} of {} {}, about {} left", done, all, what,
                   rough_duration(each * static_cast<double>(all - done))));
}

void StatusLine::show_stage(const std::string& line) {
  if (on_terminal_) show(line);
  prepared_ = seconds();
}

void StatusLine::clear() {
  if (visible_) std::cerr << "\r\x1b[K" << std::flush;
  visible_ = false;
}

double StatusLine::seconds() const {
  return std::chrono::duration<double>(Clock::now() - started_).count();
}

WatchedRun::WatchedRun(unsigned threads, engine::detail::Team* team, StatusLine& status)
    : control_{threads, &stop_flag(),
               [this](const engine::Progress& progress) { update(progress); }, team},
      status_(status) {}

void WatchedRun::update(const engine::Progress& progress) {
  if (!status_.is_due()) return;
  if (progress.solver_steps > 0) {
    status_.show(fmt::format("solving exactly: {:.1f} billion steps in {:.0f} s",
                             progress.solver_steps / 1e9, status_.seconds()));
    return;
  }
  const auto events = static_cast<double>(progress.events);
  std::string line = fmt::format("{:.0f} million events, ", events / 1e6);
  if (progress.planned_events == 0) {
    line += "finding the warm-up";
  } else {
    const double share = events / static_cast<double>(progress.planned_events);
    line += fmt::format("{:.0f}% of the plan", 100 * std::min(share, 1.0));
  }
  if (progress.target) line += ", so far " + detail::format_estimate(*progress.target);
  status_.show(line);
}

}  // namespace stockproof::cli
