#include "terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <iostream>

#include "table.hpp"

namespace stockproof::cli {
namespace {

constexpr std::chrono::milliseconds kRefresh(200);

std::atomic<bool> interrupted = false;

extern "C" void on_interrupt(int /*signal*/) {
  interrupted = true;
}

}  // namespace

WatchedRun::WatchedRun(unsigned threads)
    : control_{threads, &interrupted,
               [this](const engine::Progress& progress) { update(progress); }},
      on_terminal_(isatty(STDERR_FILENO) == 1) {}

WatchedRun::~WatchedRun() {
  clear_line();
  // After an interrupt a second one, such as `timeout` sends, must not cut the results short.
  if (catching_interrupt_ && !interrupted) static_cast<void>(std::signal(SIGINT, SIG_DFL));
}

void WatchedRun::update(const engine::Progress& progress) {
  // Not before the simulation starts: nothing else looks at the flag.
  if (!catching_interrupt_) {
    catching_interrupt_ = true;
    static_cast<void>(std::signal(SIGINT, on_interrupt));
  }
  if (!on_terminal_ || Clock::now() - shown_ < kRefresh) return;
  shown_ = Clock::now();
  const auto events = static_cast<double>(progress.events);
  std::string line = fmt::format("{:.0f} million events, ", events / 1e6);
  if (progress.planned_events == 0) {
    line += "finding the warm-up";
  } else {
    const double share = events / static_cast<double>(progress.planned_events);
    line += fmt::format("{:.0f}% of the plan", 100 * std::min(share, 1.0));
  }
  if (progress.target) {
    line += fmt::format(", so far {} +/- {}", format_mean(*progress.target),
                        format_half_width(*progress.target));
  }
  std::cerr << "\r\x1b[K" << line << std::flush;
  line_shown_ = true;
}

void WatchedRun::clear_line() {
  if (line_shown_) std::cerr << "\r\x1b[K" << std::flush;
  line_shown_ = false;
}

void WatchedRun::finish(std::uint64_t events) {
  clear_line();
  const std::chrono::duration<double> elapsed = Clock::now() - started_;
  std::cerr << fmt::format("{} events in {:.3f} s\n", events, elapsed.count());
}

}  // namespace stockproof::cli
