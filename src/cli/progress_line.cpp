#include "cli/progress_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>

namespace thalweg {

std::string format_duration(double seconds) {
  const double whole = std::round(seconds);
  if (whole < 60) {
    return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
  }
  if (whole < 3600) {
    return fmt::format("{:.0f} min {:02.0f} s", std::floor(whole / 60), std::fmod(whole, 60));
  }
  return fmt::format("{:.0f} h {:02.0f} min", std::floor(whole / 3600),
                     std::floor(std::fmod(whole, 3600) / 60));
}

ProgressLine::ProgressLine(double end_time, const Progress& first)
    : end_time_(end_time), on_terminal_(isatty(STDOUT_FILENO) != 0), first_(first), shown_(first) {}

ProgressLine::~ProgressLine() {
  if (on_terminal_ && shown_.steps > first_.steps) {
    std::fputs("\n", stdout);
  }
}

void ProgressLine::show(const Progress& progress) {
  const Clock::time_point now = Clock::now();
  const double waited = std::chrono::duration<double>(now - shown_at_).count();
  const auto tenth = [&](double time) { return std::floor(10 * time / end_time_); };
  const bool due = on_terminal_ ? waited > 0.2 || progress.time == end_time_
                                : waited > 60 || tenth(progress.time) > tenth(shown_.time);
  if (!due) {
    return;
  }
  const double throughput =
      static_cast<double>(progress.cell_updates - shown_.cell_updates) / waited;
  const double elapsed = std::chrono::duration<double>(now - start_).count();
  const std::string line = fmt::format(
      "{:3.0f}%  t = {:.5g} s  step {:.3g} s  {:.1f} M cells/s  {} left",
      std::floor(100 * progress.time / end_time_), progress.time, progress.step, throughput / 1e6,
      format_duration(elapsed * (end_time_ - progress.time) / (progress.time - first_.time)));
  std::fputs((on_terminal_ ? "\r" + line + "\x1b[K" : line + "\n").c_str(), stdout);
  std::fflush(stdout);
  shown_at_ = now;
  shown_ = progress;
}

}  // namespace thalweg
